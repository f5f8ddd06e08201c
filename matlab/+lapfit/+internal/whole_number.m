function value = whole_number(value, name)
%WHOLE_NUMBER  VALUE as a double, or an error unless it is a whole number from 0 to a million.
value = lapfit.internal.real_scalar(value, name);
if ~(value >= 0 && value <= 1e6) || value ~= round(value)
    error('lapfit:argument', '%s is %g; use a whole number from 0 to a million', name, value);
end
end
