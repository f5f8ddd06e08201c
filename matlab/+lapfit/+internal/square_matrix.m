function value = square_matrix(value, name)
%SQUARE_MATRIX  VALUE as doubles, or an error unless it is a real square matrix.
value = lapfit.internal.real_array(value, name);
if ~ismatrix(value) || size(value, 1) ~= size(value, 2) || isempty(value)
    error('lapfit:argument', '%s is %s; pass a square matrix', name, lapfit.internal.size_text(value));
end
end
