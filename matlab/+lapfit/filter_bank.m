function bank = filter_bank(laplacians, order, varargin)
%FILTER_BANK  A filter bank on given bipartite graphs.
%   BANK = lapfit.filter_bank(LAPLACIANS, ORDER)
%   BANK = lapfit.filter_bank(LAPLACIANS, ORDER, 'Loops', false)
%
%   LAPLACIANS is an n-by-n Laplacian, or a cell array with one for each level.
%   Each joins only vertices of the low band of the level before. With 'Loops',
%   false their diagonals are not read. BANK is as in lapfit.learn_filter_bank.
%
%   Example:
%     bank = lapfit.filter_bank(toeplitz([2, -1, 0, 0, 0, 0]), 1, 'Loops', false);
%
%   See also lapfit.learn_filter_bank, lapfit.filter_bank_on.

if nargin < 2 || isempty(laplacians)
    error('lapfit:argument', 'an argument is missing; pass at least one Laplacian, and the order');
end
[keeps_loops, others] = lapfit.internal.take_loops(varargin);
lapfit.internal.name_values(others, {'Loops'});
if ~iscell(laplacians)
    laplacians = {laplacians};
end
laplacians = cellfun(@(L) lapfit.internal.matrix_of(L), laplacians, 'UniformOutput', false);
given = struct('order', {order}, 'bands', zeros(size(laplacians{1}, 1), 1), 'laplacians', {laplacians});
bank = lapfit.internal.bank_struct(lapfit.internal.lapfit_mex('bank', lapfit.internal.bank_graphs(given, keeps_loops)));
end
