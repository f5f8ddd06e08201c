function parts = graph_parts(L, ranks)
%GRAPH_PARTS  A Laplacian, and the ranks of its vectors or [], as the gateway reads them.
L = lapfit.internal.laplacian(L, 'L');
[i, j, weight] = find(-triu(L, 1));
parts = {i, j, weight, full(diag(L)), lapfit.internal.places(ranks, 'RANKS')};
end
