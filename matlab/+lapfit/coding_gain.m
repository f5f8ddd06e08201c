function gain = coding_gain(T, X)
%CODING_GAIN  How well a transform packs the energy of blocks, in decibels.
%   GAIN = lapfit.coding_gain(T, X)
%
%   It is the arithmetic over the geometric mean of the coefficients' mean
%   squares, each plus 1/12. X is height-by-width-by-count.
%
%   Example:
%     gain = lapfit.coding_gain(lapfit.transform('dct', 4, 4), cumsum(randn(4, 4, 100)))
%
%   See also lapfit.learn_transform.

if nargin < 2
    error('lapfit:argument', 'an argument is missing; pass a transform and blocks');
end
graphs = lapfit.internal.transform_graphs(T, 'T');
[pieces, block_size] = lapfit.internal.blocks(X);
if ~isempty(T.blockSize) && ~isequal(T.blockSize, block_size)
    error('lapfit:argument', 'the blocks are %d-by-%d, but the transform is for %d-by-%d; make them agree', ...
        block_size(1), block_size(2), T.blockSize(1), T.blockSize(2));
end
gain = lapfit.internal.lapfit_mex('coding_gain', graphs, pieces);
end
