function require_finite(matrix, name)
%REQUIRE_FINITE  An error that names the first NaN or infinity, if there is one. A sparse matrix stays sparse.
[i, j] = find(isnan(matrix) | isinf(matrix), 1);
if ~isempty(i)
    error('lapfit:data', '%s(%d, %d) is %g; every entry must be finite', name, i, j, full(matrix(i, j)));
end
end
