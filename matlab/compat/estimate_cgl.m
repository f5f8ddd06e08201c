function [O, C, convergence] = estimate_cgl(varargin)
%ESTIMATE_CGL  Estimate a combinatorial graph Laplacian: a drop-in that runs on lapfit.
%   [O, C, CONVERGENCE] = estimate_cgl(S, A_MASK, ALPHA, PROB_TOL, INNER_TOL, ...
%                                      MAX_CYCLE, REGULARIZATION_TYPE)
%
%   As estimate_ggl, but every row of O sums to 0. The product of its nonzero
%   eigenvalues stands in place of det(O), and C is its pseudo-inverse. S may be
%   singular, and A_MASK may be in several pieces.
%
%   Example:
%     X = cumsum(randn(200, 8), 2);
%     [O, C, convergence] = estimate_cgl(cov(X - mean(X, 2)), ones(8), 0.01);
%
%   See also estimate_ggl, estimate_ddgl, lapfit.learn.

[O, C, convergence] = lapfit.internal.estimate('combinatorial', nargout, varargin{:});
end
