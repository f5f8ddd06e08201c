function [to_screen, window] = projection(ax, dimensions)
%PROJECTION  The matrix that takes a row of coordinates to the screen, and the corners [low; high] of the axes there.
%   Both are in points.
directions = eye(2);
if dimensions == 3
    [azimuth, elevation] = view(ax);
    directions = [cosd(azimuth), -sind(elevation) * sind(azimuth)
        sind(azimuth), sind(elevation) * cosd(azimuth)
        0, cosd(elevation)];
end
limits = [get(ax, 'XLim'); get(ax, 'YLim'); get(ax, 'ZLim')]';
limits = limits(:, 1:dimensions);
extent = diff(limits) * abs(directions);

units = get(ax, 'Units');
set(ax, 'Units', 'points');
position = get(ax, 'Position');
set(ax, 'Units', units);
scale = min(position(3:4) ./ extent);
if dimensions == 3
    % The box is drawn with room to turn it. Under gnuplot it measured about this share of the axes.
    scale = 0.7 * scale;
end
to_screen = scale * directions;
window = [1; 1] * mean(limits) * to_screen + [-0.5; 0.5] * scale * extent;
end
