function handles = draw_labels(ax, points, texts, mark_size)
%DRAW_LABELS  Write each text near its vertex, clear of the marks and of the other texts, and inside the axes.
%   Sizes on the screen are in points.
handles = [];
if isempty(texts)
    return
end
font_size = 9;
[to_screen, window] = lapfit.internal.projection(ax, size(points, 2));
% gnuplot draws a mark about half as large again as it is asked to.
mark_size = 1.5 * mark_size;
places = points * to_screen;
from_screen = pinv(to_screen);
% A box is a row [x, y, half its width, half its height].
taken = [places, repmat(mark_size / 2, size(places))];
left_out = 0;
for v = find(~cellfun(@isempty, texts))'
    % A character of a usual font is at most about this wide and this high. One more keeps texts apart.
    half = font_size * [0.65 * (numel(texts{v}) + 1), 1.2] / 2;
    [centre, is_far] = free_place(places(v, :), half, mark_size, taken, window);
    if isempty(centre)
        left_out = left_out + 1;
        continue
    end
    taken(end + 1, :) = [centre, half]; %#ok<AGROW>
    offset = centre - places(v, :);
    if is_far
        % A thin line to the edge of its box says whose label it is.
        reach = 1 - min(half ./ abs(offset));
        ends = num2cell([points(v, :); points(v, :) + reach * offset * from_screen], 1);
        line(ends{:}, 'Parent', ax, 'Color', 'k', 'LineStyle', ':', 'LineWidth', 1);
    end
    position = num2cell(points(v, :) + offset * from_screen);
    handles = [handles; text(position{:}, texts{v}, 'Parent', ax, 'FontSize', font_size, 'Interpreter', 'none', ...
        'HorizontalAlignment', 'center', 'VerticalAlignment', 'middle')]; %#ok<AGROW>
end
if left_out > 0
    warning('lapfit:labels', '%d labels found no room and are left out; make the figure larger first, or leave some empty', left_out);
end
end

function [centre, is_far] = free_place(place, half, mark_size, taken, window)
% The first free one of 12 places round the vertex, in rings that widen by the height of a text.
rings = 6;
angles = 30 * [3; 9; 0; 6; 2; 4; 10; 8; 1; 5; 11; 7];
outward = [cosd(angles), sind(angles)];
% On a square, so that a box in any direction just clears the mark.
outward = bsxfun(@rdivide, outward, max(abs(outward), [], 2));
for ring = 1:rings
    is_far = ring > 1;
    distance = half + mark_size / 2 + 2 + 2 * half(2) * (ring - 1);
    for k = 1:numel(angles)
        centre = place + outward(k, :) .* distance;
        is_inside = all(centre - half >= window(1, :) & centre + half <= window(2, :));
        if is_inside && ~any(abs(taken(:, 1) - centre(1)) < taken(:, 3) + half(1) & abs(taken(:, 2) - centre(2)) < taken(:, 4) + half(2))
            return
        end
    end
end
centre = [];
end
