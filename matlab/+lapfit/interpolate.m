function [Y, variances] = interpolate(varargin)
%INTERPOLATE  Fill the gaps in signals on a graph.
%   Y = lapfit.interpolate(G, X)
%   [Y, VARIANCES] = lapfit.interpolate(G, X)
%
%   G is a weighted graph, a Laplacian, or a Laplacian followed by its info. X
%   has a column for each signal; one signal may be a row. Y is X with each NaN
%   replaced by its best estimate from the signal's other values. VARIANCES has
%   the variance of each value's error, which is 0 where it was known.
%
%   The Laplacian is taken as the signals' precision matrix, so centre them
%   first, unless it is combinatorial. A component with no loop needs a known
%   value in each signal. The factors of the last two graphs are kept, so a loop
%   over frames with the same gaps pays for a factor once.
%
%   Threads, TimeLimit, MemoryBudget, Progress and Display may follow, as in
%   lapfit.learn. A call that they stop gives the error lapfit:limit.
%
%   Example:
%     G = lapfit.knn_graph((1:5)', 1);
%     [y, variances] = lapfit.interpolate(G, [10; NaN; NaN; 16; NaN])
%
%   See also lapfit.denoise, lapfit.filter, lapfit.choose_sensors.

[graph, n, args] = lapfit.internal.take_graph(varargin, {'X'});
[~, limits] = lapfit.internal.take_options(args(2:end), struct());
X = lapfit.internal.signals(args{1}, n, 'X');
if nargout > 1
    [Y, variances] = lapfit.internal.lapfit_mex('interpolate_with_variances', graph, X, limits);
    variances = reshape(variances, size(args{1}));
else
    Y = lapfit.internal.lapfit_mex('interpolate', graph, X, limits);
end
Y = reshape(Y, size(args{1}));
end
