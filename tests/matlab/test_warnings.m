function test_warnings()
triangle = eye(3) + 1;
assert(nnz(triu(lapfit.learn(triangle, 'bipartite', 'MaxParts', 3), 1)) == 2);
assert(nnz(triu(lapfit.learn(triangle, 'forest', 'Acyclic', false), 1)) == 2);
assert(nnz(triu(lapfit.learn(triangle, 'tree', 'Components', 2), 1)) == 1);
fails('lapfit:argument', 'PenaltyPath sets', @() lapfit.learn(triangle, 'Penalty', 0.1, 'PenaltyPath', [0, 0.2]));

S = cov(cumsum(randn(100, 12), 2)) + 5;
blocks = cumsum(randn(4, 4, 200));
stop = {'Progress', @(varargin) false};
early = {@() lapfit.learn(S, 'MaxIterations', 1), @() lapfit.learn(cat(3, S, S), stop{:}), ...
    @() lapfit.learn_select(S, 100, stop{:}), @() lapfit.learn_filter_bank(S, 2, 2, stop{:}), ...
    @() lapfit.learn_transform(blocks, 'graph', stop{:}), @() lapfit.learn_transform_set(blocks, 'graph', 2, 2, stop{:})};
assert(all(strcmp(cellfun(@warning_of, early, 'UniformOutput', false), 'lapfit:convergence')));
assert(isempty(warning_of(@() lapfit.learn(S))));

L = lapfit.learn(S, 'tree', 'Laplacian', 'combinatorial');
assert(strcmp(warning_of(@() lapfit.learn(L, 'tree', 'Laplacian', 'combinatorial')), 'lapfit:laplacian'));
assert(isempty(warning_of(@() lapfit.learn(-((1:4) - (1:4)') .^ 2, 'tree', 'Laplacian', 'combinatorial'))));

T = lapfit.transform('path', 8);
fails('lapfit:limit', 'cancelled', @() lapfit.gft(L, stop{:}));
fails('lapfit:limit', 'time limit', @() lapfit.gft(L, 2, 'TimeLimit', 0));
fails('lapfit:limit', 'cancelled', @() lapfit.transform('path', 8, stop{:}));
fails('lapfit:limit', 'cancelled', @() lapfit.integer_kernel(T, stop{:}));
fails('lapfit:limit', 'cancelled', @() lapfit.c_tables(T, 't', 32, stop{:}));
fails('lapfit:limit', 'at most 32768', @() lapfit.gft(speye(1e6)));

wide = lapfit.transform(L(1:8, 1:8));
tall = wide;
wide.blockSize = [2, 4];
tall.blockSize = [4, 2];
fails('lapfit:argument', 'different sizes', @() lapfit.c_tables([wide, tall], 't'));

X = [1, NaN; 2, 1; 4, 3; NaN, 2];
assert(nnz(lapfit.similarity(X, 'Missing', 'omit')) == 4);
assert(nnz(lapfit.similarity(X, 'Missing', 'omit', 'MinOverlap', 3)) == 2);

% MATLAB's error takes no vector to format, though Octave's does.
fails('lapfit:argument', 'pass 4-by-4-by-count', @() strictly(@() lapfit.coding_gain(T, {blocks, ones(2, 2)})));
fails('lapfit:argument', 'is for 2-by-4', @() strictly(@() lapfit.coding_gain(wide, blocks)));
end

function identifier = warning_of(call)
lastwarn('', '');
evalc('call();');
[~, identifier] = lastwarn();
end

function strictly(call)
% Calls with an error function that is as strict as MATLAB's.
folder = tempname();
mkdir(folder);
file = fopen(fullfile(folder, 'error.m'), 'w');
fprintf(file, '%s\n', 'function error(varargin)', ...
    'if any(cellfun(@(x) isnumeric(x) && ~isscalar(x), varargin)), varargin = {''test:vector'', ''a vector''}; end', ...
    'builtin(''error'', varargin{:});', 'end');
fclose(file);
evalc('addpath(folder)');
restore = onCleanup(@() forget(folder));
call();
end

function forget(folder)
rmpath(folder);
delete(fullfile(folder, 'error.m'));
rmdir(folder);
end
