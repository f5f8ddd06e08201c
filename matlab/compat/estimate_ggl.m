function [O, C, convergence] = estimate_ggl(S, A_mask, alpha, prob_tol, inner_tol, max_cycle, regularization_type)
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
%   O is solved to a residual of 1e-8, or less if the tolerances ask for it, in
%   at most MAX_CYCLE steps of rising accuracy. CONVERGENCE.frobNorm is the
%   relative change of O in each step, and CONVERGENCE.time the seconds from the
%   start to its end.
%
%   Example:
%     S = toeplitz(0.9 .^ (0:7));
%     [O, C, convergence] = estimate_ggl(S, ones(8) - eye(8), 0.01);
%
%   See also lapfit.learn.

if nargin < 2, error('lapfit:argument', 'S or A_mask is missing; pass both'); end
if nargin < 3 || isempty(alpha), alpha = 0; end
if nargin < 4 || isempty(prob_tol), prob_tol = 1e-4; end
if nargin < 5 || isempty(inner_tol), inner_tol = 1e-6; end
if nargin < 6 || isempty(max_cycle), max_cycle = 20; end
if nargin < 7 || isempty(regularization_type), regularization_type = 1; end
require(ismatrix(S), 'S must be a matrix');
require(isnumeric(A_mask) || islogical(A_mask), 'A_mask must be a numeric or logical matrix');
require(is_number(alpha, 0), 'alpha must be a number of 0 or more');
require(is_number(prob_tol, 0) && is_number(inner_tol, 0), 'prob_tol and inner_tol must be numbers of 0 or more');
require(is_number(max_cycle, 1), 'max_cycle must be a number of 1 or more');
require(isequal(regularization_type, 1) || isequal(regularization_type, 2), 'regularization_type must be 1 or 2');

ridge = double(alpha) * (regularization_type == 1);
problem = {S, 'Allowed', A_mask == 1, 'Penalty', alpha, 'Ridge', ridge};
% The error in O can be some hundred times the residual.
tolerances = max(1e-14, min([1e-8, 1e-3 * double(prob_tol), double(inner_tol)])) * [1e6, 1e4, 1e2, 1];
tolerances = tolerances(max(1, 5 - floor(max_cycle)):end);

start = tic;
convergence = struct('frobNorm', zeros(1, 0), 'time', zeros(1, 0));
L = lapfit.learn(problem{:}, 'MaxEdges', 0);
for tolerance = tolerances
    previous = L;
    [L, info] = lapfit.learn(problem{:}, 'Tolerance', tolerance, 'WarmStart', previous);
    convergence.frobNorm(end + 1) = norm(L - previous, 'fro') / norm(previous, 'fro');
    convergence.time(end + 1) = toc(start);
end
if info.residual > max(double(prob_tol), 1e-12)
    warning('lapfit:accuracy', 'the residual stopped at %.1e (%s); a larger alpha conditions the problem', info.residual, info.stop);
end
O = full(L);
if nargout > 1
    root = chol(O) \ eye(size(O));
    C = root * root';
end
end

function yes = is_number(value, least)
yes = isnumeric(value) && isreal(value) && isscalar(value) && value >= least;
end

function require(condition, message)
if ~condition
    error('lapfit:argument', '%s', message);
end
end
