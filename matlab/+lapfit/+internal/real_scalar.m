function value = real_scalar(value, name)
%REAL_SCALAR  VALUE as a double, or an error unless it is one real number.
value = lapfit.internal.real_array(value, name);
if ~isscalar(value)
    error('lapfit:argument', '%s is %s; pass one number', name, lapfit.internal.size_text(value));
end
value = full(value);
end
