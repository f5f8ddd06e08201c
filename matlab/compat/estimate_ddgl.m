function [O, C, convergence] = estimate_ddgl(varargin)
%ESTIMATE_DDGL  Estimate a diagonally dominant graph Laplacian: a drop-in that runs on lapfit.
%   [O, C, CONVERGENCE] = estimate_ddgl(S, A_MASK, ALPHA, PROB_TOL, INNER_TOL, ...
%                                       MAX_CYCLE, REGULARIZATION_TYPE)
%
%   As estimate_ggl, but every row of O sums to 0 or more.
%
%   Example:
%     S = toeplitz(0.9 .^ (0:7)) + diag(1:8);
%     [O, C, convergence] = estimate_ddgl(S, ones(8) - eye(8), 0.01);
%
%   See also estimate_ggl, estimate_cgl, lapfit.learn.

[O, C, convergence] = lapfit.internal.estimate('dominant', nargout, varargin{:});
end
