function G = knn_graph(points, k, varargin)
%KNN_GRAPH  The graph that joins each point to its nearest neighbours.
%   G = lapfit.knn_graph(POINTS, K)
%   G = lapfit.knn_graph(POINTS, K, WEIGHTING)
%   G = lapfit.knn_graph(..., NAME, VALUE, ...)
%
%   POINTS has a row for each point. Each is joined to its K nearest, and a tie
%   goes to the lower index. G is a combinatorial weighted graph. An edge of
%   length d weighs 1 / d^2 if WEIGHTING is 'inverseSquare' (the default), and
%   exp(-d^2 / Sigma^2) if it is 'gaussian'. It may also follow 'Weighting'.
%     Sigma    of the Gaussian; by default the median length of an edge
%     Connect  false leaves the components apart; by default they are joined by
%              their nearest points
%   Threads, TimeLimit, MemoryBudget, Progress and Display are as in
%   lapfit.learn. A call that they stop gives the error lapfit:limit.
%
%   Example:
%     G = lapfit.knn_graph(rand(50, 3), 4);
%     degrees = diag(G.laplacian);
%
%   See also lapfit.weighted_graph, lapfit.knn_similarity, lapfit.approximate.

if nargin < 2
    error('lapfit:argument', 'an argument is missing; pass the points and the number of neighbours');
end
if mod(numel(varargin), 2) == 1 && ~lapfit.internal.is_one_of(varargin{1}, {'Weighting', 'Sigma', 'Connect'})
    varargin = [{'Weighting'}, varargin];
end
[options, limits] = lapfit.internal.take_options(varargin, struct('Weighting', 'inverseSquare', 'Sigma', [], 'Connect', true));
weighting = lapfit.internal.choose(options.Weighting, {'inverseSquare', 'gaussian'}, 'weighting') - 1;
if weighting == 0 && ~isempty(options.Sigma)
    error('lapfit:argument', 'only Gaussian weights have a Sigma; pass ''gaussian'' after K');
end
[points, k, sigma, connect] = lapfit.internal.neighbour_parts(points, k, options);
G = lapfit.internal.lapfit_mex('knn_graph', points, k, weighting, sigma, connect, limits);
end
