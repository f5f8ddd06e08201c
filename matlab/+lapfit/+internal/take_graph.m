function [graph, n, args] = take_graph(args, needed)
%TAKE_GRAPH  The graph that ARGS start with, as the gateway reads it; its vertices; and the other arguments.
%   A graph is a weighted graph, a Laplacian, or a Laplacian and its info. The arguments named in NEEDED
%   must follow. The gateway checks the entries, and only when it has not just seen them.
if isempty(args)
    error('lapfit:argument', 'the graph is missing; pass a weighted graph or a Laplacian');
end
described = args{1};
L = sparse(lapfit.internal.square_matrix(lapfit.internal.matrix_of(args{1}), 'the graph'));
n = size(L, 1);
[info, args] = lapfit.internal.take_info(args(2:end));
if ~isempty(info)
    described = info;
end
graph = {L, class_and_loops(described, L)};
if nargin > 1 && numel(args) < numel(needed)
    error('lapfit:argument', '%s is missing; pass it after the graph', needed{numel(args) + 1});
end
end

function numbers = class_and_loops(described, L)
% The class's number, and the loops if it has a choice of them. A matrix alone gives nothing.
numbers = [];
n = size(L, 1);
if lapfit.internal.has_fields(described, {'class', 'loops'})
    numbers = lapfit.internal.choose(described.class, {'generalized', 'dominant', 'combinatorial'}, 'class of Laplacian') - 1;
    loops = full(lapfit.internal.real_array(described.loops, 'loops'));
    if numel(loops) ~= n
        error('lapfit:argument', 'there are %d loops for %d vertices; pass a Laplacian with its own info', numel(loops), n);
    elseif numbers == 1
        numbers = [numbers; loops(:)];
    else
        % Here L alone decides, so loops that disagree with it by more than rounding would be ignored.
        v = find(abs(full(sum(L, 2)) - loops(:)) > 1e-9 * full(sum(abs(L), 2)), 1);
        if ~isempty(v)
            error('lapfit:data', 'the loop of vertex %d is not its row sum; after changing a graph, make it again by lapfit.weighted_graph', v);
        end
    end
end
end
