function [U, frequencies] = gft(L, varargin)
%GFT  The graph Fourier transform of a Laplacian or a weighted graph.
%   [U, FREQUENCIES] = lapfit.gft(L)
%   [U, FREQUENCIES] = lapfit.gft(L, COUNT)
%
%   The columns of U are the orthonormal eigenvectors of L, and FREQUENCIES is
%   the column of their eigenvalues, ascending. In each vector the first entry
%   above 1e-6 of its largest is positive, as in the C interface. U' * x
%   transforms a signal x, and U * c takes it back.
%
%   With COUNT, only that many of the lowest frequencies are found, and L stays
%   sparse. That serves for the graph of a whole image.
%
%   TimeLimit, MemoryBudget, Progress and Display may follow, as in lapfit.learn.
%   A call that they stop gives the error lapfit:limit.
%
%   Example:
%     L = lapfit.learn(toeplitz(0.95 .^ (0:7)), 'tree');
%     [U, frequencies] = lapfit.gft(L);
%     coefficients = U' * (1:8)'
%     smoothest = lapfit.gft(L, 2)
%
%   See also lapfit.learn.

[args, limits] = lapfit.internal.take_limits(varargin);
[~, args] = lapfit.internal.take_info(args);
if nargin < 1 || numel(args) > 1
    error('lapfit:argument', 'there are %d arguments; pass a Laplacian, and perhaps a count', nargin);
end
L = lapfit.internal.laplacian(L, 'L');
if isempty(args)
    % The library's own limit, which must come before the full matrix does.
    if size(L, 1) > 32768
        error('lapfit:limit', 'L has %d vertices, and a whole basis at most 32768; pass a COUNT', size(L, 1));
    end
    [U, frequencies] = lapfit.internal.lapfit_mex('fourier', full(L), limits);
else
    count = lapfit.internal.whole_number(args{1}, 'COUNT');
    [U, frequencies] = lapfit.internal.lapfit_mex('fourier_lowest', sparse(L), count, limits);
end
end
