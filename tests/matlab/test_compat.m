function test_compat()
n = 10;
S = cov(cumsum(randn(80, n), 2));
mask = double(abs((1:n) - (1:n)') <= 4) - eye(n);
mask(1, 2) = 2;
mask(2, 1) = 2;
[O, C, convergence] = estimate_ggl(S, mask);
assert(~issparse(O) && is_optimum(O, S, mask == 1) && norm(O * C - eye(n)) < 1e-10);
assert(isrow(convergence.frobNorm) && isequal(size(convergence.time), size(convergence.frobNorm)) && convergence.frobNorm(end) < 1e-4);
assert(estimate_ggl(S, mask), O, 1e-6 * norm(O));
assert(is_optimum(estimate_ggl(S, mask, 0.2), S + 0.2 * (2 * eye(n) - 1), mask == 1));
[O, ~, convergence] = estimate_ggl(S, sparse(mask), 0.2, 1e-1, 1e-1, 1, 2);
assert(is_optimum(O, S + 0.2 * (eye(n) - 1), mask == 1) && isscalar(convergence.time));
[O, C] = estimate_ggl(S, mask, 0, 1e-9, 1e-12);
assert(C(O ~= 0), S(O ~= 0), 1e-10);
fails('lapfit:argument', '1 or 2', @() estimate_ggl(S, mask, 0, [], [], [], 3));
fails('lapfit:argument', '10-by-10', @() estimate_ggl(S, 1));
end
