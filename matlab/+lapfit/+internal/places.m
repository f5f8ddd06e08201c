function value = places(value, name)
%PLACES  VALUE as doubles, or an error unless it holds whole numbers from 1.
value = full(lapfit.internal.real_array(value, name));
bad = find(~(value >= 1 & value <= flintmax) | value ~= round(value), 1);
if ~isempty(bad)
    error('lapfit:argument', '%s(%d) is %g; use whole numbers from 1', name, bad, value(bad));
end
end
