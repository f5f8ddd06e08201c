function value = real_array(value, name)
%REAL_ARRAY  VALUE as doubles, or an error unless it is real and numeric.
if ~isnumeric(value) && ~islogical(value)
    error('lapfit:argument', '%s is a %s; pass numbers', name, class(value));
elseif ~isreal(value)
    error('lapfit:argument', '%s is complex; pass real numbers', name);
end
value = double(value);
end
