function [U, frequencies] = gft(L, varargin)
%GFT  The graph Fourier transform of a Laplacian.
%   [U, FREQUENCIES] = lapfit.gft(L)
%
%   The columns of U are the orthonormal eigenvectors of L, and FREQUENCIES is
%   the column of their eigenvalues, ascending. In each vector the first entry
%   above 1e-6 of its largest is positive, as in the C interface. U' * x
%   transforms a signal x, and U * c takes it back.
%
%   Example:
%     L = lapfit.learn(toeplitz(0.95 .^ (0:7)), 'tree');
%     [U, frequencies] = lapfit.gft(L);
%     coefficients = U' * (1:8)'
%
%   See also lapfit.learn.

if nargin ~= 1
    error('lapfit:argument', 'there are %d arguments; pass only a Laplacian', nargin);
end
[U, frequencies] = lapfit.internal.lapfit_mex('fourier', full(lapfit.internal.laplacian(L, 'L')));
end
