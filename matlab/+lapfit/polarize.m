function [signs, flipped] = polarize(S, varargin)
%POLARIZE  The signs that make the most correlation positive.
%   [SIGNS, FLIPPED] = lapfit.polarize(S)
%   [SIGNS, FLIPPED] = lapfit.polarize(S, SHAPE)
%
%   A graph has only positive edges, so lapfit.learn would cut off a vertex that
%   is coded in reverse. SIGNS has -1 for each vertex that is better flipped, and
%   1 for the others. FLIPPED is SIGNS .* S .* SIGNS', and is sparse if S is.
%   If SHAPE is 'tree' or 'forest', and not 'any', the signs are those with which
%   lapfit.learn finds the best one with signed edges.
%
%   Ridge, Penalty, PenaltyMatrix, Effort, Seed, Threads, TimeLimit,
%   MemoryBudget, Progress and Display may follow, as in lapfit.learn. A call
%   that they stop gives the error lapfit:limit.
%
%   Example:
%     X = cumsum(randn(500, 4), 2) .* [1, -1, 1, 1];
%     [signs, S] = lapfit.polarize(lapfit.similarity(X), 'tree');
%     L = lapfit.learn(S, 'tree');
%
%   See also lapfit.learn, lapfit.similarity.

if nargin < 1
    error('lapfit:argument', 'S is missing; pass a similarity matrix');
end
S = lapfit.internal.square_matrix(S, 'S');
n = size(S, 1);
names = {'Ridge', 'Penalty', 'PenaltyMatrix', 'Effort', 'Seed', 'Threads', 'TimeLimit', 'MemoryBudget', 'Progress', 'Display'};
is_for_tree = false;
if mod(numel(varargin), 2) == 1 && ~lapfit.internal.is_one_of(varargin{1}, names)
    is_for_tree = lapfit.internal.choose(varargin{1}, {'any', 'tree', 'forest'}, 'shape') > 1;
    varargin(1) = [];
end
lapfit.internal.name_values(varargin, names);
settings = lapfit.internal.parse_settings(n, [{'Display', 'off'}, varargin]);
signs = lapfit.internal.lapfit_mex('polarize', S, double(is_for_tree), settings);
flips = sparse(1:n, 1:n, signs, n, n);
flipped = flips * S * flips;
if ~issparse(S)
    flipped = full(flipped);
end
end
