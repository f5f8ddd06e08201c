function parts = product_parts(across, down, scan)
%PRODUCT_PARTS  Two factors, and their scan or [], as the gateway reads them.
if ~isempty(scan) && (~ismatrix(scan) || size(scan, 2) ~= 2)
    error('lapfit:argument', 'SCAN is %s; pass two columns, across and down', lapfit.internal.size_text(scan));
end
parts = {lapfit.internal.transform_graphs(across, 'ACROSS'), ...
    lapfit.internal.transform_graphs(down, 'DOWN'), lapfit.internal.places(scan, 'SCAN')};
end
