function [L, info] = approximate(varargin)
%APPROXIMATE  The graph of a required shape that is nearest to a given one.
%   [L, INFO] = lapfit.approximate(G, SHAPE)
%   [L, INFO] = lapfit.approximate(G, ..., NAME, VALUE, ...)
%
%   G is a weighted graph, a Laplacian, or a Laplacian followed by its info. L is
%   the Laplacian whose Gaussian model diverges least from that of G. Its edges
%   are among those of G, or among the Allowed pairs. Its class is that of G,
%   unless the option Laplacian is given. No full n-by-n matrix is made.
%
%   The shapes, constraints and options are those of lapfit.learn, and so is
%   INFO, with two more fields:
%     divergence       the Kullback-Leibler divergence from G, in nats
%     divergenceBound  no graph of that shape on those pairs has less
%   The standard error of the divergence is half of INFO.standardError.
%
%   Example:
%     G = lapfit.knn_graph(rand(40, 2), 5);
%     [L, info] = lapfit.approximate(G, 'bipartite');
%     info.divergence
%
%   See also lapfit.learn, lapfit.weighted_graph.

[graph, n, args] = lapfit.internal.take_graph(varargin);
settings = lapfit.internal.parse_settings(n, args);
if isfield(settings, 'PenaltyPath')
    error('lapfit:argument', 'an approximation takes no PenaltyPath; call once for each Penalty');
end
[L, info] = lapfit.internal.lapfit_mex('approximate', graph, settings);
lapfit.internal.warn_of_early_stop(info, settings);
info = rmfield(info, 'error');
end
