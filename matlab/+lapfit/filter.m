function Y = filter(varargin)
%FILTER  Multiply each frequency of signals on a graph by a response.
%   Y = lapfit.filter(G, X, RESPONSE)
%   Y = lapfit.filter(G, X, RESPONSE, 'Tolerance', TOLERANCE)
%
%   RESPONSE is a function handle that takes a column of frequencies, from 0 to
%   a little above the highest, and gives the gain at each. A signal's error is
%   at most TOLERANCE (1e-6) times its norm times the largest gain. A response
%   with a jump needs the whole Fourier basis, and so at most 4,096 vertices. G,
%   X and the limits are as in lapfit.interpolate.
%
%   Example:
%     G = lapfit.knn_graph((1:50)', 2);
%     y = lapfit.filter(G, randn(50, 1), @(f) exp(-5 * f));
%
%   See also lapfit.denoise, lapfit.gft.

[graph, n, args] = lapfit.internal.take_graph(varargin, {'X', 'RESPONSE'});
[X, response] = args{1:2};
if ~isa(response, 'function_handle')
    error('lapfit:argument', 'RESPONSE is a %s; pass a function handle, such as @(f) exp(-f)', class(response));
end
[options, limits] = lapfit.internal.take_options(args(3:end), struct('Tolerance', 1e-6));
Y = lapfit.internal.lapfit_mex('filter', graph, lapfit.internal.signals(X, n, 'X'), ...
    lapfit.internal.relay(response, 'RESPONSE', @gains_of), lapfit.internal.real_scalar(options.Tolerance, 'Tolerance'), limits);
Y = reshape(Y, size(X));
end

function gains = gains_of(answer, name, args)
% A row is refused too: 1 / (1 + f) gives one in Octave, with values that mean nothing.
if ~(isnumeric(answer) || islogical(answer)) || ~isreal(answer) || ~isequal(size(answer), size(args{1}))
    error('lapfit:callback', '%s gave a %s %s for %s frequencies; it must give a real gain for each, as ./ does and / does not', ...
        name, lapfit.internal.size_text(answer), class(answer), lapfit.internal.size_text(args{1}));
end
gains = full(double(answer));
end
