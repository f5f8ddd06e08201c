function test_uses()
n = 12;
X = randn(n, 3);
for class = {'generalized', 'dominant', 'combinatorial'}
    [L, info] = lapfit.learn(cov(cumsum(randn(60, n), 2)), 'Laplacian', class{1});
    A = full(L);
    gaps = [2, 7, 8];
    known = setdiff(1:n, gaps);
    for graph = {{L}, {A}, {L, info}, {lapfit.weighted_graph(L, info)}}
        G = graph{1};
        with_gaps = X;
        with_gaps(gaps, 2) = NaN;
        [Y, variances] = lapfit.interpolate(G{:}, with_gaps);
        assert(Y(gaps, 2), -A(gaps, gaps) \ (A(gaps, known) * X(known, 2)), 1e-10);
        assert(variances(gaps, 2), diag(inv(A(gaps, gaps))), 1e-10);
        assert(isequal(Y(known, :), X(known, :)) && nnz(variances) == 3 && isequal(lapfit.interpolate(G{:}, with_gaps), Y));
        assert(lapfit.denoise(G{:}, X), (eye(n) + A) \ X, 1e-10);
        assert(lapfit.denoise(G{:}, X(:, 1)', 0.3), X(:, 1)' / (eye(n) + 0.3 * A), 1e-10);
        assert(lapfit.filter(G{:}, X, @(f) exp(-f), 'Tolerance', 1e-11), expm(-A) * X, 1e-9);
    end
end
assert(isequal(lapfit.denoise(L, X, 'Variance', 2, 'Threads', 1), lapfit.denoise(L, X, 2)));
assert(size(lapfit.denoise(L, zeros(n, 0))), [n, 0]);
star = lapfit.weighted_graph('edges', 4, [1, 3, 1; 2, 3, 0.1; 4, 3, 1]);
assert(lapfit.choose_sensors(star, 2), [3; 2]);

fails('lapfit:argument', '12 rows', @() lapfit.denoise(L, X'));
fails('lapfit:argument', 'X is missing', @() lapfit.denoise(L, info));
fails('lapfit:argument', 'variance', @() lapfit.denoise(L, X, -1));
fails('lapfit:argument', '4', @() lapfit.choose_sensors(star, 5));
fails('lapfit:data', 'value 2 of signal 2', @() lapfit.denoise(L, with_gaps));
fails('lapfit:data', 'signal 2', @() lapfit.interpolate(star, [ones(4, 1), nan(4, 1)]));

check_responses(L, X);
check_kept_factors();
end

function check_responses(L, X)
fails('mine:own', 'no gain', @() lapfit.filter(L, X, @(f) error('mine:own', 'no gain')));
fails('lapfit:callback', './', @() lapfit.filter(L, X, @(f) 1 / (1 + f)));
fails('lapfit:callback', '1-by-1', @() lapfit.filter(L, X, @(f) 1));
fails('lapfit:callback', 'real', @() lapfit.filter(L, X, @(f) sqrt(-1 - f)));
fails('lapfit:data', 'frequency', @() lapfit.filter(L, X, @(f) nan(size(f))));
fails('lapfit:argument', 'function handle', @() lapfit.filter(L, X, 2));

% A jump, and gains that are logical.
[U, frequencies] = eig(full(L), 'vector');
cutoff = mean(frequencies(4:5));
assert(lapfit.filter(L, X, @(f) f < cutoff), U(:, 1:4) * U(:, 1:4)' * X, 1e-6);

% A response may call the toolbox, and so push the running call's graph out of those that are kept.
busy = @(f) f + lapfit.denoise(1, 0) + lapfit.denoise(2, 0) + lapfit.denoise(3, 0);
assert(lapfit.filter(L, X, busy, 'Tolerance', 1e-12), L * X, 1e-9);
end

function check_kept_factors()
% The budget has room for a frame and not for making a factor, so it shows when one is made.
n = 400;
G = lapfit.knn_graph((1:n)', 2);
L = 2 * G.laplacian;
x = randn(n, 1);
lean = {'MemoryBudget', 32 * n};
fails('lapfit:limit', 'budget', @() lapfit.denoise(G, x, lean{:}));
first = {lapfit.denoise(G, x), lapfit.denoise(L, x)};
assert(isequal({lapfit.denoise(G, x, lean{:}), lapfit.denoise(L, x, lean{:})}, first));

% A change in place is seen, and a third graph displaces the one that has waited longest.
L(1, 1) = L(1, 1) + 1;
assert(lapfit.denoise(L, x), (speye(n) + L) \ x, 1e-12);
fails('lapfit:limit', 'budget', @() lapfit.denoise(G, x, lean{:}));
end
