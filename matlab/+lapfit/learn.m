function [L, info] = learn(S, varargin)
%LEARN  Learn a graph Laplacian of a required shape from a similarity matrix.
%   [L, INFO] = lapfit.learn(S)
%   [L, INFO] = lapfit.learn(S, SHAPE)
%   [L, INFO] = lapfit.learn(..., NAME, VALUE, ...)
%
%   L is the sparse matrix, with no positive entry off its diagonal and a graph
%   of that shape, that makes -log(det(L)) + trace(S*L) small. It is positive
%   definite unless it is combinatorial. S is real, symmetric (or one triangle),
%   and full or sparse. SHAPE is 'any', 'tree', 'forest', 'bipartite' or
%   'connected'. Components replaces the one component of a shape. Names ignore
%   case.
%
%   Constraints, which all combine:
%     Acyclic        true for no cycles
%     MaxEdges       at most this many edges
%     MaxDegree      at most this many edges at a vertex
%     MaxParts       at most this many parts, with no edge within a part
%     Components     exactly this many connected components. Alone it cuts off
%                    single vertices; for groups, add MinComponentSize
%     MinComponentSize  at least this many vertices in each component
%     Allowed        n-by-n; only pairs that are nonzero in it may be edges
%     Partition      a label for each vertex; only different labels are joined
%     EdgeTest       @(E, i, j): may edge i-j join the m-by-2 edges E?
%
%   Options:
%     Laplacian      'generalized' (default; any row sums), 'dominant' (row sums
%                    of 0 or more) or 'combinatorial' (row sums of 0, and the
%                    product of the nonzero eigenvalues in place of det(L))
%     Method         'refined' (default), 'normalized', 'raw' or 'precision'
%     Solver         'exact' (default), or 'quick' for large graphs, which comes
%                    near the optimum in about linear time and stops as 'estimate'
%     Tolerance      the residual to reach (1e-8). For the quick solver, the gap
%                    to the optimum for each vertex (1e-3, and 1e-5 at the least)
%     Ridge          added to the diagonal of S (0)
%     Penalty        a scalar or n-by-n, subtracted off the diagonal of S (0)
%     PenaltyMatrix  n-by-n, on top of a scalar Penalty
%     PenaltyPath    scalar penalties to fit in turn, each from the last
%     WarmStart      an earlier L
%     Effort         multiplies the work of refinement (1)
%     MaxIterations  of the weight solver, or rounds of the quick one (20000)
%     Seed           of the randomised searches and the quick solver's samples (0)
%     Threads        0 is one for each core (0)
%     TimeLimit      seconds, after which the best graph so far is returned
%     MemoryBudget   bytes of working memory
%     Display        'auto' (progress after 2 seconds), 'on' or 'off'
%     Progress       @(objective, residual): return false to stop
%
%   INFO has objective, lowerBound (no graph of that shape scores lower),
%   isOptimal, residual, stop, parts and components (a label from 1 for each
%   vertex), iterations, scoreKept, scoreRemoved, approximationError,
%   theorem4Bound, proposition4Bound, logDet, class, loops (the row sums of L,
%   without the rounding of its diagonal), and standardError (of the objective;
%   0 unless the quick solver estimated that from samples).
%
%   If S is n-by-n-by-B, or with PenaltyPath, L is a cell array and INFO a struct
%   array. A problem that has no solution gives the warning lapfit:batch, an
%   empty L{b}, and its identifier in INFO(b).error; the others are kept.
%
%   A run that ends early gives the warning lapfit:convergence, and an S that
%   looks like a Laplacian gives lapfit:laplacian. The exact solver gives
%   lapfit:slowFactor as soon as it sees that it will take minutes, and goes on.
%
%   Errors are lapfit:argument, lapfit:data, lapfit:unbounded, lapfit:infeasible,
%   lapfit:limit, lapfit:callback and lapfit:internal.
%
%   Example:
%     S = toeplitz(0.9 .^ (0:7)) + 0.1;
%     [L, info] = lapfit.learn(S, 'MaxEdges', 9, 'Components', 1);
%     gap = info.objective - info.lowerBound
%     row_sums = sum(lapfit.learn(S, 'tree', 'Laplacian', 'combinatorial'), 2)
%
%   See also lapfit.learn_select, lapfit.similarity, lapfit.gft, lapfit.plot.

if nargin < 1
    error('lapfit:argument', 'S is missing; pass a similarity matrix');
end
S = lapfit.internal.real_array(S, 'S');
if ndims(S) > 3 || size(S, 1) ~= size(S, 2) || isempty(S)
    error('lapfit:argument', ['S is %s; pass an n-by-n matrix or an n-by-n-by-B array, ' ...
        'such as lapfit.similarity makes of samples'], lapfit.internal.size_text(S));
end
settings = lapfit.internal.parse_settings(size(S, 1), varargin);
is_path = isfield(settings, 'PenaltyPath');
if is_path && ~ismatrix(S)
    error('lapfit:argument', 'PenaltyPath takes one matrix S, not a batch; call once for each');
end

lapfit.internal.warn_if_laplacian(S);
[L, info, message] = lapfit.internal.lapfit_mex('learn', S, settings);
lapfit.internal.warn_of_early_stop(info, settings);
if ismatrix(S) && ~is_path
    L = L{1};
    info = rmfield(info, 'error');
elseif ~isempty(message)
    warning('lapfit:batch', '%d of %d problems have no graph. The first is %s', ...
        sum(cellfun(@isempty, L)), numel(L), message);
end
end
