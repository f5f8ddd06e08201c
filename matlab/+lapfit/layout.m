function xy = layout(varargin)
%LAYOUT  A place in the plane for each vertex, from the graph's own structure.
%   XY = lapfit.layout(G)
%
%   XY is n-by-2. Heavier edges are shorter, and a usual strong one has a length
%   of about 1. The components stand side by side, and no two vertices coincide.
%   G and the limits are as in lapfit.interpolate.
%
%   Example:
%     G = lapfit.knn_graph(rand(30, 5), 3);
%     xy = lapfit.layout(G);
%
%   See also lapfit.plot.

[graph, ~, args] = lapfit.internal.take_graph(varargin);
[~, limits] = lapfit.internal.take_options(args, struct());
xy = lapfit.internal.lapfit_mex('layout', graph, limits);
end
