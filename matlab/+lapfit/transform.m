function T = transform(first, varargin)
%TRANSFORM  The block transform of a graph, of a path, or of two factors.
%   T = lapfit.transform(L)
%   T = lapfit.transform(L, RANKS)
%   T = lapfit.transform('path', N, WEIGHTS, LOOPS)
%   T = lapfit.transform('dct', HEIGHT, WIDTH)
%   T = lapfit.transform(ACROSS, DOWN)
%   T = lapfit.transform(ACROSS, DOWN, SCAN)
%
%   L is a Laplacian, such as lapfit.learn gives, or a weighted graph. A path has
%   N - 1 positive WEIGHTS ([]: ones) and N LOOPS (zeros). ACROSS and DOWN are
%   transforms of one graph each. Without RANKS or SCAN, the vectors rise in
%   frequency. The vertices of a block B are B(:). T has the fields
%     basis         a column for each vector, in scan order
%     frequencies   their eigenvalues
%     laplacian     the graph
%     ranks         each vector's place in rising frequency; [] if separable
%     across, down  the factors of a separable transform
%     scan          for each of its vectors, the columns of those two
%     blockSize     [height, width], if known
%     stop          how its learning ended
%   Other functions rebuild the basis from laplacian and ranks, or from across,
%   down and scan, as a decoder would.
%
%   TimeLimit, MemoryBudget, Progress and Display may follow, as in lapfit.learn.
%   A call that they stop gives the error lapfit:limit.
%
%   Example:
%     dst7 = lapfit.transform('path', 4, [], [1, 0, 0, 0]);
%     T = lapfit.transform(dst7, dst7);
%
%   See also lapfit.forward_transform, lapfit.integer_kernel, lapfit.learn_transform.

if nargin < 1
    error('lapfit:argument', 'the graph is missing; pass a Laplacian, ''path'', ''dct'' or two factors');
end
[varargin, limits] = lapfit.internal.take_limits(varargin);
first = lapfit.internal.matrix_of(first);
if isstruct(first)
    args = padded(varargin, 1, 2);
    raw = lapfit.internal.lapfit_mex('transform', lapfit.internal.product_parts(first, args{:}), limits);
elseif isnumeric(first)
    [~, varargin] = lapfit.internal.take_info(varargin);
    args = padded(varargin, 0, 1);
    raw = lapfit.internal.lapfit_mex('transform', lapfit.internal.graph_parts(first, args{:}), limits);
elseif lapfit.internal.choose(first, {'path', 'dct'}, 'transform') == 1
    args = padded(varargin, 1, 3);
    raw = lapfit.internal.lapfit_mex('path', lapfit.internal.whole_number(args{1}, 'N'), ...
        full(lapfit.internal.real_array(args{2}, 'WEIGHTS')), full(lapfit.internal.real_array(args{3}, 'LOOPS')), limits);
else
    args = padded(varargin, 2, 2);
    T = lapfit.transform(lapfit.transform('path', args{2}), lapfit.transform('path', args{1}));
    return
end
T = lapfit.internal.transform_struct(raw, []);
end

function args = padded(args, least, most)
% Those that are left out become [].
if numel(args) < least || numel(args) > most
    error('lapfit:argument', 'there are %d arguments; this kind of transform takes %d to %d', ...
        numel(args) + 1, least + 1, most + 1);
end
args(end + 1:most) = {[]};
end
