function integers = integer_signals(X, n, name)
%INTEGER_SIGNALS  As signals.m, but as int32; or an error that names the first value that this would change.
X = lapfit.internal.signals(X, n, name);
integers = int32(X);
[v, k] = find(double(integers) ~= X, 1);
if ~isempty(v)
    error('lapfit:data', 'value %d of signal %d is %.17g; round or scale %s to whole numbers that fit in int32', ...
        v, k, X(v, k), name);
end
end
