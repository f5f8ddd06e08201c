function test_quick()
rand('state', 1);
check_small_graphs();
check_sampled_graph();
check_advice();
check_slow_factor();
end

function S = network(n)
% Weak correlations on a random graph of mean degree 10. Most pairs are edges, so a factor fills in.
[i, j] = find(triu(sparse(randi(n, 10 * n, 1), randi(n, 10 * n, 1), 1, n, n), 1));
S = speye(n) + sparse(i, j, 0.1 + 0.1 * rand(size(i)), n, n);
end

function check_small_graphs()
n = 16;
X = cumsum(randn(200, n), 2) + randn(200, n);
S = cov(X);
quick = {'Solver', 'quick'};
lastwarn('');
[~, exact] = lapfit.learn(S, 'Solver', 'exact');
[L, info] = lapfit.learn(S, quick{:});
assert(strcmp(exact.stop, 'converged') && exact.standardError == 0 && info.standardError == 0);
assert(info.objective, exact.objective, 2e-3 * n);

[~, batch] = lapfit.learn(cat(3, S, 2 * S), quick{:});
[~, path] = lapfit.learn(S, 'PenaltyPath', [0.1, 0], quick{:});
[~, chosen] = lapfit.learn_select(S + 5, 1e4, quick{:});
[~, near] = lapfit.approximate(L, 'bipartite', quick{:});
bank = lapfit.learn_filter_bank(S, 2, 2, quick{:});
T = lapfit.learn_transform(reshape(X', 4, 4, []), 'graph', quick{:});
assert(unique({info.stop, batch.stop, path.stop, chosen.stop, near.stop, bank.stop, T.stop}), {'estimate'});
assert(isempty(lastwarn()));

% The fields of earlier releases keep their places.
for each = {info, batch, chosen, near}
    assert(fieldnames(each{1}){end}, 'standardError');
end
fails('lapfit:argument', 'use one of exact, quick', @() lapfit.learn(S, 'Solver', 'fast'));
end

function check_sampled_graph()
[L, info] = lapfit.learn(network(3000), 'Solver', 'quick');
assert(strcmp(info.stop, 'estimate') && info.standardError > 0 && ~info.isOptimal);
file = [tempname(), '.lapfit'];
cleanup = onCleanup(@() delete(file));
lapfit.save(L, info, file);
[again, its_info] = lapfit.load(file);
assert(isequal(again, L) && isequal(its_info, info));
end

function check_advice()
advice = @(stop, varargin) warning_for(struct('stop', stop), varargin{:});
exact = lapfit.internal.parse_settings(1, {});
quick = lapfit.internal.parse_settings(1, {'Solver', 'quick'});
assert(any(strfind(advice('inexact solves', quick), 'add a Ridge, or use the exact solver')));
assert(any(strfind(advice('memory limit', exact), '''Solver'', ''quick''')));
assert(regexp(advice('memory limit', quick), 'raise that limit$'));
assert(regexp(advice('memory limit'), 'raise that limit$'));
end

function message = warning_for(varargin)
lastwarn('');
evalc('lapfit.internal.warn_of_early_stop(varargin{:});');
message = lastwarn();
end

function check_slow_factor()
S = network(7000);
names_solver = 'the quick solver (''Solver'', ''quick'')';
fails('lapfit:limit', names_solver, @() lapfit.learn(S, 'MemoryBudget', 50e6));

% Only a warning that comes during the run can cancel it.
lastwarn('');
until_warned = @(objective, residual) isempty(lastwarn());
shown = evalc('[~, info] = lapfit.learn(S, ''Progress'', until_warned, ''Display'', ''off'');');
assert(strcmp(info.stop, 'cancelled') && numel(strfind(shown, names_solver)) == 1);

state = warning('error', 'lapfit:slowFactor');
restore = onCleanup(@() warning(state));
fails('lapfit:slowFactor', names_solver, @() lapfit.learn(S, 'Display', 'off'));
end
