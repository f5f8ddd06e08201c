function handles = plot(L, varargin)
%PLOT  Draw a graph in the current axes.
%   lapfit.plot(G)
%   lapfit.plot(L, INFO)
%   H = lapfit.plot(..., NAME, VALUE, ...)
%
%   G is a weighted graph or a Laplacian. The vertices lie where lapfit.layout
%   puts them, and are coloured by part if INFO, from lapfit.learn, has parts.
%   Heavier edges are darker and wider. That goes by the rank of their weights,
%   so all are seen however far apart the weights are.
%     Coordinates  n-by-2 or n-by-3 positions
%     Grid         [rows, columns] of a block whose pixels are the vertices,
%                  column by column
%     Parts        a label for each vertex
%     Signal       a value for each vertex, which colours it and takes over the
%                  colour bar. A vertex with NaN is white.
%     Labels       true for the vertices' numbers, or a cell array with a text for
%                  each. They are placed for the axes' present size and view; one
%                  that finds no room is left out, with the warning lapfit:labels.
%   H has the graphics handles H.edges, H.vertices, H.labels and H.colorbar.
%
%   Example:
%     chain = toeplitz(0.9 .^ (0:3));
%     [L, info] = lapfit.learn(kron(chain, chain), 'bipartite');
%     lapfit.plot(L, info, 'Grid', [4, 4]);
%     lapfit.plot(L, 'Signal', 1:16, 'Labels', true);
%
%   See also lapfit.learn, lapfit.layout.

if nargin < 1
    error('lapfit:argument', 'L is missing; pass a Laplacian');
end
L = lapfit.internal.laplacian(L, 'L');
n = size(L, 1);
args = varargin;
if ~isempty(args) && lapfit.internal.has_fields(args{1}, {'parts'})
    args = [{'Parts', args{1}.parts}, args(2:end)];
end
given = lapfit.internal.name_values(args, {'Grid', 'Coordinates', 'Parts', 'Signal', 'Labels'});
[i, j, weight] = find(-triu(L, 1));
points = positions(n, [i(:), j(:), abs(weight(:))], given);
[groups, colours, key] = vertex_colours(n, given);
texts = label_texts(n, given);

% Beside a signal's colours, the edges are grey. The lightest shade is still plain on white.
if isempty(key)
    edge_ramp = ramp([116, 169, 207; 33, 102, 172; 8, 24, 80]);
else
    edge_ramp = ramp([170, 170, 170; 30, 30, 30]);
end
[shade, weight_key] = shades_by_rank(weight(:), edge_ramp);
if isempty(key)
    key = weight_key;
end

ax = newplot();
drawn.edges = draw_edges(ax, points(i, :), points(j, :), shade, edge_ramp);
drawn.vertices = draw_vertices(ax, points, groups, colours);
frame(ax, points, ~isempty(texts));
drawn.colorbar = draw_key(ax, key);
% Only now is it known how long the edges are on the screen.
strides = (points(i, :) - points(j, :)) * lapfit.internal.projection(ax, size(points, 2));
mark_size = size_marks(drawn, sqrt(sum(strides .^ 2, 2)), unique(shade) / size(edge_ramp, 1));
drawn.labels = lapfit.internal.draw_labels(ax, points, texts, mark_size);
if nargout > 0
    handles = drawn;
end
end

function points = positions(n, edges, given)
if isfield(given, 'Grid')
    block = full(lapfit.internal.real_array(given.Grid, 'Grid'));
    if numel(block) ~= 2 || prod(block) ~= n || any(block < 1 | block ~= round(block))
        error('lapfit:argument', 'Grid must be [rows, columns], with %d cells in all', n);
    end
end
if isfield(given, 'Coordinates')
    points = full(lapfit.internal.real_array(given.Coordinates, 'Coordinates'));
    if ~(isequal(size(points), [n, 2]) || isequal(size(points), [n, 3])) || ~all(isfinite(points(:)))
        error('lapfit:argument', 'Coordinates is %s; pass %d-by-2 or %d-by-3 finite values', ...
            lapfit.internal.size_text(points), n, n);
    end
elseif isfield(given, 'Grid')
    v = (0:n - 1)';
    points = [floor(v / block(1)), -mod(v, block(1))];
else
    % From the edges alone, so that any symmetric matrix can be drawn.
    points = lapfit.layout(lapfit.weighted_graph('edges', n, edges));
end
end

function colours = ramp(stops)
% So many shades look continuous. One line for each, broken by NaN, draws a large graph quickly.
shades = 32;
colours = interp1(linspace(0, 1, size(stops, 1)), stops / 255, linspace(0, 1, shades));
end

function shade = shades_at(shares, colours)
shade = 1 + round(shares * (size(colours, 1) - 1));
end

function key = key_of(name, colours, shares, values)
% What a colour bar shows: VALUES at these SHARES of its height.
key = struct('name', name, 'colours', colours, 'shares', shares, 'values', values);
end

function [shade, key] = shades_by_rank(weight, colours)
shade = [];
key = [];
if isempty(weight)
    return
end
% Weights that the colour bar would write alike share a rank, so rounding is not drawn as structure.
[distinct, ~, rank] = unique(sscanf(sprintf('%.3g ', weight), '%f'));
shares = 0.5;
if numel(distinct) > 1
    shares = linspace(0, 1, numel(distinct))';
end
shade = shades_at(shares(rank), colours);
ticks = unique(round(linspace(1, numel(distinct), 5)));
key = key_of('weight', colours, shares(ticks), distinct(ticks));
end

function [groups, colours, key] = vertex_colours(n, given)
% Vertex v has the colour COLOURS(GROUPS(v), :). Only a signal has a key.
groups = ones(n, 1);
key = [];
if isfield(given, 'Parts') && ~isempty(given.Parts)
    [~, ~, groups] = unique(lapfit.internal.vertex_labels(given.Parts, n, 'Parts'));
end
colours = [0.82, 0.29, 0.36; 0.93, 0.68, 0.29; hsv(max(groups))];
if ~isfield(given, 'Signal')
    return
end
signal = full(lapfit.internal.real_array(given.Signal, 'Signal'));
if ~isvector(signal) || numel(signal) ~= n || any(isinf(signal))
    error('lapfit:argument', 'Signal must have %d values, one for each vertex, that are finite or NaN', n);
end
signal_ramp = ramp([68, 1, 84; 59, 82, 139; 33, 145, 140; 94, 201, 98; 230, 200, 30]);
colours = [signal_ramp; 1, 1, 1];
groups(:) = size(colours, 1);
is_known = ~isnan(signal);
low = min(signal);
high = max(signal);
if high > low
    groups(is_known) = shades_at((signal(is_known) - low) / (high - low), signal_ramp);
    key = key_of('signal', signal_ramp, linspace(0, 1, 5), linspace(low, high, 5));
elseif any(is_known)
    groups(is_known) = shades_at(0.5, signal_ramp);
    key = key_of('signal', signal_ramp, 0.5, low);
end
end

function texts = label_texts(n, given)
texts = {};
if ~isfield(given, 'Labels')
    return
elseif iscellstr(given.Labels) || isa(given.Labels, 'string')
    texts = cellstr(given.Labels(:));
    if numel(texts) ~= n
        error('lapfit:argument', 'there are %d Labels for %d vertices; pass one for each', numel(texts), n);
    end
elseif lapfit.internal.flag(given.Labels, 'Labels')
    texts = arrayfun(@(v) sprintf('%d', v), (1:n)', 'UniformOutput', false);
end
end

function lines = draw_edges(ax, from, to, shade, colours)
lines = [];
for s = unique(shade(:))'
    is_chosen = shade == s;
    strokes = cat(3, from(is_chosen, :), to(is_chosen, :), nan(nnz(is_chosen), size(from, 2)));
    columns = num2cell(reshape(permute(strokes, [3, 1, 2]), [], size(from, 2)), 1);
    lines = [lines; line(columns{:}, 'Parent', ax, 'Color', colours(s, :))]; %#ok<AGROW>
end
end

function marks = draw_vertices(ax, points, groups, colours)
marks = [];
for group = unique(groups(:))'
    columns = num2cell(points(groups == group, :), 1);
    marks = [marks; line(columns{:}, 'Parent', ax, 'LineStyle', 'none', 'Marker', 'o', ...
        'MarkerEdgeColor', 'k', 'MarkerFaceColor', colours(group, :))]; %#ok<AGROW>
end
end

function mark_size = size_marks(drawn, lengths, heaviness)
% In points. Marks leave most of a usual edge bare, down to a size at which their colour can still be told.
mark_size = 7;
if ~isempty(lengths)
    mark_size = min(mark_size, max(1.5, 0.25 * median(lengths)));
end
for k = 1:numel(drawn.edges)
    set(drawn.edges(k), 'LineWidth', 1 + 0.35 * mark_size * heaviness(k));
end
for k = 1:numel(drawn.vertices)
    set(drawn.vertices(k), 'MarkerSize', mark_size);
    % An outline would hide the colour of a small mark, but a white one needs it.
    colour = get(drawn.vertices(k), 'MarkerFaceColor');
    if mark_size < 5 && ~all(colour == 1)
        set(drawn.vertices(k), 'MarkerEdgeColor', colour);
    end
end
end

function frame(ax, points, has_labels)
% Equal scales and no rulers, with a margin for the marks and the labels. Axes that are held keep their limits.
if size(points, 2) == 3
    view(ax, 3);
end
axis(ax, 'equal', 'off');
if ishold(ax)
    return
end
low = min(points, [], 1);
high = max(points, [], 1);
extent = max(high - low);
if extent == 0
    extent = max(1, max(abs(high)));
end
margin = (0.04 + 0.08 * has_labels) * extent;
limits = [low - margin; high + margin];
names = {'XLim', 'YLim', 'ZLim'};
for k = 1:size(points, 2)
    set(ax, names{k}, limits(:, k)');
end
end

function bar = draw_key(ax, key)
bar = [];
if isempty(key)
    return
end
colormap(ax, key.colours);
caxis(ax, [0, 1]);
bar = colorbar('peer', ax);
% As many digits as tell the ticks apart.
for digits = 3:17
    ticks = arrayfun(@(value) sprintf('%.*g', digits, value), key.values, 'UniformOutput', false);
    if numel(unique(ticks)) == numel(ticks)
        break
    end
end
set(bar, 'YTick', key.shares, 'YTickLabel', ticks);
title(bar, key.name);
end
