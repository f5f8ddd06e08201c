function vertices = choose_sensors(varargin)
%CHOOSE_SENSORS  The vertices from which the others are best estimated.
%   VERTICES = lapfit.choose_sensors(G, K)
%
%   VERTICES is a column of K, in the order of choice. Each is the one that most
%   lowers the summed variance of the errors of lapfit.interpolate. Components
%   with no loop get one first. G and the limits are as in lapfit.interpolate.
%
%   Example:
%     lapfit.choose_sensors(lapfit.knn_graph((1:9)', 1), 3)
%
%   See also lapfit.interpolate.

[graph, ~, args] = lapfit.internal.take_graph(varargin, {'K'});
[~, limits] = lapfit.internal.take_options(args(2:end), struct());
vertices = lapfit.internal.lapfit_mex('choose_sensors', graph, lapfit.internal.count(args{1}, 'K'), limits);
end
