function test_weighted_graphs()
% A path with weights 1 and 2, and a loop of 3 at its last vertex.
L = [1, -1, 0; -1, 3, -2; 0, -2, 5];
W = [0, 1, 0; 1, 0, 2; 0, 2, 3];
expected = struct('laplacian', sparse(L), 'loops', [0; 0; 3], 'class', 'dominant', 'components', [1; 1; 1]);
forms = {{L}, {sparse(triu(L))}, {int8(L)}, {expected}, {'adjacency', W}, {'adjacency', sparse(tril(W))}, ...
    {'edges', 3, [3, 2, 2; 1, 2, 1], [0, 0, 3]}, {'edges', 3, [3, 2, 2; 1, 2, 1; 3, 3, 3]}};
for form = forms
    G = lapfit.weighted_graph(form{1}{:});
    assert(isequal(G, expected) && issparse(G.laplacian));
end
assert(getfield(lapfit.weighted_graph('edges', 3, [1, 3]), 'components'), [1; 2; 1]);
edited = setfield(lapfit.weighted_graph('edges', 3, [1, 3]), 'loops', [0; 5; 0]);
fails('lapfit:data', 'loop of vertex 2', @() lapfit.denoise(edited, ones(3, 1)));
[learned, info] = lapfit.learn(toeplitz([1, 0.5, 0.25]), 'tree');
assert(isequal(lapfit.gft(learned, info, 2), lapfit.gft(learned, 2)));
assert(isequal(lapfit.transform(learned, info), lapfit.transform(learned)));
assert(getfield(lapfit.weighted_graph('edges', 2, []), 'class'), 'combinatorial');
[~, frequencies] = lapfit.gft(G);
assert([frequencies, getfield(lapfit.transform(G), 'frequencies')], [eig(L), eig(L)], 1e-13);
assert(isequal(lapfit.filter_bank(G, 1), lapfit.filter_bank(L, 1)));
assert(full(lapfit.learn(inv(L), 'WarmStart', G)), L, 1e-6);

% A loop that the diagonal has lost still counts: it is all that holds this component's mean.
faint = lapfit.weighted_graph('edges', 2, [1, 2, 1], [1e-20, 0]);
[~, variances] = lapfit.interpolate(faint, [NaN; NaN]);
assert(variances, [1e20; 1e20], -1e-12);
fails('lapfit:data', 'vertex 1', @() lapfit.interpolate(faint.laplacian, [NaN; NaN]));

fails('lapfit:data', 'vertices 2 and 3', @() lapfit.weighted_graph('edges', 3, [2, 3, -1]));
fails('lapfit:data', '(1, 2)', @() lapfit.weighted_graph(W));
fails('lapfit:data', 'indefinite', @() lapfit.weighted_graph([1, -2; -2, 1]));
fails('lapfit:data', 'directed', @() lapfit.weighted_graph([1, -1; -2, 2]));
fails('lapfit:data', 'directed', @() lapfit.weighted_graph('adjacency', [0, 1, 0; 0, 0, 1; 1, 0, 0]));
fails('lapfit:data', 'NaN', @() lapfit.weighted_graph([1, NaN; NaN, 1]));
fails('lapfit:argument', 'edge 1', @() lapfit.weighted_graph('edges', 2, [1, 3]));
fails('lapfit:argument', 'EDGES(1) is 0', @() lapfit.weighted_graph('edges', 2, [0, 1]));
fails('lapfit:argument', 'loops', @() lapfit.weighted_graph('edges', 2, [1, 2], 1));
fails('lapfit:argument', 'square', @() lapfit.weighted_graph(ones(2, 3)));
fails('lapfit:data', 'do not agree: the diagonal at vertex 1', @() lapfit.layout(setfield(G, 'laplacian', L + eye(3))));

check_points();
check_approximation();
check_signs();
end

function check_points()
points = [0, 7; 1, 7; 5, 7; 7, 7];
G = lapfit.knn_graph(points, 1);
assert(full(diag(G.laplacian, 1)), -[1; 1 / 16; 1 / 4], 1e-15);
assert(nnz(getfield(lapfit.knn_graph(points, Inf), 'laplacian')), 16);
G = lapfit.knn_graph(points, 1, 'gaussian', 'Sigma', 2, 'Connect', false);
assert(full(diag(G.laplacian, 1)), -[exp(-1 / 4); 0; exp(-1)], 1e-15);
S = lapfit.knn_similarity(points, 1, 'Sigma', 2, 'Connect', false);
assert(issparse(S) && isequal(S, speye(4) + diag(diag(G.laplacian)) - G.laplacian));
xy = lapfit.layout(lapfit.knn_graph((1:5)', 1));
assert(size(xy), [5, 2]);
assert(norm(xy(5, :) - xy(1, :)), 4, 0.5);

fails('lapfit:data', 'point 2', @() lapfit.knn_graph([0, 0; 1, Inf], 1));
fails('lapfit:argument', 'Sigma', @() lapfit.knn_graph(points, 1, 'Sigma', 2));
fails('lapfit:argument', 'Sigma is 0', @() lapfit.knn_similarity(points, 1, 'Sigma', 0));
fails('lapfit:argument', 'K is 1.5', @() lapfit.knn_graph(points, 1.5));
end

function check_approximation()
% In a triangle each pair has resistance 2/3, so a tree's weights are 3/2; and there are 3 spanning trees.
[L, info] = lapfit.approximate(3 * eye(3) - 1, 'tree');
assert(nonzeros(triu(L, 1)), [-1.5; -1.5], 1e-9);
assert([info.divergence, info.divergenceBound], log(3 / 2.25) / 2 * [1, 1], 1e-6);
assert(info.class, 'combinatorial');

% The class is the input's: a result's own, a matrix's narrowest, or the one that is asked for.
[L0, learned] = lapfit.learn(toeplitz([1, 0.4, 0.3, 0.2]));
[L, info] = lapfit.approximate(L0, learned, 'bipartite');
assert(info.class, 'generalized');
assert(info.divergence, (trace(L / L0) - 4 - log(det(L / L0))) / 2, 1e-9);
assert(isequal(unique(info.parts), [1; 2]));
[~, info] = lapfit.approximate(L0, 'bipartite');
assert(info.class, 'dominant');
[~, info] = lapfit.approximate(L0, 'tree', 'Laplacian', 'combinatorial');
assert(info.class, 'combinatorial');
fails('lapfit:argument', 'own info', @() lapfit.approximate(eye(2), learned));
fails('lapfit:argument', 'PenaltyPath', @() lapfit.approximate(L0, 'PenaltyPath', [0, 1]));
end

function check_signs()
S = toeplitz(0.6 .^ (0:3));
flips = [1; -1; 1; 1];
for form = {@full, @sparse}
    for shape = {{}, {'tree'}, {'Seed', 3}}
        [signs, flipped] = lapfit.polarize(form{1}(flips .* S .* flips'), shape{1}{:});
        assert(abs(signs' * flips) == 4 && isequal(flipped, S) && issparse(flipped) == issparse(form{1}(S)));
    end
end
fails('lapfit:argument', 'no known shape', @() lapfit.polarize(S, 'bipartite'));
fails('lapfit:argument', 'no known option', @() lapfit.polarize(S, 'MaxEdges', 2));
end
