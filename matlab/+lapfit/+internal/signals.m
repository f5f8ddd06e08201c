function X = signals(X, n, name)
%SIGNALS  X as a full matrix with one signal of N values in each column. One signal may be a row.
X = full(lapfit.internal.real_array(X, name));
if isrow(X) && numel(X) == n
    X = X';
end
if ~ismatrix(X) || size(X, 1) ~= n
    error('lapfit:argument', '%s is %s; pass %d rows, with a column for each signal', ...
        name, lapfit.internal.size_text(X), n);
end
end
