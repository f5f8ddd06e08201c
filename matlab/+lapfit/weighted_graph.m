function G = weighted_graph(varargin)
%WEIGHTED_GRAPH  A graph with weights, and with no fit attached.
%   G = lapfit.weighted_graph(L)
%   G = lapfit.weighted_graph(L, INFO)
%   G = lapfit.weighted_graph('adjacency', W)
%   G = lapfit.weighted_graph('edges', N, EDGES)
%   G = lapfit.weighted_graph('edges', N, EDGES, LOOPS)
%
%   L is a positive semidefinite Laplacian, full or sparse; one triangle is
%   enough. With the INFO of lapfit.learn, G keeps the class that L was learned
%   in. W is a matrix of weights, with the loops on its diagonal. EDGES has a row
%   [i, j, weight] for each edge among N vertices, or [i, j] for a weight of 1.
%   LOOPS has one for each vertex. G has the fields
%     laplacian   sparse
%     loops       its row sums, without the rounding of its diagonal
%     class       'combinatorial', 'dominant' or 'generalized'; without INFO,
%                 the first of these that holds it
%     components  a label from 1 for each vertex
%   After changing G.laplacian, make G again from it.
%
%   Every function that takes a graph takes G, L, or L followed by its INFO.
%
%   Example:
%     G = lapfit.weighted_graph('edges', 4, [1, 2, 1; 2, 3, 5; 3, 4, 1]);
%     [U, frequencies] = lapfit.gft(G);
%
%   See also lapfit.knn_graph, lapfit.approximate, lapfit.interpolate, lapfit.plot.

if nargin == 0 || ~(ischar(varargin{1}) || isa(varargin{1}, 'string'))
    [graph, ~, others] = lapfit.internal.take_graph(varargin);
    require_count(isempty(others), nargin, 'a Laplacian, and perhaps its info');
    G = lapfit.internal.lapfit_mex('weighted_graph', graph);
elseif lapfit.internal.choose(varargin{1}, {'adjacency', 'edges'}, 'form of a graph') == 1
    require_count(nargin == 2, nargin, '''adjacency'' and W');
    G = lapfit.internal.lapfit_mex('graph_from_adjacency', sparse(lapfit.internal.square_matrix(varargin{2}, 'W')));
else
    require_count(nargin == 3 || nargin == 4, nargin, '''edges'', N, EDGES, and perhaps LOOPS');
    G = from_edges(varargin{2:end});
end
end

function G = from_edges(n, edges, loops)
if nargin < 3
    loops = [];
end
edges = full(lapfit.internal.real_array(edges, 'EDGES'));
if isempty(edges)
    edges = zeros(0, 3);
elseif ~ismatrix(edges) || ~any(size(edges, 2) == [2, 3])
    error('lapfit:argument', 'EDGES is %s; pass a row [i, j, weight] for each edge', lapfit.internal.size_text(edges));
elseif size(edges, 2) == 2
    edges(:, 3) = 1;
end
ends = lapfit.internal.places(edges(:, 1:2), 'EDGES');
G = lapfit.internal.lapfit_mex('graph_from_edges', lapfit.internal.count(n, 'N'), ...
    {ends(:, 1), ends(:, 2), edges(:, 3)}, full(lapfit.internal.real_array(loops, 'LOOPS')));
end

function require_count(fits, count, wanted)
if ~fits
    error('lapfit:argument', 'there are %d arguments; pass %s', count, wanted);
end
end
