function test_learn()
n = 12;
S = cov(conv2(randn(60, n + 3), [1, 0.8, 0.3, 0.6], 'valid'));
edges = @(L) nnz(triu(L, 1));
[L, info] = lapfit.learn(S);
assert(issparse(L) && is_optimum(L, S) && info.isOptimal && strcmp(info.stop, 'converged') && isempty(info.parts));
assert(info.objective, trace(S * L) - log(det(full(L))), 1e-10);
assert(info.lowerBound <= info.objective && info.residual <= 1e-8 && isequal(info.components, ones(n, 1)));

% Every storage and class of S.
whole = round(100 * S);
for same = {sparse(whole), sparse(triu(whole)), tril(whole), single(whole), int16(whole)}
    assert(is_optimum(lapfit.learn(same{1}), whole));
end
assert(full(lapfit.learn(4)), 0.25);
assert(full(lapfit.learn(eye(3))), eye(3));
assert(edges(lapfit.learn(spdiags(repmat([0.4, 1, 0.4], 1e5, 1), -1:1, 1e5, 1e5), 'Allowed', spdiags(ones(1e5, 1), 1, 1e5, 1e5))), 1e5 - 1);

% Every constraint.
assert(edges(lapfit.learn(S, 'TREE')), n - 1);
assert(edges(lapfit.learn(S, 'forest', 'components', 3)), n - 3);
assert(edges(lapfit.learn(S, 'MaxEdges', 13, 'Components', 1)), 13);
assert(lapfit.learn(S, 'any', 'maxedges', Inf, 'Acyclic', false), L);
assert(full(max(sum(lapfit.learn(S, 'MaxDegree', int8(2)) < 0))), 2);
A = abs((1:n) - (1:n)') <= 3;
[B, info] = lapfit.learn(S, 'bipartite', 'Allowed', A);
assert(isequal(unique(info.parts), [1; 2]) && is_optimum(B, S, A & info.parts ~= info.parts'));
sides = mod(1:n, 3) == 0;
[B, info] = lapfit.learn(S, 'Partition', sides);
assert(isequal(info.parts, 1 + sides') && is_optimum(B, S, sides ~= sides'));
B = lapfit.learn(S, 'EdgeTest', @(E, i, j) ~any(ismember([i, j], E)) && i > 1, 'Effort', 0.01);
assert(max(sum(B < 0)) == 1 && nnz(B(1, :)) == 1 && edges(B) >= 4);
assert(edges(lapfit.learn(S, 'Allowed', zeros(n))), 0);

% Every option.
off = 1 - eye(n);
assert(is_optimum(lapfit.learn(S, 'Ridge', 0.5, 'Penalty', 0.1, 'PenaltyMatrix', triu(0.2 * A)), S + 0.5 * eye(n) - (0.1 + 0.2 * A) .* off));
assert(is_optimum(lapfit.learn(S, 'Penalty', sparse(0.2 * A)), S - 0.2 * A .* off));
[~, raw] = lapfit.learn(S, 'Method', 'Raw', 'MaxEdges', 1, 'Threads', 1, 'Seed', intmax('uint64'));
assert(raw.scoreKept, max(max(S .* off)), 1e-12);
[~, warm] = lapfit.learn(S, 'WarmStart', L, 'Tolerance', 1e-5);
assert(warm.iterations, 0);
for stopped = {'TimeLimit', 0, 'time limit'; 'MaxIterations', 1, 'iteration limit'; 'Progress', @(objective, residual) false, 'cancelled'}'
    [B, info] = lapfit.learn(S, stopped{1:2});
    assert(strcmp(info.stop, stopped{3}) && min(eig(B)) > 0);
end
assert(strncmp(evalc('lapfit.learn(S, ''Display'', ''on'');'), 'lapfit:', 7) && isempty(evalc('lapfit.learn(S, ''Display'', false);')));

% A batch and a path keep the good fits.
lastwarn('');
evalc('[Ls, infos] = lapfit.learn(cat(3, S, ones(n), 2 * S));');
[message, identifier] = lastwarn();
assert(strcmp(identifier, 'lapfit:batch') && ~isempty(strfind(message, 'problem 2: vertices 1 and 2')));
assert(isequal(Ls{1}, L) && isempty(Ls{2}) && is_optimum(Ls{3}, 2 * S) && isequal({infos.error}, {'', 'lapfit:unbounded', ''}));
Ls = lapfit.learn(S, 'PenaltyPath', [0.5, 0.1]);
assert(is_optimum(Ls{1}, S - 0.5 * off) && is_optimum(Ls{2}, S - 0.1 * off));
end
