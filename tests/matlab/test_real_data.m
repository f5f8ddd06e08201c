function test_real_data()
% A least size moves the cut of a Markov chain from its weakest link.
S = chain([0.1, 0.8, 0.3, 0.8, 0.8]);
[~, info] = lapfit.learn(S, 'Components', 2, 'MinComponentSize', 2);
assert(info.components', [1, 1, 1, 2, 2, 2]);
fails('lapfit:infeasible', 'lower MinComponentSize to 3', @() lapfit.learn(S, 'Components', 2, 'MinComponentSize', 4));

% A link lowers the objective by -log(1 - r^2), which for 0.1 is below its price.
S = chain([0.6, 0.1, 0.8]);
[L, info] = lapfit.learn_select(S, 100, 'Gamma', 0);
assert(full(diag(L, 1) < 0), [true; false; true]);
assert(min(info.curve.criterion), 100 * (4 + log(0.64 * 0.36)) + 2 * log(100), 1e-10);
[L, info] = lapfit.learn_select(sparse(S), 100, 'tree');
assert(nnz(triu(L, 1)) == 3 && isequal(info.curve.edges, 3));
assert(info.curve.criterion, 100 * info.curve.objective + 3 * log(400), 1e-10);
assert(nnz(triu(lapfit.learn_select(S, 100, 'forest', 'gamma', 10), 1)) == 1);
fails('lapfit:argument', 'penalty', @() lapfit.learn_select(S, 100, 'Penalty', 0.1));
fails('lapfit:argument', 'PenaltyPath', @() lapfit.learn_select(S, 100, 'PenaltyPath', 0.1));

% The mean squares are 7 and 3, and the cosine on the first two rows is 0.8.
X = [1, 2; 2, 1; 4, NaN; NaN, 2];
assert(lapfit.similarity(X, 'secondMoment', 'Missing', 'omit'), [7, 0.8 * sqrt(21); 0.8 * sqrt(21), 3], 1e-14);
assert(lapfit.similarity(X, 'gaussian', 2, 'Missing', 'omit'), [1, exp(-1); exp(-1), 1], 1e-14);
fails('lapfit:data', '''Missing'', ''omit''', @() lapfit.similarity(X));
fails('lapfit:data', '''Missing'', ''omit''', @() lapfit.similarity(X, 'Weights', 1:4));
fails('lapfit:data', 'vertex 2', @() lapfit.similarity([1, NaN; 2, NaN], 'Missing', 'omit'));
X = randn(4, 3);
assert(lapfit.similarity(X, 'Weights', [2, 0, 1, 3]), cov(X([1, 1, 3, 4, 4, 4], :)), 1e-13);
fails('lapfit:argument', '4 rows', @() lapfit.similarity(X, 'Weights', []));
fails('lapfit:data', 'sample 2', @() lapfit.similarity(X, 'Weights', [1, -1, 1, 1]));

% The transform of a uniform path is the DCT. A full matrix of this size would take 20 GB.
n = 50000;
steps = diff(speye(n));
[U, frequencies] = lapfit.gft(steps' * steps, 3);
assert(U, cos(pi * (0.5:n)' * (0:2) / n) .* sqrt([1, 2, 2] / n), 1e-9);
assert(frequencies, 4 * sin(pi * (0:2)' / (2 * n)) .^ 2, 1e-17);
assert(lapfit.gft([2, -1; -1, 2], 1), sqrt([0.5; 0.5]), 1e-15);
fails('lapfit:argument', '2 frequencies', @() lapfit.gft(eye(2), 3));
end

function S = chain(links)
position = [0, cumsum(log(links))];
S = exp(-abs(position - position'));
end
