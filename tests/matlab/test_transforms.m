function test_transforms()
% Blocks that are not square, so that a swap of the axes shows.
X = round(6 * cumsum(cumsum(randn(4, 6, 600), 1), 2));
columns = reshape(X, 24, []);
dct = lapfit.transform('dct', 4, 6);

dst7 = lapfit.transform('path', 4, [], [1, 0, 0, 0]);
assert(dst7.basis, 2 / 3 * sin(pi * (1:4)' * (1:2:7) / 9), 1e-14);
assert(dct.across.basis(:, 2), cos(pi * (0.5:5.5)' / 6) / sqrt(3), 1e-14);
L = lapfit.learn(cov(columns'), 'tree');
T = lapfit.transform(L);
assert(T.basis, lapfit.gft(L), 1e-12);

[T, selection] = lapfit.learn_transform(X, 'separable');
assert(strcmp(selection.choice, 'separable') && selection.predictedGain > 1);
assert(lapfit.coding_gain(T, X) - lapfit.coding_gain(dct, X), selection.predictedGain, 0.3);
assert(T.basis(:, 5), kron(T.across.basis(:, T.scan(5, 1)), T.down.basis(:, T.scan(5, 2))), 1e-15);
assert(isequal(lapfit.transform(T.across, T.down, T.scan), T));
assert(isequal(lapfit.learn_transform({int16(X(:, :, 1:99)), single(X(:, :, 100)), int32(X(:, :, 101:end))}, 'separable'), T));

set = lapfit.learn_transform_set(X, 'graph', 15, 3, 'tree');
assert(isequal(size(set), [3, 1]) && nnz(triu(set(2).laplacian, 1)) == 23);
rebuilt = lapfit.transform(set(2).laplacian, set(2).ranks);
assert(isequal(rebuilt.basis, set(2).basis));
for member = [T, set(2)]
    C = lapfit.forward_transform(member, X);
    assert(C, member.basis' * columns, 1e-10);
    assert(isequal(lapfit.forward_transform(member, columns), C));
    assert(lapfit.inverse_transform(member, C), X, 1e-10);
end
stopped = lapfit.learn_transform_set(X, 'separable', 15, 2, 'Progress', @(cost, change) false);
assert(strcmp(stopped(2).stop, 'cancelled'));

[K, info] = lapfit.integer_kernel(dst7);
assert(double(K), 128 * dst7.basis', 1.5);
assert(info.orthogonalityError, max(max(abs(double(K) * double(K)' / 128 ^ 2 - eye(4)))), 1e-12);
assert(info.bits == 8 && info.largestScale8 == 194);
assert(~isempty(strfind(lapfit.c_tables([T, dct], 'pair'), 'pair_across[2][6][6]')));
assert(~isempty(strfind(lapfit.c_tables(set, 'trees', 16), 'trees_kernel[3][24][24]')));

fails('lapfit:argument', 'largest scale', @() lapfit.integer_kernel(dst7, 1e6));
fails('lapfit:argument', 'no family', @() lapfit.learn_transform(X, 'separable', 'tree'));
fails('lapfit:argument', 'step', @() lapfit.learn_transform_set(X, 'graph', 0, 2));
fails('lapfit:argument', 'no blocks', @() lapfit.learn_transform(zeros(4, 4, 0), 'graph'));
fails('lapfit:argument', 'piece 2', @() lapfit.learn_transform({X, ones(6, 4)}, 'graph'));
fails('lapfit:argument', '24 rows', @() lapfit.forward_transform(T, ones(6, 4)));
fails('lapfit:argument', 'one transform', @() lapfit.forward_transform(set, X));
fails('lapfit:argument', 'repeats', @() lapfit.transform(dst7.laplacian, [1, 1, 2, 3]));
X(3, 5, 7) = NaN;
fails('lapfit:data', 'block 7: the pixel in column 5, row 3', @() lapfit.learn_transform(X, 'graph'));
end
