function handles = plot(L, varargin)
%PLOT  Draw the graph of a Laplacian in the current axes.
%   lapfit.plot(L)
%   lapfit.plot(L, INFO)
%   H = lapfit.plot(..., NAME, VALUE, ...)
%
%   Edges are coloured by weight, and vertices by part if INFO, from
%   lapfit.learn, has parts. By default the vertices are the pixels of a square
%   block, column by column, if n is a square; else they lie on a circle.
%     Grid         [rows, columns] of another block
%     Coordinates  n-by-2 positions
%     Parts        a label for each vertex
%   H has the graphics handles H.edges and H.vertices.
%
%   Example:
%     chain = toeplitz(0.9 .^ (0:3));
%     [L, info] = lapfit.learn(kron(chain, chain), 'bipartite');
%     lapfit.plot(L, info);
%
%   See also lapfit.learn.

if nargin < 1
    error('lapfit:argument', 'L is missing; pass a Laplacian');
end
L = lapfit.internal.laplacian(L, 'L');
n = size(L, 1);
args = varargin;
if ~isempty(args) && isstruct(args{1}) && isscalar(args{1}) && isfield(args{1}, 'parts')
    args = [{'Parts', args{1}.parts}, args(2:end)];
end
given = lapfit.internal.name_values(args, {'Grid', 'Coordinates', 'Parts'});
xy = positions(n, given);
parts = ones(n, 1);
if isfield(given, 'Parts') && ~isempty(given.Parts)
    [~, ~, parts] = unique(lapfit.internal.vertex_labels(given.Parts, n, 'Parts'));
end

[i, j, weight] = find(-triu(L, 1));
heaviest = max([weight; realmin]);
shades = 32;
ramp = interp1([0, 0.5, 1], [176, 226, 196; 44, 140, 190; 18, 24, 96] / 255, linspace(0, 1, shades));
shade = max(1, ceil(shades * weight / heaviest));
ax = newplot();
% One line for each shade, broken by NaN, draws a large graph quickly.
edges = [];
for s = unique(shade(:))'
    stroke = @(c) reshape([xy(i(shade == s), c), xy(j(shade == s), c), nan(nnz(shade == s), 1)]', [], 1);
    edges = [edges; line(stroke(1), stroke(2), 'Parent', ax, 'Color', ramp(s, :), 'LineWidth', 1 + 3 * s / shades)]; %#ok<AGROW>
end
vertices = [];
colours = [0.82, 0.29, 0.36; 0.93, 0.68, 0.29; hsv(max(parts))];
for p = 1:max(parts)
    vertices = [vertices; line(xy(parts == p, 1), xy(parts == p, 2), 'Parent', ax, 'LineStyle', 'none', ...
        'Marker', 'o', 'MarkerEdgeColor', 'k', 'MarkerFaceColor', colours(p, :))]; %#ok<AGROW>
end
axis(ax, 'equal', 'off');
colormap(ax, ramp);
caxis(ax, [0, heaviest]);
colorbar('peer', ax);
if nargout > 0
    handles = struct('edges', edges, 'vertices', vertices);
end
end

function xy = positions(n, given)
block = round(sqrt(n)) * [1, 1];
if isfield(given, 'Grid')
    block = full(lapfit.internal.real_array(given.Grid, 'Grid'));
    if numel(block) ~= 2 || prod(block) ~= n || any(block < 1 | block ~= round(block))
        error('lapfit:argument', 'Grid must be [rows, columns], with %d cells in all', n);
    end
end
v = (0:n - 1)';
if isfield(given, 'Coordinates')
    xy = full(lapfit.internal.real_array(given.Coordinates, 'Coordinates'));
    if ~isequal(size(xy), [n, 2]) || ~all(isfinite(xy(:)))
        error('lapfit:argument', 'Coordinates is %s; pass %d-by-2 finite values', lapfit.internal.size_text(xy), n);
    end
elseif prod(block) == n
    xy = [floor(v / block(1)), -mod(v, block(1))];
else
    xy = [sin(2 * pi * v / n), cos(2 * pi * v / n)];
end
end
