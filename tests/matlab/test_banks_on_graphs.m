function test_banks_on_graphs()
rand('state', 1);
n = 200;
voxels = randi(32, n, 3);
G = lapfit.knn_graph(voxels, 8);
colours = uint8(255 * rand(n, 3));
for order = 1:6
    bank = lapfit.filter_bank_on(G, 3, order);
    assert(numel(bank.laplacians) == 3 && bank.order == order && strcmp(bank.stop, 'converged'));
    assert(lapfit.synthesize(bank, lapfit.analyze(bank, colours)), double(colours), 1e-8);
    % This form of assert compares the classes too.
    assert(lapfit.synthesize_integers(bank, lapfit.analyze_integers(bank, colours)), int32(colours));
end

% Only the edges count.
bank = lapfit.filter_bank_on(G, Inf, 2);
assert(nnz(bank.bands == 0), 1);
for same = {G.laplacian, full(G.laplacian), G.laplacian + speye(n)}
    assert(isequal(lapfit.filter_bank_on(same{1}, 99, 2, 'Version', 1, 'Threads', 2), bank));
end
[L, info] = lapfit.learn(toeplitz(0.9 .^ (0:7)));
assert(isequal(lapfit.filter_bank_on(L, info, 2, 1), lapfit.filter_bank_on(L, 2, 1)));
assert(lapfit.analyze_integers(lapfit.filter_bank_on(0, 9, 1), 7), int32(7));

% Each call rebuilds the bank from its struct, which must change no bit, even of the faintest weights.
check_copies(bank);
check_copies(lapfit.filter_bank_on(lapfit.knn_graph(voxels, 8, 'gaussian', 'Sigma', 0.2), Inf, 2));
check_copies(lapfit.filter_bank_on(eps(0) * [3, -3, 0; -3, 8, -5; 0, -5, 5], Inf, 2));

fails('lapfit:argument', 'ORDER is missing', @() lapfit.filter_bank_on(G, 3));
fails('lapfit:argument', 'levels is 0', @() lapfit.filter_bank_on(G, 0, 1));
fails('lapfit:argument', 'LEVELS is 1.5', @() lapfit.filter_bank_on(G, 1.5, 1));
fails('lapfit:argument', 'order is 7', @() lapfit.filter_bank_on(G, 3, 7));
fails('lapfit:argument', 'version', @() lapfit.filter_bank_on(G, 3, 1, 'Version', 2));
fails('lapfit:argument', 'Seed', @() lapfit.filter_bank_on(G, 3, 1, 'Seed', 2));
fails('lapfit:limit', 'time limit', @() lapfit.filter_bank_on(G, 3, 1, 'TimeLimit', 0));
fails('lapfit:limit', 'budget', @() lapfit.filter_bank_on(G, 3, 1, 'MemoryBudget', 100));
fails('lapfit:limit', 'cancelled', @() lapfit.filter_bank_on(G, 3, 1, 'Progress', @(varargin) false));

check_integers(@(X) lapfit.analyze_integers(bank, X), n);
check_integers(@(C) lapfit.synthesize_integers(bank, C), n);

% On one edge, the coefficients are the mean and the difference. All of int32 is taken, but no result may leave it.
haar = lapfit.filter_bank([1, -1; -1, 1], 1);
assert(lapfit.analyze_integers(haar, [100, 104]), int32([102; 4]));
assert(lapfit.analyze_integers(haar, [intmin, intmax; intmin, intmax]), [intmin, intmax; 0, 0]);
fails('lapfit:data', '32', @() lapfit.analyze_integers(haar, [intmin; intmax]));
fails('lapfit:data', '32', @() lapfit.synthesize_integers(haar, [intmax; intmax]));
end

function check_copies(bank)
assert(isequal(lapfit.filter_bank(bank.laplacians, bank.order), bank));
file = [tempname(), '.lapfit'];
remove = onCleanup(@() delete(file));
lapfit.save(bank, file);
assert(isequal(lapfit.load(file), bank));
end

function check_integers(call, n)
X = randi(127, n, 3);
expected = call(X);
assert(class(expected), 'int32');
for convert = {@int8, @uint8, @int16, @uint16, @int32, @uint32, @int64, @uint64, @single, @sparse}
    assert(call(convert{1}(X)), expected);
end
assert(call(X > 50), call(double(X > 50)));
assert(call(X(:, 2)'), expected(:, 2));
assert(call(zeros(n, 0)), zeros(n, 0, 'int32'));

for value = {0.5, 1 + eps, NaN, -Inf, single(2 ^ 31), uint32(2 ^ 31), int64(-2 ^ 31 - 1), intmax('uint64')}
    bad = cast(X, class(value{1}));
    bad(7, 2) = value{1};
    fails('lapfit:data', 'value 7 of signal 2', @() call(bad));
end
fails('lapfit:argument', '200 rows', @() call(X'));
fails('lapfit:argument', 'complex', @() call(1i * X));
fails('lapfit:argument', 'pass numbers', @() call(char(X)));
end
