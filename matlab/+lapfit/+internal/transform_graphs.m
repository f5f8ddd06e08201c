function graphs = transform_graphs(T, name)
%TRANSFORM_GRAPHS  What the gateway rebuilds the transform T from.
if ~isstruct(T) || ~isscalar(T) || ~all(isfield(T, {'basis', 'laplacian', 'ranks', 'across', 'down', 'scan', 'blockSize'}))
    error('lapfit:argument', '%s is a %s %s; pass one transform, such as lapfit.transform makes', ...
        name, lapfit.internal.size_text(T), class(T));
end
if isempty(T.across)
    graphs = lapfit.internal.graph_parts(T.laplacian, T.ranks);
else
    graphs = lapfit.internal.product_parts(T.across, T.down, T.scan);
end
end
