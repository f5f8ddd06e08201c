function T = transform_struct(raw, block_size)
%TRANSFORM_STRUCT  The struct that users get, from the gateway's. BLOCK_SIZE may be [].
laplacian = lapfit.internal.sparse_laplacian(raw);
T = struct('basis', raw.basis, 'frequencies', raw.frequencies, 'laplacian', laplacian, ...
    'ranks', [], 'across', [], 'down', [], 'scan', [], 'blockSize', block_size, 'stop', raw.stop);
if isfield(raw, 'ranks')
    T.ranks = raw.ranks;
else
    T.across = lapfit.internal.transform_struct(raw.across, []);
    T.down = lapfit.internal.transform_struct(raw.down, []);
    T.scan = raw.scan;
    T.blockSize = [numel(T.down.ranks), numel(T.across.ranks)];
end
end
