function value = matrix_of(value)
%MATRIX_OF  The Laplacian of a weighted graph. Any other VALUE comes back as it is.
if lapfit.internal.has_fields(value, {'laplacian', 'loops', 'class'})
    value = value.laplacian;
end
end
