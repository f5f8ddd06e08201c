function L = sparse_laplacian(graph)
%SPARSE_LAPLACIAN  From the gateway's table of edges and its diagonal.
n = numel(graph.diagonal);
weights = sparse(graph.edges(:, 1), graph.edges(:, 2), graph.edges(:, 3), n, n);
L = sparse(1:n, 1:n, graph.diagonal, n, n) - weights - weights';
end
