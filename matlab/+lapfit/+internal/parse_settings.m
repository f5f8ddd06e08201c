function settings = parse_settings(n, args)
%PARSE_SETTINGS  Check the arguments of lapfit.learn, and put them as the gateway reads them.
counts = {'MaxEdges', 'MaxDegree', 'MaxParts', 'Components', 'MinComponentSize', 'MaxIterations', 'Threads', ...
    'MemoryBudget', 'Seed'};
scalars = {'Tolerance', 'Ridge', 'Effort', 'TimeLimit'};
names = [counts, scalars, {'Acyclic', 'Allowed', 'Partition', 'EdgeTest', 'Laplacian', 'Method', 'Solver', ...
    'Penalty', 'PenaltyMatrix', 'PenaltyPath', 'WarmStart', 'Display', 'Progress'}];
shapes = {'any', 'tree', 'forest', 'bipartite', 'connected'};
meanings = {{}, {'Acyclic', true, 'Components', 1}, {'Acyclic', true}, {'MaxParts', 2}, {'Components', 1}};
if ~isempty(args) && (lapfit.internal.is_one_of(args{1}, shapes) || (mod(numel(args), 2) == 1 && ~lapfit.internal.is_one_of(args{1}, names)))
    implied = meanings{lapfit.internal.choose(args{1}, shapes, 'shape')};
    given = with_shape(lapfit.internal.name_values(args(2:end), names), struct(implied{:}));
else
    given = lapfit.internal.name_values(args, names);
end
if isfield(given, 'PenaltyPath') && isfield(given, 'Penalty') && isscalar(given.Penalty) && ~isequal(given.Penalty, 0)
    error('lapfit:argument', 'PenaltyPath sets the scalar penalty; add Penalty to its values, or pass a matrix');
end

% Making a relay costs as much as a tenth of a small problem, so these are made once.
persistent defaults
if isempty(defaults)
    defaults = display_settings(struct(), 'auto');
    defaults.Warning = lapfit.internal.relay(@warn_of_slow_factor, 'Warning');
end
settings = defaults;
settings.VertexCount = n;
for field = fieldnames(given)'
    name = field{1};
    value = given.(name);
    switch name
        case counts
            settings.(name) = count(value, name);
        case scalars
            settings.(name) = lapfit.internal.real_scalar(value, name);
        case 'Acyclic'
            settings.Acyclic = lapfit.internal.flag(value, name);
        case 'Allowed'
            [i, j] = find(square(value, n, name));
            settings.Allowed = [i, j];
        case 'Partition'
            labels = lapfit.internal.vertex_labels(value, n, name);
            settings.Partition = labels + any(labels == 0);
        case 'Laplacian'
            settings.Laplacian = lapfit.internal.choose(value, {'generalized', 'dominant', 'combinatorial'}, 'class of Laplacian') - 1;
        case 'Method'
            settings.Method = lapfit.internal.choose(value, {'refined', 'normalized', 'raw', 'precision'}, 'method') - 1;
        case 'Solver'
            settings.Solver = lapfit.internal.choose(value, {'exact', 'quick'}, 'solver') - 1;
        case {'Penalty', 'PenaltyMatrix'}
            if isscalar(value) && strcmp(name, 'Penalty')
                settings.Penalty = lapfit.internal.real_scalar(value, name);
            elseif isfield(settings, 'PenaltyMatrix')
                error('lapfit:argument', 'Penalty and PenaltyMatrix are both matrices; pass their sum as one');
            else
                settings.PenaltyMatrix = full(square(value, n, name));
            end
        case 'PenaltyPath'
            settings.PenaltyPath = full(lapfit.internal.real_array(value, name));
            if ~isvector(value) || isempty(value) || ~all(isfinite(value) & value >= 0)
                error('lapfit:argument', 'PenaltyPath must be a vector of finite values of 0 or more');
            end
        case 'WarmStart'
            L = lapfit.internal.laplacian(square(lapfit.internal.matrix_of(value), n, name), name);
            loops = diag(sparse(min(max(sum(L, 2), 0), realmax)));
            [i, j, weight] = find(loops - triu(L, 1));
            settings.WarmStart = {i, j, weight};
        case 'EdgeTest'
            test = callback(value, name);
            settings.EdgeTest = lapfit.internal.relay(@(from, to, i, j) test([from, to], i, j), name);
        case 'Progress'
            if isnumeric(value) || islogical(value)
                settings = display_settings(settings, value);
            else
                settings.Progress = lapfit.internal.relay(callback(value, name), name);
            end
        case 'Display'
            settings = display_settings(settings, value);
    end
end
end

function given = with_shape(given, implied)
% A shape and the constraints by name combine, so the stricter holds. Only a number of components
% replaces the shape's own, as for a forest of two trees.
if isfield(implied, 'Acyclic')
    if isfield(given, 'Acyclic')
        lapfit.internal.flag(given.Acyclic, 'Acyclic');
    end
    given.Acyclic = true;
end
if isfield(implied, 'MaxParts') && (~isfield(given, 'MaxParts') || count(given.MaxParts, 'MaxParts') > implied.MaxParts)
    given.MaxParts = implied.MaxParts;
end
if isfield(implied, 'Components') && ~isfield(given, 'Components')
    given.Components = implied.Components;
end
end

function value = count(value, name)
% Inf is the largest count, and so no limit.
number = lapfit.internal.real_scalar(value, name);
if ~(number >= 0) || number ~= round(number)
    error('lapfit:argument', '%s is %g; use a whole number of 0 or more', name, number);
end
value = uint64(full(value));
end

function value = square(value, n, name)
value = lapfit.internal.real_array(value, name);
if ~ismatrix(value) || any(size(value) ~= n)
    error('lapfit:argument', '%s is %s; pass a %d-by-%d matrix, with a row for each vertex', name, lapfit.internal.size_text(value), n, n);
end
lapfit.internal.require_finite(value, name);
end

function value = callback(value, name)
if ~isa(value, 'function_handle')
    error('lapfit:argument', '%s is a %s; pass a function handle', name, class(value));
end
end

function settings = display_settings(settings, mode)
if isnumeric(mode) || islogical(mode)
    mode = 3 - lapfit.internal.flag(mode, 'Display');
else
    mode = lapfit.internal.choose(mode, {'auto', 'on', 'off'}, 'display');
end
delays = [2, 0, 0.5];
settings.DisplayDelay = delays(mode);
if mode == 3
    settings.Display = lapfit.internal.relay(@(varargin) true, 'Display');
else
    settings.Display = lapfit.internal.relay(@show_progress, 'Display');
end
end

function go_on = show_progress(seconds, objective, residual)
fprintf('lapfit: %5.1f s, objective %.10g, residual %.1e\n', seconds, objective, residual);
flush_output();
go_on = true;
end

function go_on = warn_of_slow_factor(message)
warning('lapfit:slowFactor', '%s', message);
flush_output();
go_on = true;
end

function flush_output()
if exist('OCTAVE_VERSION', 'builtin')
    fflush(stdout);
else
    drawnow('limitrate');
end
end
