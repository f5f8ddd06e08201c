function [kind, fields] = saved_transforms(T, selections)
%SAVED_TRANSFORMS  The fields of a transform or of a set, with their selections or []. See saved_fields.m.
if isstruct(T) && isscalar(T) && ~iscell(selections)
    kind = 'transform';
    fields = transform_fields(T, selections, 'T');
    return
end
if ~iscell(T)
    T = num2cell(T);
end
if isempty(selections)
    selections = cell(size(T));
end
if isempty(T) || ~iscell(selections) || numel(selections) ~= numel(T)
    error('lapfit:argument', 'there are %d transforms and %d selections; pass at least one transform, and a cell for each selection', ...
        numel(T), numel(selections));
end
kind = 'set';
fields = {'u32', numel(T)};
for k = 1:numel(T)
    fields = [fields; transform_fields(T{k}, selections{k}, sprintf('T(%d)', k))]; %#ok<AGROW>
end
end

function fields = transform_fields(T, selection, name)
require_transform(T, name);
has = ~[isempty(T.across), isempty(T.blockSize), isempty(selection)];
fields = {'u16', has * [1; 2; 4]; 'u8', lapfit.internal.stop_code(T.stop)};
if has(1)
    [across, across_ranks] = basis_fields(T.across, [name, '.across']);
    [down, down_ranks] = basis_fields(T.down, [name, '.down']);
    scan = lapfit.internal.places(T.scan, [name, '.scan']);
    sizes = [numel(across_ranks), numel(down_ranks)];
    if ~isequal(size(scan), [prod(sizes), 2]) || any(max(scan, [], 1) > sizes)
        refuse(name, 'scan does not fit its factors');
    end
    indices = (across_ranks(scan(:, 1)) - 1) * sizes(2) + down_ranks(scan(:, 2)) - 1;
    fields = [fields; across; down; {'u32', indices}];
else
    [basis, ranks] = basis_fields(T, name);
    fields = [fields; basis; {'u32', ranks - 1}];
end
if has(2)
    fields(end + 1, :) = {'u32', flipud(T.blockSize(:))};
end
if has(3)
    lapfit.internal.require_fields(selection, {'choice', 'power', 'predictedGain'}, 'SELECTION', 'learn_transform');
    choice = lapfit.internal.choose(selection.choice, {'separable', 'graph', 'dct'}, 'choice') - 1;
    fields(end + 1:end + 2, :) = {'u8', choice; 'f64', [selection.power, selection.predictedGain]};
end
end

function [fields, ranks] = basis_fields(T, name)
% A file has the vectors in rising frequency. They are saved as they are, so they must still be the graph's.
require_transform(T, name);
L = lapfit.internal.laplacian(T.laplacian, [name, '.laplacian']);
n = size(L, 1);
ranks = lapfit.internal.places(T.ranks(:), [name, '.ranks']);
[sorted, rising] = sort(ranks);
if ~isequal(sorted, (1:n)') || ~isequal(size(T.basis), [n, n]) || numel(T.frequencies) ~= n
    refuse(name, 'ranks or basis do not fit its laplacian');
end
% The frequencies are promised to 1e-7.
residual = L * T.basis - bsxfun(@times, T.basis, T.frequencies(:)');
if max(abs(residual(:))) > 1e-6 * max(abs(T.frequencies)) + realmin
    refuse(name, 'basis is not that of its laplacian');
end
fields = {'u32', n; 'edges', T.laplacian; 'f64', diag(T.laplacian); 'f64', T.frequencies(rising); 'f64', T.basis(:, rising)};
end

function require_transform(T, name)
lapfit.internal.require_fields(T, {'basis', 'frequencies', 'laplacian', 'ranks', 'across', 'down', 'scan', 'blockSize', 'stop'}, ...
    name, 'transform');
end

function refuse(name, cause)
error('lapfit:data', 'in %s, the %s; after changing a field, make it again with lapfit.transform', name, cause);
end
