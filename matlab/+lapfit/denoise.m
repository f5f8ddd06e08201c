function Y = denoise(varargin)
%DENOISE  Remove white noise from signals on a graph.
%   Y = lapfit.denoise(G, X)
%   Y = lapfit.denoise(G, X, VARIANCE)
%
%   Y is the best estimate of the signals X under noise of that variance (1),
%   which may also follow the name 'Variance'. It solves
%   (eye(n) + VARIANCE * L) * Y = X. G, X and the limits are as in
%   lapfit.interpolate, and a loop over frames likewise pays for the factor once.
%
%   Example:
%     G = lapfit.knn_graph((1:50)', 2);
%     y = lapfit.denoise(G, sin((1:50)' / 8) + 0.1 * randn(50, 1), 3);
%
%   See also lapfit.interpolate, lapfit.filter.

[graph, n, args] = lapfit.internal.take_graph(varargin, {'X'});
X = args{1};
args(1) = [];
variance = 1;
if ~isempty(args) && isnumeric(args{1})
    variance = args{1};
    args(1) = [];
end
[options, limits] = lapfit.internal.take_options(args, struct('Variance', variance));
Y = lapfit.internal.lapfit_mex('denoise', graph, lapfit.internal.signals(X, n, 'X'), ...
    lapfit.internal.real_scalar(options.Variance, 'VARIANCE'), limits);
Y = reshape(Y, size(X));
end
