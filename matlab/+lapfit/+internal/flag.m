function value = flag(value, name)
%FLAG  VALUE as a logical, or an error unless it is true or false.
value = lapfit.internal.real_scalar(value, name);
if value ~= 0 && value ~= 1
    error('lapfit:argument', '%s is %g; use true or false', name, value);
end
value = logical(value);
end
