function test_inputs()
% Awkward data get the optimum.
few = lapfit.similarity(randn(3, 100));
assert(is_optimum(lapfit.learn(few), few));
indefinite = [1, 0.9, -0.9; 0.9, 1, 0.9; -0.9, 0.9, 1];
assert(is_optimum(lapfit.learn(indefinite), indefinite));
S = toeplitz([1, 0.6, 0.5, 0.2]);
for unit = [1e-150, 1e150]
    assert(full(lapfit.learn(unit * S)) * unit, full(lapfit.learn(S)), 1e-7);
end
X = randn(500, 4) + 1e9;
assert(lapfit.similarity(X), cov(X - 1e9), 1e-12);
assert(is_optimum(lapfit.learn(S + 1e-8 * triu(S, 1)), S));
assert(is_optimum(lapfit.learn(ones(3), 'Ridge', 0.1), ones(3) + 0.1 * eye(3)));
[L, info] = lapfit.learn(1 - 1e-8 * (1 - eye(6)));
assert(min(eig(L)) > 0 && strcmp(info.stop, 'converged') == (info.residual <= 1e-8));
[~, info] = lapfit.learn(blkdiag(S, S) + 1e-30, 'connected');
assert(info.components, ones(8, 1));

units = diag([1, 1, 1e-8, 1]);
[~, frequencies] = lapfit.gft(lapfit.learn(units * (0.5 + 0.5 * eye(4)) * units));
assert(frequencies(1:3), [0.5; 2; 2], 1e-6);
[~, info] = lapfit.learn(0.5 + 0.5 * eye(3), 'bipartite', 'MemoryBudget', 2048);
assert(info.stop, 'memory limit');

% Bad data are named as MATLAB counts them.
with = @(i, j, value) subsasgn(S, substruct('()', {i, j}), value);
for store = {@full, @sparse}
    learn = @(matrix) @() lapfit.learn(store{1}(matrix));
    fails('lapfit:data', '(2, 3)', learn(with(2, 3, NaN)));
    fails('lapfit:data', '(4, 1)', learn(with(4, 1, Inf)));
    fails('lapfit:data', '(2, 3)', learn(with(2, 3, 0.1)));
    assert(is_optimum(lapfit.learn(store{1}(with(2, 3, 0))), S));
    fails('lapfit:data', '(4, 4)', learn(with(4, 4, -1)));
    fails('lapfit:unbounded', 'vertex 5', learn(blkdiag(S, 0)));
    fails('lapfit:unbounded', 'vertices 5 and 6', learn(blkdiag(S, ones(2))));
    fails('lapfit:unbounded', 'distance or adjacency', learn(1 - S));
    fails('lapfit:argument', 'complex', learn(S * 1i));
    fails('lapfit:argument', '3-by-4', learn(S(1:3, :)));
    fails('lapfit:argument', '0-by-0', learn([]));
end
fails('lapfit:data', 'S(:, :, 2): similarity entry (2, 3)', @() lapfit.learn(cat(3, S, with(2, 3, NaN))));
fails('lapfit:data', 'sample 2 of vertex 3', @() lapfit.similarity(with(2, 3, NaN)));
fails('lapfit:infeasible', 'takes 3 edges; MaxEdges is 2', @() lapfit.learn(S, 'connected', 'MaxEdges', 2));
fails('lapfit:limit', 'budget', @() lapfit.learn(S, 'MemoryBudget', 10));

% Bad arguments.
for bad = {'text', {S}, struct(), @sin, ones(2, 2, 2, 2)}
    fails('lapfit:argument', 'S is', @() lapfit.learn(bad{1}));
end
for bad = {{'hexagon'}, {'Colour', 1}, {'MaxEdges'}, {3}, {'MaxEdges', -1}, {'MaxEdges', 1.5}, {'MaxEdges', NaN}, {'MaxEdges', '3'}, ...
        {'MaxEdges', [1, 2]}, {'Ridge', -1}, {'Tolerance', NaN}, {'Method', 'best'}, {'Method', 1}, {'Allowed', ones(3)}, {'Acyclic', 2}, ...
        {'Partition', [1, 2]}, {'EdgeTest', 1}, {'Penalty', -S}, {'PenaltyPath', []}, {'WarmStart', ones(4)}, {'Components', 0}}
    fails('lapfit:argument', ' ', @() lapfit.learn(S, bad{1}{:}));
end
fails('lapfit:argument', '2 samples', @() lapfit.similarity(1:3));
fails('lapfit:argument', 'sigma', @() lapfit.similarity(S, 'gaussian'));
fails('mine:own', 'no 100%', @() lapfit.learn(S, 'Progress', @(objective, residual) raise('mine:own', 'no 100%%')));
long = repmat('long ', 1, 600);
fails('mine:own', [long, 'end'], @() lapfit.learn(S, 'Progress', @(objective, residual) raise('mine:own', [long, 'end'])));
fails('lapfit:callback', 'true or false', @() lapfit.learn(S, 'EdgeTest', @(E, i, j) 'yes'));
end

function never = raise(varargin) %#ok<STOUT>
error(varargin{:});
end
