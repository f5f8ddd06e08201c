function L = laplacian(L, name)
%LAPLACIAN  L as an exactly symmetric matrix, or an error unless it is symmetric to rounding.
L = lapfit.internal.real_array(L, name);
if ~ismatrix(L) || size(L, 1) ~= size(L, 2) || isempty(L)
    error('lapfit:argument', '%s is %s; pass a square matrix', name, lapfit.internal.size_text(L));
end
lapfit.internal.require_finite(L, name);
[i, j] = find(abs(L - L') > 1e-6 * full(max(max(abs(L)))), 1);
if ~isempty(i)
    error('lapfit:data', '%s(%d, %d) differs from %s(%d, %d); pass a symmetric matrix', name, i, j, name, j, i);
end
L = L / 2 + L' / 2;
end
