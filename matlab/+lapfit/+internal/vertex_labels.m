function labels = vertex_labels(labels, n, name)
%VERTEX_LABELS  A column of N whole numbers of 0 or more, or an error.
labels = full(lapfit.internal.real_array(labels, name));
if ~isvector(labels) || numel(labels) ~= n || ~all(labels >= 0 & labels < flintmax & labels == round(labels))
    error('lapfit:argument', '%s must have %d whole numbers of 0 or more, one for each vertex', name, n);
end
labels = labels(:);
end
