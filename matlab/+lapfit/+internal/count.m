function value = count(value, name)
%COUNT  VALUE as a double, or an error unless it is a whole number of 0 or more. Inf is the largest.
value = lapfit.internal.real_scalar(value, name);
if ~(value >= 0) || value ~= round(value)
    error('lapfit:argument', '%s is %g; use a whole number of 0 or more', name, value);
end
value = min(value, flintmax);
end
