function test_classes()
n = 10;
X = cumsum(randn(80, n), 2) + randn(80, n);
S = cov(X);
everything = true(n);
L = lapfit.learn(S, 'Laplacian', 'Dominant');
assert(is_grounded_optimum(L, S, everything, true) && any(sum(L, 2) > 1e-3));
[~, warm] = lapfit.learn(S, 'Laplacian', 'dominant', 'WarmStart', L, 'Tolerance', 1e-5);
assert(warm.iterations, 0);
[L, info] = lapfit.learn(S, 'Laplacian', 'combinatorial');
assert(is_grounded_optimum(L, S, everything, false) && info.isOptimal);
[U, frequencies] = lapfit.gft(L);
assert(frequencies(1) == 0 && all(U(:, 1) == 1 / sqrt(n)));
assert(info.objective, trace(S * L) - sum(log(frequencies(2:end))), 1e-10);
fails('lapfit:argument', 'generalized, dominant, combinatorial', @() lapfit.learn(S, 'Laplacian', 'normalized'));
fails('lapfit:unbounded', 'vertices 1 and 2', @() lapfit.learn(ones(2), 'Laplacian', 'combinatorial'));

bank = lapfit.learn_filter_bank(S, 1, 2, 'Laplacian', 'combinatorial');
assert(nnz(abs(lapfit.analyze(bank, ones(n, 1))) > 1e-12) <= n / 2);
T = lapfit.learn_transform_set(round(5 * cumsum(cumsum(randn(4, 4, 300), 1), 2)), 'separable', 15, 2, 'Laplacian', 'combinatorial');
assert(nnz(abs(lapfit.forward_transform(T(1), ones(4))) > 1e-12), 1);

% The drop-ins, on a singular S and a mask with ones on its diagonal.
S = cov(X - mean(X, 2));
mask = double(abs((1:n) - (1:n)') <= 4);
penalties = {2 * eye(n) - 1, eye(n) - 1};
for type = 1:2
    K = S + 0.1 * penalties{type};
    [O, C] = estimate_cgl(S, mask, 0.1, [], [], [], type);
    assert(~issparse(O) && is_grounded_optimum(O, K, mask, false) && norm(C - pinv(O)) < 1e-10);
    [O, C] = estimate_ddgl(S, mask, 0.1, [], [], [], type);
    assert(~issparse(O) && is_grounded_optimum(O, K, mask, true) && norm(C - inv(O)) < 1e-10);
end
pieces = blkdiag(ones(4), 1, ones(5));
[O, C] = estimate_cgl(S, pieces);
assert(is_grounded_optimum(O, S, pieces, false) && norm(C - pinv(O)) < 1e-10);
assert(estimate_cgl(speye(4), ones(4)), (4 * eye(4) - 1) / 4, 1e-7);
[O, C, convergence] = estimate_cgl(3, 1);
assert(O == 0 && C == 0 && ~any(convergence.frobNorm));

% The steps do not overlap, so together they take no longer than the call.
for estimator = {@estimate_ggl, @estimate_ddgl, @estimate_cgl}
    start = tic;
    [~, ~, convergence] = estimator{1}(S, mask);
    assert(sum(convergence.time) <= toc(start) && numel(convergence.time) == 4 && all(isfinite(convergence.frobNorm)));
end
end

function yes = is_grounded_optimum(L, K, allowed, has_loops)
% No resistance is above its distance, and on an edge or a loop they are equal.
L = full(L);
distances = @(M) diag(M) + diag(M)' - 2 * M;
is_pair = allowed & ~eye(size(L));
C = pinv(L);
ratios = distances(C) ./ distances(K);
edges = L - diag(diag(L));
loops = sum(L, 2) ./ max(diag(L));
yes = all(ratios(is_pair) < 1 + 1e-7) && all(ratios(edges ~= 0) > 1 - 1e-7) && all(edges(:) <= 0) && ~any(edges(~is_pair));
if has_loops
    ratios = diag(C) ./ diag(K);
    yes = yes && all(loops > -1e-14) && all(ratios < 1 + 1e-7) && all(ratios(loops > 1e-14) > 1 - 1e-7);
else
    yes = yes && all(abs(loops) < 1e-14);
end
end
