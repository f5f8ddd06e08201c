function bank = filter_bank_on(varargin)
%FILTER_BANK_ON  A filter bank straight from a graph, which a decoder can build again.
%   BANK = lapfit.filter_bank_on(G, LEVELS, ORDER)
%   BANK = lapfit.filter_bank_on(G, LEVELS, ORDER, NAME, VALUE, ...)
%
%   G is a weighted graph, a Laplacian, or a Laplacian followed by its info. Only
%   its edges count, and not its loops. The bank ends before LEVELS, which may be
%   Inf, when each component is down to one vertex. ORDER and BANK are as in
%   lapfit.learn_filter_bank.
%
%   The same edges give the same bank, bit for bit, on every processor and in
%   every language.
%     Version  of the construction. Only 1 exists. A version never changes, and
%              the default is 1 in every release.
%   Threads, TimeLimit, MemoryBudget, Progress and Display are as in
%   lapfit.learn. A call that they stop gives the error lapfit:limit.
%
%   Example:
%     voxels = randi(64, 200, 3);
%     bank = lapfit.filter_bank_on(lapfit.knn_graph(voxels, 8), Inf, 2);
%     coefficients = lapfit.analyze(bank, sum(voxels, 2));
%
%   See also lapfit.knn_graph, lapfit.analyze, lapfit.analyze_integers.

[graph, ~, args] = lapfit.internal.take_graph(varargin, {'LEVELS', 'ORDER'});
levels = lapfit.internal.count(args{1}, 'LEVELS');
order = lapfit.internal.whole_number(args{2}, 'ORDER');
[options, limits] = lapfit.internal.take_options(args(3:end), struct('Version', 1));
construction = lapfit.internal.whole_number(options.Version, 'Version');
bank = lapfit.internal.bank_struct(lapfit.internal.lapfit_mex('bank_on_graph', graph, levels, order, construction, limits));
end
