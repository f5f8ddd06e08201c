// Given graphs, neighbours, signs, approximation and layout through the C and C++ interfaces.
// tests/maths has their mathematics.
#include "harness.hpp"

#define REFUSES(...) CHECK((__VA_ARGS__) == LAPFIT_ERROR_ARGUMENT)

// A path with weights 1 and 2, and a loop of 3 at its last vertex.
static const Matrix path = {1, -1, 0, -1, 3, -2, 0, -2, 5};

TEST(every_form_gives_the_same_graph) {
    const SparseColumns columns = {{0, 2, 5, 7}, {0, 1, 0, 1, 2, 1, 2}, {1, -1, -1, 3, -2, -2, 5}};
    const Matrix padded = {1, -1, 0, NAN, -1, 3, -2, NAN, 0, -2, 5};
    const WeightedGraph graphs[] = {
        WeightedGraph::from_edges(3, {{2, 1, 2.0}, {0, 1, 1.0}}, {0, 0, 3}),
        WeightedGraph::from_laplacian(3, path),
        WeightedGraph::from_laplacian(3, padded.data(), 4),
        WeightedGraph::from_laplacian(columns),
        WeightedGraph::from_laplacian_triplets(3, {0, 0, 1, 1, 2}, {0, 1, 1, 2, 2},
                                               {1, -1, 3, -2, 5}),
        WeightedGraph::from_adjacency(3, {0, 1, 0, 1, 0, 2, 0, 2, 3}),
        WeightedGraph::from_adjacency({{0, 0, 1, 3}, {0, 1, 2}, {1, 2, 3}}),
        WeightedGraph::from_adjacency_triplets(3, {0, 1, 2}, {1, 2, 2}, {1, 2, 3})};
    for (const WeightedGraph &graph : graphs) {
        CHECK(graph.laplacian() == path && graph.laplacian_class() == Laplacian::Dominant);
        CHECK(graph.vertex_weights() == Matrix{0, 0, 3} && graph.diagonal() == Matrix{1, 3, 5});
        CHECK(graph.edge_count() == 2 && graph.edges()[1].weight == 2);
        CHECK(graph.components() == Indices{0, 0, 0});
        const SparseColumns l = graph.sparse_laplacian();
        CHECK(l.starts == columns.starts && l.rows == columns.rows && l.values == columns.values);
    }
}

TEST(a_graph_has_a_spectrum_a_transform_and_a_layout) {
    const auto graph = WeightedGraph::from_edges(3, {{0, 1, 1.0}, {1, 2, 1.0}});
    CHECK(near(graph.fourier().frequencies, {0, 1, 3}, 1e-14));
    CHECK(near(graph.fourier_lowest(1).basis, Matrix(3, std::sqrt(1.0 / 3)), 1e-14));
    CHECK(near(Transform::from_weighted_graph(graph).frequencies(), {0, 1, 3}, 1e-14));
    const auto places = layout(graph);
    const auto distance = [&](size_t i, size_t j) {
        return std::hypot(places[i][0] - places[j][0], places[i][1] - places[j][1]);
    };
    CHECK(near(distance(0, 1), distance(1, 2), 0.1) && distance(0, 2) > 1.5 * distance(0, 1));
}

TEST(the_nearest_tree_to_a_triangle_has_its_divergence) {
    // Each pair has resistance 2/3, so a tree's weights are 3/2; the triangle has 3 spanning trees.
    const Matrix triangle = {2, -1, -1, -1, 2, -1, -1, -1, 2};
    const Result tree = approximate(triangle, Family::tree());
    CHECK(tree.laplacian_class() == Laplacian::Combinatorial && tree.edge_count() == 2);
    CHECK(near(tree.divergence().value().value, std::log(3 / 2.25) / 2, 1e-9));
    CHECK(near(tree.divergence().value().lower_bound, std::log(3 / 2.25) / 2, 1e-6));
    CHECK(near(tree.log_det(), std::log(3 * 2.25), 1e-9));

    const Result same = approximate(path, {}, Options().laplacian(Laplacian::Generalized));
    CHECK(same.laplacian_class() == Laplacian::Generalized && near(same.laplacian(), path, 1e-6));
    const Result learned = learn(dense(inverse(path)), {}, Options().warm_start_graph(path));
    CHECK(!learned.divergence() && near(learned.laplacian(), path, 1e-6));
    CHECK(WeightedGraph::from_result(learned).laplacian() == learned.laplacian());
    CHECK_FAILS(ARGUMENT, "3", learn(dense(tied(2, 0.5)), {}, Options().warm_start_graph(path)));
}

TEST(points_are_joined_to_their_neighbours) {
    const Matrix points = {0, 7, 1, 7, 5, 7, 7, 7}, by_coordinate = {0, 1, 5, 7, 7, 7, 7, 7};
    const WeightedGraph joined = knn_graph({2, points}, 1);
    CHECK(near(joined.diagonal(), {1, 1 + 1.0 / 16, 1.0 / 16 + 0.25, 0.25}, 1e-15));
    CHECK(knn_graph({4, 2, by_coordinate.data(), 1, 4}, 1).laplacian() == joined.laplacian());
    const WeightedGraph apart = knn_graph({2, points}, 1, Weighting::Gaussian, 2, false);
    CHECK(apart.components() == Indices{0, 0, 1, 1});
    CHECK(near(apart.edges()[1].weight, std::exp(-1), 1e-15));

    const Similarity similarity = knn_similarity({2, points}, 1, 2, false);
    const Entries entries = similarity.triplets();
    CHECK(similarity.is_sparse() && entries.j == Indices{0, 1, 1, 2, 3, 3});
    CHECK(near(entries.value, {1, std::exp(-0.25), 1, 1, std::exp(-1), 1}, 1e-15));
}

TEST(a_reversed_vertex_is_flipped) {
    const Similarity s = dense({1, 0.5, -0.5, 0.5, 1, -0.5, -0.5, -0.5, 1});
    for (const bool for_tree : {false, true}) {
        const auto [signs, flipped] = polarize(s, for_tree);
        CHECK(signs[0] == signs[1] && signs[0] == -signs[2] && flipped.to_dense() == tied(3, 0.5));
    }
}

TEST(bad_graphs_and_points_are_named) {
    CHECK_FAILS(DATA, "0 and 1", WeightedGraph::from_edges(2, {{0, 1, -1.0}}));
    CHECK_FAILS(DATA, "indefinite", WeightedGraph::from_laplacian(2, {1, -2, -2, 1}));
    CHECK_FAILS(DATA, "", WeightedGraph::from_adjacency(2, {0, 1, 2, 0}));
    CHECK_FAILS(DATA, "point 1", knn_graph({1, {0, NAN}}, 1));
    CHECK_FAILS(ARGUMENT, "loops", WeightedGraph::from_edges(2, {}, {1}));
    CHECK_FAILS(ARGUMENT, "n x n", layout(Matrix(5, 0.0)));
    CHECK_FAILS(ARGUMENT, "empty", layout(Matrix()));
    CHECK_FAILS(ARGUMENT, "starts", layout(SparseColumns{{0, 2, 1}, {0}, {1}}));
    CHECK_FAILS(ARGUMENT, "starts", layout(SparseColumns{}));
    CHECK_FAILS(ARGUMENT, "length", layout(SparseColumns{{0, 1}, {0}, {}}));
    CHECK_FAILS(ARGUMENT, "not whole", knn_graph({2, path}, 1));
    CHECK_FAILS(ARGUMENT, "not whole", knn_graph({0, path}, 1));
}

TEST(null_is_refused_and_a_handle_output_is_cleared) {
    const auto good = WeightedGraph::from_laplacian(3, path);
    const Similarity s = dense(tied(3, 0.5));
    const size_t ends[] = {0, 1};
    const double *values = path.data();
    lapfit_graph *graph = good.get();
    REFUSES(lapfit_graph_from_edges(3, 1, ends, nullptr, values, nullptr, &graph));
    CHECK(graph == nullptr);
    REFUSES(lapfit_graph_from_edges(3, SIZE_MAX, ends, ends, values, nullptr, &graph));
    REFUSES(lapfit_graph_from_laplacian(3, nullptr, 3, &graph));
    REFUSES(lapfit_graph_from_laplacian(3, values, 2, &graph));
    REFUSES(lapfit_graph_from_laplacian(3, values, 3, nullptr));
    REFUSES(lapfit_graph_from_laplacian_triplets(3, 1, ends, ends, nullptr, &graph));
    REFUSES(lapfit_graph_from_adjacency(3, nullptr, 3, &graph));
    REFUSES(lapfit_graph_from_adjacency_triplets(3, 1, nullptr, ends, values, &graph));
    REFUSES(lapfit_graph_from_result(nullptr, &graph));
    REFUSES(lapfit_knn_graph(3, 3, nullptr, 3, 1, 1, 0, 0, true, nullptr, &graph));
    REFUSES(lapfit_knn_graph(3, 3, values, SIZE_MAX, 1, 1, 0, 0, true, nullptr, &graph));
    REFUSES(lapfit_knn_graph(3, 3, values, 3, 1, 1, 7, 0, true, nullptr, &graph));

    lapfit_similarity *similarity = s.get();
    std::int8_t signs[3];
    REFUSES(lapfit_polarize(nullptr, false, nullptr, 3, signs, &similarity));
    CHECK(similarity == nullptr);
    REFUSES(lapfit_polarize(s.get(), false, nullptr, 3, nullptr, &similarity));
    REFUSES(lapfit_knn_similarity(3, 3, nullptr, 3, 1, 1, 0, true, nullptr, &similarity));
    lapfit_result *result;
    lapfit_transform *transform;
    double xy[6];
    REFUSES(lapfit_approximate(nullptr, nullptr, nullptr, &result));
    REFUSES(lapfit_approximate(good.get(), nullptr, nullptr, nullptr));
    REFUSES(lapfit_result_divergence(nullptr, xy, xy + 1));
    REFUSES(lapfit_result_divergence(learn(s).get(), xy, xy + 1));
    REFUSES(lapfit_transform_from_weighted_graph(nullptr, nullptr, &transform));
    REFUSES(lapfit_options_set_warm_start_graph(nullptr, good.get()));
    REFUSES(lapfit_layout(nullptr, nullptr, 6, xy));
    REFUSES(lapfit_layout(good.get(), nullptr, 6, nullptr));
    REFUSES(lapfit_graph_diagonal(nullptr, 3, xy));
    CHECK(lapfit_graph_vertex_count(nullptr) == 0 && lapfit_graph_edge_count(nullptr) == 0);
    CHECK(lapfit_graph_class(nullptr) == -1 && !lapfit_result_has_divergence(nullptr));
    CHECK(!lapfit_similarity_is_sparse(nullptr) && lapfit_similarity_triplet_count(nullptr) == 0);
    lapfit_graph_free(nullptr);
}

TEST(a_short_buffer_is_refused_and_left_alone) {
    const auto graph = WeightedGraph::from_laplacian(3, path);
    const Similarity s = dense(tied(3, 0.5));
    Matrix a(9, 7.0), b(9, 7.0);
    Indices i(9, 7), j(9, 7);
    REFUSES(lapfit_graph_edges(graph.get(), 1, i.data(), j.data(), a.data()));
    REFUSES(lapfit_graph_diagonal(graph.get(), 2, a.data()));
    REFUSES(lapfit_graph_vertex_weights(graph.get(), 2, a.data()));
    REFUSES(lapfit_graph_components(graph.get(), 2, i.data()));
    REFUSES(lapfit_graph_laplacian(graph.get(), 8, a.data()));
    REFUSES(lapfit_graph_laplacian_csc(graph.get(), 4, i.data(), 6, j.data(), a.data()));
    REFUSES(lapfit_graph_fourier(graph.get(), nullptr, 3, a.data(), 8, b.data()));
    REFUSES(lapfit_graph_fourier_lowest(graph.get(), 2, nullptr, 2, a.data(), 5, b.data()));
    REFUSES(lapfit_layout(graph.get(), nullptr, 5, a.data()));
    REFUSES(lapfit_similarity_triplets(s.get(), 5, i.data(), j.data(), a.data()));
    std::int8_t signs[3] = {7, 7, 7};
    lapfit_similarity *flipped;
    REFUSES(lapfit_polarize(s.get(), false, nullptr, 2, signs, &flipped));
    CHECK(a == Matrix(9, 7.0) && b == a && i == Indices(9, 7) && j == i && signs[0] == 7);
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
