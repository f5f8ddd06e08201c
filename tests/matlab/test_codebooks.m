function test_codebooks()
% Blocks that are not square, so that a swap of the axes shows.
X = round(9 * cumsum(cumsum(randn(4, 8, 600), 1), 2));
R = lapfit.residuals(X(:, :, 1:400), 18, 32);
other = lapfit.residuals(int16(X(:, :, 401:end)), 18, 32);
E = lapfit.encoder('vvc', 'KernelBits', 8, 'VvcGroups', 2);
B = lapfit.learn_codebook(R, E);
[saving, shares] = lapfit.codebook_score(B, other);
assert(strcmp(B.stop, 'converged') && B.kernelShift == 5 && saving > 0.5 && shares(1) == max(shares));
assert(lapfit.codebook_score(lapfit.codebook(E), other) == 0);

U = lapfit.codebook_basis(B, 8, 4, 18, 1, 'across');
K = lapfit.codebook_kernel(B, 8, 4, 18, 1, 'across');
assert(isa(K, 'int16') && isequal(K, lapfit.codebook_kernel(B, 4, 8, 50, 1, 'down')));
assert(double(K), 32 * sqrt(8) * U', 1.5);
assert(isequal(size(lapfit.codebook_kernel(B, 32, 4, 0, 4, 'across')), [16, 32]));
T = lapfit.codebook_transform(B, 8, 4, 18, 1);
assert(isequal(T.across.basis, U) && isequal(T.blockSize, [4, 8]));
[source, entries] = lapfit.codebook_header(B, 'mine');
assert(~isempty(strfind(source, sprintf('mine_entries[%d]', entries))));

copy = lapfit.codebook_set(lapfit.codebook(E), 8, 4, 18, 1, T);
for member = 2:4
    copy = lapfit.codebook_set(copy, 8, 4, 18, member, lapfit.codebook_basis(B, 8, 4, 18, member, 'across'), ...
        lapfit.codebook_basis(B, 8, 4, 18, member, 'down'));
end
assert(lapfit.codebook_score(copy, other) == saving);

% A dump has each block row by row, after its head. At 10 bits, QP 22 has the step 32.
path = tempname();
removal = onCleanup(@() delete(path));
file = fopen(path, 'w', 'ieee-le');
fwrite(file, [repmat([8; 4; 18; 22], 1, 400); reshape(permute(X(:, :, 1:400), [2, 1, 3]), 32, [])], 'int16');
fclose(file);
halves = [lapfit.residuals(path, 'Part', [0, 0.5]), lapfit.residuals(path, 'Part', [0.5, 1])];
assert(isequal([halves.count], [200, 200]) && isequal(lapfit.learn_codebook(halves, E), B));

by_hand = lapfit.encoder('vvc', 'Fixed', {}, 'Replaced', {'dct2', 'dct2'}, 'Members', 1, 'KeptRows', 64, ...
    'NamingBits', 2, 'Contexts', true, 'SharedKernels', false);
assert(isequal(by_hand, lapfit.encoder('vvc_unsignalled')));
mixed = lapfit.codebook(lapfit.encoder('plain', 'Replaced', {'dct2', 'dst7'; 'dct8', 'dct2'}));
U = lapfit.codebook_basis(mixed, 4, 4, 0, 1, 'down');
assert(U(:, 1), 2 / 3 * sin(pi * (1:4)' / 9), 1e-14);
stopped = lapfit.learn_codebook(R, E, 'Progress', @(cost, left) false);
assert(strcmp(stopped.stop, 'cancelled'));

% The struct of every release opens.
file = fopen(fullfile(fileparts(mfilename('fullpath')), '..', 'frozen', 'codebook_version1.bin'));
stored = struct('members', 2, 'kernelShift', 5, 'stop', 'converged', 'state', fread(file, Inf, '*uint8'));
fclose(file);
assert(isequal(lapfit.codebook(stored.state), stored));
assert(isequal(lapfit.codebook_kernel(stored, 8, 4, 3, 2, 'down'), int16(64 * fliplr(eye(3, 4)))));

file = fopen(path, 'a');
fwrite(file, 'cut');
fclose(file);
fails('lapfit:data', [path, ': the record at byte offset 28800'], @() lapfit.residuals(path));
fails('lapfit:argument', 'cannot read', @() lapfit.residuals([path, '.none']));
fails('lapfit:argument', 'no member 5; use 1 to 4', @() lapfit.codebook_kernel(B, 8, 4, 0, 5, 'down'));
fails('lapfit:argument', 'width first', @() lapfit.codebook_set(B, 4, 8, 0, 1, lapfit.learn_transform(X, 'graph')));
fails('lapfit:argument', 'ACROSS is', @() lapfit.codebook_set(B, 8, 4, 0, 1, reshape(eye(8), 4, 16), eye(4)));
fails('lapfit:argument', 'count from 1', @() lapfit.codebook_kernel(B, 8, 4, 0, 0, 'down'));
fails('lapfit:argument', 'no known option', @() lapfit.learn_codebook(R, E, 'Ridge', 1));
fails('lapfit:argument', 'lapfit.residuals', @() lapfit.learn_codebook(X, E));
fails('lapfit:argument', 'no known transform', @() lapfit.encoder('vvc', 'Fixed', {'dct2', 'haar'}));
fails('lapfit:data', 'damaged', @() lapfit.codebook(B.state(1:end - 1)));
X(3, 5, 7) = NaN;
fails('lapfit:data', 'block 7: the pixel in column 5, row 3', @() lapfit.residuals(X, 0, 32));
end
