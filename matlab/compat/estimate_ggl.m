function [O, C, convergence] = estimate_ggl(varargin)
%ESTIMATE_GGL  Estimate a generalized graph Laplacian: a drop-in that runs on lapfit.
%   [O, C, CONVERGENCE] = estimate_ggl(S, A_MASK, ALPHA, PROB_TOL, INNER_TOL, ...
%                                      MAX_CYCLE, REGULARIZATION_TYPE)
%
%   O is the full Laplacian that minimises -log(det(O)) + trace(K*O) with edges
%   only where A_MASK == 1, and C is its inverse. The arguments from ALPHA on are
%   optional: 0, 1e-4, 1e-6, 20 and 1.
%     type 1:  K = S + ALPHA * (2*eye(n) - ones(n))
%     type 2:  K = S + ALPHA * (eye(n) - ones(n))
%
%   O is solved to a residual of 1e-8, or less if the tolerances ask for it. If
%   CONVERGENCE is asked for, that takes at most MAX_CYCLE steps of rising
%   accuracy, and several times as long. CONVERGENCE.frobNorm is the relative
%   change of O in each step, and CONVERGENCE.time the seconds that the step took.
%
%   Example:
%     S = toeplitz(0.9 .^ (0:7));
%     [O, C, convergence] = estimate_ggl(S, ones(8) - eye(8), 0.01);
%
%   See also estimate_cgl, estimate_ddgl, lapfit.learn.

[O, C, convergence] = lapfit.internal.estimate('generalized', nargout, varargin{:});
end
