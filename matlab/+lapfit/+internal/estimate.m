function [O, C, convergence] = estimate(laplacian, outputs, S, A_mask, alpha, prob_tol, inner_tol, max_cycle, regularization_type)
%ESTIMATE  The drop-ins of the folder compat, for one class of Laplacian. Only the first OUTPUTS are computed.
given = nargin - 2;
if given < 2, error('lapfit:argument', 'S or A_mask is missing; pass both'); end
if given < 3 || isempty(alpha), alpha = 0; end
if given < 4 || isempty(prob_tol), prob_tol = 1e-4; end
if given < 5 || isempty(inner_tol), inner_tol = 1e-6; end
if given < 6 || isempty(max_cycle), max_cycle = 20; end
if given < 7 || isempty(regularization_type), regularization_type = 1; end
require(ismatrix(S), 'S must be a matrix');
require(isnumeric(A_mask) || islogical(A_mask), 'A_mask must be a numeric or logical matrix');
require(is_number(alpha, 0), 'alpha must be a number of 0 or more');
require(is_number(prob_tol, 0) && is_number(inner_tol, 0), 'prob_tol and inner_tol must be numbers of 0 or more');
require(is_number(max_cycle, 1), 'max_cycle must be a number of 1 or more');
require(is_one_or_two(regularization_type), 'regularization_type must be 1 or 2');

is_singular = strcmp(laplacian, 'combinatorial');
if is_singular && issparse(S)
    % The mask alone says which pairs may be edges, and not the pattern of S.
    S = full(S);
end
ridge = double(alpha) * (regularization_type == 1);
problem = {S, 'Laplacian', laplacian, 'Allowed', A_mask == 1, 'Penalty', alpha, 'Ridge', ridge};
% The error in O can be some hundred times the residual.
tolerances = max(1e-14, min([1e-8, 1e-3 * double(prob_tol), double(inner_tol)])) * [1e6, 1e4, 1e2, 1];
tolerances = tolerances(max(1, 5 - floor(max_cycle)):end);

% The tolerances are stricter than the caller's, so only the warning below speaks of them.
state = warning('off', 'lapfit:convergence');
restore = onCleanup(@() warning(state));
if outputs > 2
    [L, info, convergence] = in_steps(problem, tolerances, is_singular);
else
    [L, info] = lapfit.learn(problem{:}, 'Tolerance', tolerances(end));
    convergence = [];
end
if info.residual > max(double(prob_tol), 1e-12)
    warning('lapfit:accuracy', 'the residual stopped at %.1e (%s); a larger alpha conditions the problem', info.residual, info.stop);
end

O = full(L);
C = [];
if outputs > 1 && is_singular
    C = pseudo_inverse(O, info.components);
elseif outputs > 1
    C = inverse(O);
end
end

function [L, info, convergence] = in_steps(problem, tolerances, is_singular)
convergence = struct('frobNorm', zeros(1, 0), 'time', zeros(1, 0));
start = tic;
% The first step's change is from the simplest graph of the class.
if is_singular
    L = lapfit.learn(problem{:}, 'Acyclic', true, 'Method', 'normalized');
else
    L = lapfit.learn(problem{:}, 'MaxEdges', 0);
end
for tolerance = tolerances
    previous = L;
    [L, info] = lapfit.learn(problem{:}, 'Tolerance', tolerance, 'WarmStart', previous);
    convergence.frobNorm(end + 1) = norm(L - previous, 'fro') / max(norm(previous, 'fro'), realmin);
    convergence.time(end + 1) = toc(start);
    start = tic;
end
end

function C = inverse(O)
root = chol(O) \ eye(size(O));
C = root * root';
end

function C = pseudo_inverse(O, components)
% In each component, the inverse with one vertex grounded and then the mean taken out. The null space
% is known, so no threshold has to tell it from a small eigenvalue.
C = zeros(size(O));
for label = 1:max(components)
    vertices = find(components == label);
    [~, ground] = max(diag(O(vertices, vertices)));
    others = vertices([1:ground - 1, ground + 1:end]);
    if ~isempty(others)
        C(others, others) = inverse(O(others, others));
    end
    means = mean(C(vertices, vertices), 2);
    C(vertices, vertices) = C(vertices, vertices) - (means + means') + mean(means);
end
end

function yes = is_number(value, least)
yes = isnumeric(value) && isreal(value) && isscalar(value) && value >= least;
end

function yes = is_one_or_two(value)
yes = (isnumeric(value) || islogical(value)) && isscalar(value) && (value == 1 || value == 2);
end

function require(condition, message)
if ~condition
    error('lapfit:argument', '%s', message);
end
end
