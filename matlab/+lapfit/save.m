function save(varargin)
%SAVE  Write an object to a file that lapfit loads in every language.
%   lapfit.save(OBJECT, FILE)
%   lapfit.save(L, INFO, FILE)
%   lapfit.save(T, SELECTION, FILE)
%
%   OBJECT is a weighted graph, a Laplacian, a transform, a filter bank or a
%   codebook. Several transforms in a struct array are a set, and so is a cell
%   array of one or more. With its INFO, a Laplacian from lapfit.learn,
%   lapfit.learn_select or lapfit.approximate is saved as a result, with every
%   figure. Likewise a transform may have its SELECTION, and a set a cell array
%   of them.
%
%   A struct whose fields no longer agree is refused. A file that is already
%   there is replaced only once the new one is whole.
%
%   Example:
%     [L, info] = lapfit.learn(toeplitz(0.9 .^ (0:7)), 'tree');
%     file = [tempname(), '.lapfit'];
%     lapfit.save(L, info, file);
%     [L, info] = lapfit.load(file);
%     delete(file);
%
%   See also lapfit.load.

if nargin < 2 || nargin > 3
    error('lapfit:argument', 'there are %d arguments; pass an object, perhaps its info or its selection, and a file', nargin);
end
file = lapfit.internal.file_name(varargin{end});
object = varargin{1};
companion = [];
if nargin == 3
    companion = varargin{2};
end

is_laplacian = isnumeric(lapfit.internal.matrix_of(object));
if iscell(object) && any(cellfun(@isnumeric, object(:)))
    error('lapfit:argument', 'a file holds one graph; save each of a batch as lapfit.save(L{k}, INFO(k), FILE)');
elseif iscell(object) || (isstruct(object) && isfield(object, 'basis'))
    [kind, fields] = lapfit.internal.saved_transforms(object, companion);
elseif is_laplacian
    [kind, fields] = lapfit.internal.saved_graph(object, companion);
elseif ~isempty(companion)
    error('lapfit:argument', 'only a Laplacian has an info, and only a transform a selection; pass the object and the file');
elseif lapfit.internal.has_fields(object, {'bands'})
    [kind, fields] = lapfit.internal.saved_bank(object);
elseif lapfit.internal.has_fields(object, {'state'})
    [~] = lapfit.internal.lapfit_mex('save_codebook', file, lapfit.internal.state_of(object, 'OBJECT', 'learn_codebook'));
    return
else
    error('lapfit:argument', 'OBJECT is a %s %s; pass a graph, a transform, a set, a filter bank or a codebook', ...
        lapfit.internal.size_text(object), class(object));
end
[~] = lapfit.internal.lapfit_mex('save', file, lapfit.internal.saved_code(kind), lapfit.internal.saved_fields(fields));
end
