function test_plots()
% A path of 36 vertices whose weights span 14 decades.
weights = 10 .^ linspace(-7, 7, 35)';
G = lapfit.weighted_graph('edges', 36, [(1:35)', (2:36)', weights]);
drawn = lapfit.plot(G);
assert(points_of(drawn.vertices), lapfit.layout(G));
colours = cell2mat(get(drawn.edges, 'Color'));
assert(all(colours * [0.3; 0.59; 0.11] < 0.7) && min(cell2mat(get(drawn.edges, 'LineWidth'))) >= 0.75);
assert(numel(drawn.edges) == 32 && all(diff(sum(colours, 2)) < 0));
assert(get(drawn.colorbar, 'YTickLabel')([1, end])(:), {'1e-07'; '1e+07'});
drawn = lapfit.plot(G, 'Grid', [4, 9]);
assert(points_of(drawn.vertices)([2, 5], :), [0, -1; 1, 0]);

% Weights that differ by rounding look alike, and any symmetric matrix can be drawn.
assert(numel(getfield(lapfit.plot(lapfit.weighted_graph('edges', 3, [1, 2, 1; 2, 3, 1 + 1e-9])), 'edges')), 1);
assert(numel(getfield(lapfit.plot([0, 1, 0; 1, 0, -2; 0, -2, 0]), 'edges')), 2);
assert(isempty(getfield(lapfit.plot(1, 'Labels', true, 'Signal', NaN), 'colorbar')));

xyz = rand(3, 3);
drawn = lapfit.plot(3 * eye(3) - 1, 'Coordinates', xyz, 'Signal', [5, NaN, -1]);
assert(cell2mat(get(drawn.vertices, 'ZData')), xyz([3, 1, 2], 3));
shown = cell2mat(get(drawn.vertices, 'MarkerFaceColor'));
assert(shown, [colormap(gca)([1, end], :); 1, 1, 1]);
assert(get(drawn.colorbar, 'YTickLabel')([1, end])(:), {'-1'; '5'});

check_labels();
fails('lapfit:argument', '36 values', @() lapfit.plot(G, 'Signal', 1:3));
fails('lapfit:argument', '2 Labels', @() lapfit.plot(G, 'Labels', {'a', 'b'}));
fails('lapfit:argument', '36-by-3', @() lapfit.plot(G, 'Coordinates', ones(36, 4)));
close all;
end

function points = points_of(marks)
points = [get(marks, 'XData')', get(marks, 'YData')'];
end

function check_labels()
% Eight stations nearly on one spot, and one at each side of the axes.
xy = [0.5 + 0.01 * rand(8, 2); 0, 0; 1, 1];
names = arrayfun(@(v) sprintf('station %d', v), 1:10, 'UniformOutput', false);
drawn = lapfit.plot(lapfit.knn_graph(xy, 2), 'Coordinates', xy, 'Labels', names);
assert(get(drawn.labels, 'String'), names');
centres = cell2mat(get(drawn.labels, 'Position'));
% Nine characters of 9 points take 40 by 9 points, and the axes are at most 300 points high.
half = [20, 4.5] / 300 * diff(ylim());
overlaps = abs(centres(:, 1) - centres(:, 1)') < 2 * half(1) & abs(centres(:, 2) - centres(:, 2)') < 2 * half(2);
assert(isequal(overlaps, eye(10)));
assert(all(centres(:, 1) - half(1) > xlim()(1) & centres(:, 1) + half(1) < xlim()(2)));

state = warning('error', 'lapfit:labels');
restore = onCleanup(@() warning(state));
fails('lapfit:labels', 'no room', @() lapfit.plot(speye(1), 'Labels', {repmat('m', 1, 200)}));
end
