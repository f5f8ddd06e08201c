function L = laplacian(L, name)
%LAPLACIAN  L as an exactly symmetric matrix, or an error unless it is symmetric to rounding.
%   A weighted graph stands for its Laplacian.
L = lapfit.internal.square_matrix(lapfit.internal.matrix_of(L), name);
lapfit.internal.require_finite(L, name);
[i, j] = find(abs(L - L') > 1e-6 * full(max(max(abs(L)))), 1);
if ~isempty(i)
    error('lapfit:data', '%s(%d, %d) differs from %s(%d, %d); pass a symmetric matrix', name, i, j, name, j, i);
end
L = L / 2 + L' / 2;
end
