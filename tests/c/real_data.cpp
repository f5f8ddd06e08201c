// Groups, the choice of sparsity, missing values and low frequencies, through the C++ wrapper.
#include "harness.hpp"

/// The correlations of a Markov chain whose neighbours have these.
static Matrix chain(const Matrix &links) {
    return matrix(links.size() + 1, [&](size_t i, size_t j) {
        const auto first = links.begin() + std::min(i, j), last = links.begin() + std::max(i, j);
        return std::accumulate(first, last, 1.0, std::multiplies<>());
    });
}

TEST(a_least_size_moves_the_cut_from_the_weakest_link) {
    const Similarity s = dense(chain({0.1, 0.8, 0.3, 0.8, 0.8}));
    Family family;
    CHECK(learn(s, family.components(2)).components() == Indices{0, 1, 1, 1, 1, 1});
    CHECK(learn(s, family.min_component_size(2)).components() == Indices{0, 0, 0, 1, 1, 1});
    CHECK(family.contains(4, {{0, 1}, {2, 3}}) && !family.contains(4, {{0, 1}, {1, 2}}));
    CHECK_FAILS(INFEASIBLE, "2 x 4 = 8", learn(s, family.min_component_size(4)));
    CHECK(lapfit_family_set_min_component_size(nullptr, 2) == LAPFIT_ERROR_ARGUMENT);
}

TEST(selection_keeps_the_links_that_pay_and_gives_its_curve) {
    const Similarity s = dense(chain({0.6, 0.1, 0.8}));
    const Result graph = learn_select(s, 100, 0);
    CHECK(pairs_of(graph) == Pairs{{0, 1}, {2, 3}});
    const std::vector<CurvePoint> curve = graph.curve();
    const auto least = std::min_element(curve.begin(), curve.end(),
                                        [](auto a, auto b) { return a.criterion < b.criterion; });
    const double objective = 4 + std::log(0.64 * 0.36);
    CHECK(least->edges == 2 && near(least->objective, objective, 1e-12));
    CHECK(near(least->criterion, 100 * objective + 2 * std::log(100), 1e-10));
    CHECK(curve.front().edges == 0 && near(curve.front().criterion, 400, 1e-10));
    CHECK(learn_select(s, 100, 0, Family().components(1)).edge_count() == 3);

    CHECK(learn(s).curve().empty() && lapfit_result_curve_count(nullptr) == 0);
    size_t edges = 7;
    double figures[2];
    CHECK(lapfit_result_curve(graph.get(), 1, &edges, figures, figures + 1) ==
              LAPFIT_ERROR_ARGUMENT &&
          edges == 7);
    CHECK_FAILS(ARGUMENT, "samples is 0", learn_select(s, 0, 0));
}

TEST(gaps_are_left_out_and_weights_are_repeats) {
    // The vertices' mean squares are 7 and 3, and their cosine on the first two samples is 0.8.
    const double x[] = {1, 2, 4, NAN, 2, 1, NAN, 2};
    const double entry = 0.8 * std::sqrt(21);
    CHECK(
        near(Similarity::from_incomplete_samples(2, 4, x, 4, 1, {}, Kind::SecondMoment).to_dense(),
             {7, entry, entry, 3}, 1e-14));
    const Similarity weighted =
        Similarity::from_incomplete_samples(2, 4, x, 4, 1, {4, 1, 0, 0}, Kind::SecondMoment);
    CHECK(near(weighted.to_dense(), {1.6, 2, 2, 3.4}, 1e-14));
    CHECK_FAILS(ARGUMENT, "one weight", Similarity::from_incomplete_samples(2, 4, x, 4, 1, {1}));
    CHECK_FAILS(DATA, "sample 2",
                Similarity::from_incomplete_samples(2, 4, x, 4, 1, {1, 1, -1, 1}));
    CHECK_FAILS(ARGUMENT, "x", Similarity::from_incomplete_samples(2, 4, nullptr, 4, 1));
    CHECK_FAILS(DATA, "lapfit_similarity_from_incomplete_samples",
                Similarity::from_samples(2, 4, x, 4, 1));
}

TEST(the_lowest_frequencies_of_a_path_are_the_dct) {
    // Every distance is 1, and so is every weight.
    const size_t n = 400, count = 3;
    Indices i, j;
    Matrix similarity, laplacian;
    for (size_t v = 0; v < n; v++) {
        i.push_back(v), j.push_back(v), similarity.push_back(1),
            laplacian.push_back(v % (n - 1) ? 2 : 1);
        if (v > 0)
            i.push_back(v - 1), j.push_back(v), similarity.push_back(0.5), laplacian.push_back(-1);
    }
    const Result path = learn(Similarity::from_triplets(n, i, j, similarity), {},
                              Options().laplacian(Laplacian::Combinatorial));
    const double pi = std::acos(-1);
    Fourier dct;
    for (size_t k = 0; k < count; k++) {
        dct.frequencies.push_back(2 - 2 * std::cos(pi * k / n));
        for (size_t v = 0; v < n; v++)
            dct.basis.push_back(std::sqrt((k ? 2.0 : 1.0) / n) * std::cos(pi * k * (v + 0.5) / n));
    }
    for (const Fourier &lowest :
         {path.fourier_lowest(count), fourier_lowest(n, i, j, laplacian, count)})
        CHECK(near(lowest.frequencies, dct.frequencies, 1e-14) &&
              near(lowest.basis, dct.basis, 1e-10));

    CHECK(path.fourier_lowest(0).basis.empty());
    CHECK_FAILS(ARGUMENT, "400 frequencies", path.fourier_lowest(SIZE_MAX));
    CHECK(lapfit_result_fourier_lowest(path.get(), count, count, dct.frequencies.data(),
                                       count * n - 1, dct.basis.data()) == LAPFIT_ERROR_ARGUMENT);
    CHECK_FAILS(DATA, "Laplacian entry (0, 1)", fourier_lowest(2, {0}, {1}, {NAN}, 1));
}

TEST(a_pair_needs_the_least_overlap) {
    const Matrix x{1, 2, 4, NAN, NAN, 1, 3, 2};
    const auto entry = [&](std::optional<double> least) {
        return Similarity::from_incomplete_samples_with_overlap(2, 4, x.data(), 4, 1, {},
                                                                Kind::Covariance, 0, least)
            .to_dense()[1];
    };
    CHECK(entry(std::nullopt) > 0 && entry(2) > 0 && entry(3) == 0);
    CHECK_FAILS(ARGUMENT, "least overlap", entry(5));
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
