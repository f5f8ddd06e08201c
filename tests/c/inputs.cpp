// Awkward and bad data: each kind gets the optimum, or a status with a message that names the
// place.
#include "harness.hpp"

TEST(few_samples_and_indefinite_matrices_get_the_optimum) {
    const Matrix few = covariance(100, 3, 5);
    CHECK(is_optimum(learn(dense(few)), few));
    std::mt19937 random(2);
    Matrix pairwise = tied(20, 0);
    for (size_t k = 0; k < 400; k++)
        if (k / 20 < k % 20)
            pairwise[k] = pairwise[k % 20 * 20 + k / 20] = (int(random() % 190) - 95) / 100.0;
    CHECK(inverse(pairwise).empty());
    CHECK(is_optimum(learn(dense(pairwise)), pairwise));
}

TEST(units_change_only_the_scale_of_the_weights) {
    const size_t n = 12;
    const Matrix s = covariance(n, 40, 1);
    Matrix wild(n);
    for (size_t v = 0; v < n; v++)
        wild[v] = std::pow(10.0, 13.0 * (v * 5 % n) - 70);
    for (const Matrix &unit : {Matrix(n, 1e-75), Matrix(n, 1e75), wild})
        for (const Family &family : some_families(n))
            for (Method method : every_method) {
                if (unit == wild && (method == Method::Raw || method == Method::Precision))
                    continue;
                const Matrix scaled = matrix(
                    n, [&](size_t i, size_t j) { return s[i * n + j] * (unit[i] * unit[j]); });
                const Result plain = learn(dense(s), family, Options().method(method)),
                             graph = learn(dense(scaled), family, Options().method(method));
                const Matrix l = graph.laplacian();
                CHECK(pairs_of(graph) == pairs_of(plain) && graph.stop() == Stop::Converged);
                CHECK(near(
                    matrix(n, [&](size_t i, size_t j) { return l[i * n + j] * unit[i] * unit[j]; }),
                    plain.laplacian(), 1e-6));
            }
}

TEST(a_huge_mean_costs_no_digits) {
    const size_t n = 6, count = 2000;
    Matrix far = samples(n, count, 3), centred = far;
    for (size_t k = 0; k < far.size(); k++)
        far[k] += 1e9, centred[k] = far[k] - 1e9;
    const Matrix expected = Similarity::from_samples(n, count, centred.data(), 1, n).to_dense();
    CHECK(near(Similarity::from_samples(n, count, far.data(), 1, n).to_dense(), expected, 1e-12));
    Accumulator sums(n);
    for (size_t t = 0; t < count; t++)
        sums.add(1, &far[t * n], 1, n);
    CHECK(near(sums.similarity().to_dense(), expected, 1e-12));
}

TEST(rounding_is_averaged_and_one_triangle_is_mirrored) {
    CHECK(near(dense({4, 3 + 2e-6, 3 - 2e-6, 9}).to_dense(), {4, 3, 3, 9}, 1e-15));
    const Matrix s = covariance(7, 30, 4),
                 gamma = matrix(7, [](size_t i, size_t j) { return i == j ? 0 : 0.02 * (i + j); });
    const Result whole = learn(dense(s), {}, Options().penalty_matrix(7, gamma.data(), 7));
    CHECK(is_optimum(
        whole, matrix(7, [&](size_t i, size_t j) { return s[i * 7 + j] - gamma[i * 7 + j]; })));
    for (bool upper : {false, true}) {
        const auto half = [&](const Matrix &a) {
            return matrix(7, [&](size_t i, size_t j) {
                return (upper ? i <= j : i >= j) ? a[i * 7 + j] : 0;
            });
        };
        CHECK(learn(dense(half(s)), {}, Options().penalty_matrix(7, half(gamma).data(), 7))
                  .laplacian() == whole.laplacian());
    }
}

TEST(bad_entries_are_named) {
    const auto with = [](size_t at, double value) {
        Matrix s = tied(3, 0.5);
        return s[at] = value, s;
    };
    CHECK_FAILS(DATA, "(1, 2)", dense(with(5, 0.5002)));
    CHECK_FAILS(DATA, "(2, 0)", dense(with(6, NAN)));
    CHECK_FAILS(DATA, "(0, 1)", dense(with(1, -INFINITY)));
    CHECK_FAILS(DATA, "(1, 1)", learn(dense(with(4, -1))));
    CHECK(std::strstr(lapfit_last_error_one_based(), "(2, 2)"));
    CHECK_FAILS(DATA, "(0, 1)",
                Similarity::from_triplets(2, {0, 1, 0, 1}, {0, 1, 1, 0}, {1, 1, 0.5, 0.4}));
    CHECK_FAILS(DATA, "(0, 1)",
                Similarity::from_triplets(2, {0, 1, 0, 0}, {0, 1, 1, 1}, {1, 1, 0.5, 0.4}));
    CHECK_FAILS(DATA, "(1, 1)", Similarity::from_triplets(2, {0, 1, 1}, {0, 1, 1}, {1, 1, 2}));
    CHECK_FAILS(DATA, "(1, 0)", Similarity::from_triplets(2, {1}, {0}, {NAN}));
    CHECK_FAILS(DATA, "(1, 1)", learn(Similarity::from_triplets(2, {0, 1}, {0, 1}, {1, -1})));
    CHECK_FAILS(DATA, "sample 2 of vertex 1",
                Similarity::from_samples(3, 3, with(7, INFINITY).data(), 1, 3));
    CHECK_FAILS(DATA, "(1, 2)", Options().penalty_matrix(3, with(5, NAN).data(), 3));
    CHECK_FAILS(ARGUMENT, "(0, 2)", Similarity::from_triplets(2, {0}, {2}, {1}));
    CHECK_FAILS(ARGUMENT, "(1, 3)", learn(dense(tied(3, 0.5)), Family().allowed({{1, 3}})));
}

TEST(constant_and_identical_vertices_need_a_ridge) {
    const size_t n = 6, count = 50;
    Matrix flat = samples(n, count, 6), twins = flat;
    for (size_t t = 0; t < count; t++)
        flat[t * n + 4] = 0.1, twins[t * n + 5] = twins[t * n + 2];
    for (auto [x, words] : {std::pair{flat, "vertex 4"}, {twins, "vertices 2 and 5"}})
        for (Kind kind : {Kind::Covariance, Kind::Correlation}) {
            const Similarity s = Similarity::from_samples(n, count, x.data(), 1, n, kind);
            const char *place = words;
            for (const Family &family : some_families(n))
                CHECK_FAILS(UNBOUNDED, place, learn(s, family));
            CHECK(std::strstr(lapfit_last_error(), "ridge"));
            Matrix k = s.to_dense();
            for (size_t v = 0; v < n; v++)
                k[v * n + v] += 0.01;
            CHECK(is_optimum(learn(s, {}, Options().ridge(0.01)), k));
        }
    // Identical vertices that may not be joined are no obstacle.
    CHECK(learn(dense({1, 1, 0.5, 1, 1, 0.5, 0.5, 0.5, 1}), Family().allowed({{0, 2}, {1, 2}}))
              .edge_count() == 2);
}

TEST(any_laplacian_has_its_frequencies) {
    const Fourier path = fourier(3, {1, -1, 0, -1, 2, -1, 0, -1, 1});
    CHECK(near(path.frequencies, {0, 1, 3}, 1e-14) && near(path.basis[3], std::sqrt(0.5), 1e-14));
    CHECK(near(fourier(2, {1e20, -1e10, -1e10, 2}).frequencies[0], 1, 1e-14));
    CHECK_FAILS(DATA, "Laplacian is not symmetric", fourier(2, {1, -1, -2, 1}));
}

TEST(a_distance_matrix_is_recognised) {
    CHECK_FAILS(UNBOUNDED, "distance or adjacency", learn(dense({0, 2, 3, 2, 0, 1, 3, 1, 0})));
    CHECK_FAILS(UNBOUNDED, "distance or adjacency",
                learn(Similarity::from_triplets(3, {0, 1}, {1, 2}, {1, 1})));
}

TEST(degenerate_problems_give_a_valid_graph_and_a_truthful_stop) {
    for (const Matrix &s : {tied(10, 1 - 1e-8), tied(10, 0.5), tied(1, 0)})
        for (const Family &family : some_families(side(s)))
            for (Method method : every_method) {
                const Result graph = learn(dense(s), family, Options().method(method));
                CHECK(!inverse(graph.laplacian()).empty() &&
                      family.contains(side(s), pairs_of(graph)));
                CHECK(graph.stop() == (graph.residual() <= 1e-8 ? Stop::Converged : Stop::Stalled));
                CHECK(graph.residual() < 1e-4 && graph.lower_bound() <= graph.objective());
            }
    CHECK(is_optimum(learn(dense(tied(10, 0.5))), tied(10, 0.5)));
    for (const Result &graph : {learn(dense(tied(5, 0))), learn(dense(tied(5, -0.2))),
                                learn(dense(tied(5, 0.5)), Family().allowed({}))})
        CHECK(graph.laplacian() == tied(5, 0) && graph.objective() == 5 && graph.is_optimal() &&
              graph.stop() == Stop::Converged);
}

TEST(the_faintest_similarity_still_connects) {
    for (double faint : {1e-30, 1e-300}) {
        const Similarity s = dense(matrix(8, [&](size_t i, size_t j) {
            return i == j ? 1 : i / 4 == j / 4 ? 0.6 : faint;
        }));
        for (Method method : every_method) {
            CHECK(learn(s, {}, Options().method(method)).components() == Indices(8, 0));
            for (Family &family : some_families(8))
                CHECK(learn(s, family.components(1), Options().method(method)).components() ==
                      Indices(8, 0));
        }
    }
}

TEST(infeasible_families_give_the_numbers) {
    CHECK_FAILS(INFEASIBLE, "connecting 30 vertices takes 29 edges; max_edges is 5",
                learn(dense(tied(30, 0.5)), Family::sparse_connected(5)));
    CHECK_FAILS(INFEASIBLE, "the positive similarities form 3 components; 1 was asked for",
                learn(dense(tied(3, 0)), Family::tree()));
    CHECK_FAILS(INFEASIBLE, "4", learn(dense(tied(3, 0.5)), Family().components(4)));
    CHECK_FAILS(INFEASIBLE, "max_degree is 1",
                learn(dense(tied(4, 0.5)), Family().max_degree(1).components(1)));
    CHECK_FAILS(INFEASIBLE, "found",
                learn(dense(tied(4, 0.5)),
                      Family().max_degree(2).components(1).allowed({{0, 1}, {0, 2}, {0, 3}})));
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
