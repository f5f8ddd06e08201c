// Filter banks through the C and C++ interfaces. tests/maths has their mathematics.
#include "harness.hpp"

using Integers = std::vector<int32_t>;

static Integers random_bytes(size_t count) {
    std::mt19937 random(1);
    Integers values(count);
    for (int32_t &value : values)
        value = int32_t(random() % 256);
    return values;
}

/// Whether two banks agree in every bit that a decoder relies on.
static bool are_identical(const FilterBank &a, const FilterBank &b) {
    const Integers integers = random_bytes(a.vertex_count());
    const Matrix reals(integers.begin(), integers.end());
    return a.bands() == b.bands() && a.synthesis_norms() == b.synthesis_norms() &&
           a.analyze(reals) == b.analyze(reals) &&
           a.analyze_integers(integers) == b.analyze_integers(integers);
}

TEST(a_decoder_rebuilds_a_bank_from_its_graphs) {
    const Matrix signals = samples(36, 11, 1);
    for (const Similarity &s : {dense(covariance(36, 99, 1)), sparse(36, grid8(6))}) {
        const FilterBank bank = FilterBank::learn(s, 3, 2, {}, Options().effort(0.1));
        CHECK(bank.level_count() == 3 && bank.order() == 2 && bank.stop() == Stop::Converged);
        const FilterBank decoder = FilterBank::from_graphs(
            36, {bank.level_graph(1), bank.level_graph(2), bank.level_graph(3)}, 2);
        CHECK(decoder.bands() == bank.bands() &&
              near(decoder.synthesize(bank.analyze(signals)), signals, 1e-12));
    }
}

TEST(the_bank_on_one_edge_is_haars) {
    const double root = std::sqrt(0.5);
    const FilterBank given = FilterBank::from_graphs(2, {{{{0, 1, 3.0}}, {}}}, 1);
    const FilterBank learned = FilterBank::learn(dense(tied(2, 0.5)), 4, 1, {}, {}, Loops::LeftOut);
    for (const FilterBank *bank : {&given, &learned}) {
        CHECK(near(bank->analyze({3, 5}), {8 * root, 2 * root}, 1e-14) &&
              bank->bands() == Indices{0, 1});
        CHECK(near(bank->synthesis_norms(), {1, 1}, 1e-14));
    }
    const Filters filters = given.filters();
    CHECK(near(filters.analysis, {2 * root, root, -root}, 1e-14) &&
          near(filters.synthesis, {2 * root, -root, 0}, 1e-14));
    CHECK(near(filters.lifting_steps, {-1, 0.5}, 1e-14) && near(filters.high_gain, root, 1e-14));
}

TEST(bad_input_is_named) {
    const Similarity s = dense(tied(3, 0.5));
    CHECK_FAILS(ARGUMENT, "1 to 6", FilterBank::learn(s, 2, 0));
    CHECK_FAILS(ARGUMENT, "1 to 6", FilterBank::learn(s, 2, 7));
    CHECK_FAILS(ARGUMENT, "levels is 0", FilterBank::learn(s, 0, 1));
    CHECK_FAILS(ARGUMENT, "bipartite", FilterBank::learn(s, 2, 1, Family().max_parts(1)));
    CHECK_FAILS(ARGUMENT, "bipartite", FilterBank::learn(s, 2, 1, Family().partition({0, 1, 2})));
    CHECK_FAILS(ARGUMENT, "level 1: edge 0", FilterBank::from_graphs(2, {{{{0, 2, 1.0}}, {}}}, 1));

    const FilterBank bank = FilterBank::learn(s, SIZE_MAX, 1, Family().max_parts(3));
    CHECK_FAILS(DATA, "value 1 of signal 1", bank.analyze({1, 2, 3, 4, NAN, 6}));
    CHECK_FAILS(ARGUMENT, "no level 0", bank.level_graph(0));
    const Matrix signal = {1, 2, 3};
    Matrix out = {7, 7, 7};
    CHECK(lapfit_filter_bank_analyze(bank.get(), 1, signal.data(), 2, out.data()) ==
          LAPFIT_ERROR_ARGUMENT);
    CHECK(lapfit_filter_bank_synthesize(bank.get(), SIZE_MAX, signal.data(), 3, out.data()) ==
          LAPFIT_ERROR_ARGUMENT);
    CHECK(lapfit_filter_bank_analyze(nullptr, 1, signal.data(), 3, out.data()) ==
          LAPFIT_ERROR_ARGUMENT);
    CHECK(lapfit_filter_bank_analyze(bank.get(), 0, nullptr, 0, nullptr) == LAPFIT_OK &&
          out == Matrix{7, 7, 7});
    CHECK(lapfit_filter_bank_level_count(nullptr) == 0 && lapfit_filter_bank_stop(nullptr) == -1);
    lapfit_filter_bank_free(nullptr);
}

TEST(no_time_at_all_gives_a_bank_that_reconstructs) {
    const FilterBank bank =
        FilterBank::learn(sparse(400, grid8(20)), 4, 3, {}, Options().time_limit(0));
    const Matrix signals = samples(400, 2, 1);
    CHECK(bank.stop() == Stop::TimeLimit &&
          near(bank.synthesize(bank.analyze(signals)), signals, 1e-10));
}

TEST(a_bank_on_a_graph_reconstructs_integers_exactly) {
    const WeightedGraph graph = weighted_grid(6);
    const Integers colours = random_bytes(3 * 36);
    for (size_t order = 1; order <= 6; order++) {
        const FilterBank bank = filter_bank_on(graph, 3, order);
        CHECK(bank.level_count() == 3 && bank.order() == order && bank.stop() == Stop::Converged);
        const Integers coefficients = bank.analyze_integers(colours);
        CHECK(coefficients != colours && bank.synthesize_integers(coefficients) == colours);
    }
    const FilterBank learned = FilterBank::learn(sparse(36, grid8(6)), 2, 2);
    CHECK(learned.synthesize_integers(learned.analyze_integers(colours)) == colours);
}

TEST(every_form_of_a_graph_gives_the_same_bank) {
    const Result learned = learn(sparse(36, grid8(6)));
    const FilterBank bank = filter_bank_on(learned, SIZE_MAX, 2);
    const WeightedGraph without_loops = WeightedGraph::from_edges(36, learned.edges());
    CHECK(are_identical(bank, filter_bank_on(without_loops, 99, 2, 1, Options().threads(2))));
    CHECK(are_identical(bank, filter_bank_on(learned.laplacian(), 99, 2)));
    CHECK(are_identical(bank, filter_bank_on(learned.sparse_laplacian(), 99, 2)));

    std::vector<LevelGraph> levels;
    for (size_t level = 1; level <= bank.level_count(); level++)
        levels.push_back(bank.level_graph(level));
    CHECK(are_identical(bank, FilterBank::from_graphs(36, levels, 2)));
    CHECK(are_identical(bank, from_bytes<FilterBank>(to_bytes(bank))));
}

TEST(the_integers_on_one_edge_are_the_mean_and_the_difference) {
    const FilterBank haar = FilterBank::from_graphs(2, {{{{0, 1, 3.0}}, {}}}, 1);
    CHECK(haar.analyze_integers({100, 104, INT32_MAX, INT32_MAX}) ==
          Integers{102, 4, INT32_MAX, 0});
    CHECK(haar.synthesize_integers({102, 4, INT32_MIN, 0}) ==
          Integers{100, 104, INT32_MIN, INT32_MIN});
    CHECK_FAILS(DATA, "32", haar.analyze_integers({INT32_MIN, INT32_MAX}));
    CHECK_FAILS(DATA, "32", haar.synthesize_integers({INT32_MAX, INT32_MAX}));
    CHECK_FAILS(ARGUMENT, "not whole", haar.analyze_integers({1, 2, 3}));
    CHECK_FAILS(ARGUMENT, "not whole", haar.synthesize_integers({1}));
}

TEST(bad_arguments_for_a_bank_on_a_graph_are_named) {
    const WeightedGraph graph = weighted_grid(2);
    CHECK_FAILS(ARGUMENT, "levels is 0", filter_bank_on(graph, 0, 1));
    for (size_t order : {size_t(0), size_t(7), SIZE_MAX})
        CHECK_FAILS(ARGUMENT, "1 to 6", filter_bank_on(graph, 1, order));
    for (size_t version : {size_t(0), size_t(2), SIZE_MAX})
        CHECK_FAILS(ARGUMENT, "version", filter_bank_on(graph, 1, 1, version));

    lapfit_filter_bank *handle = nullptr;
    CHECK(lapfit_filter_bank_on(graph.get(), 9, 1, 1, nullptr, &handle) == LAPFIT_OK);
    const FilterBank with_no_options(handle);
    CHECK(are_identical(with_no_options, filter_bank_on(graph, 9, 1)));
    CHECK(lapfit_filter_bank_on(nullptr, 9, 1, 1, nullptr, &handle) == LAPFIT_ERROR_ARGUMENT);
    CHECK(handle == nullptr && std::strstr(lapfit_last_error(), "graph is NULL"));
    CHECK(lapfit_filter_bank_on(graph.get(), 9, 1, 1, nullptr, nullptr) == LAPFIT_ERROR_ARGUMENT);
}

TEST(an_integer_call_that_fails_writes_nothing) {
    const FilterBank haar = FilterBank::from_graphs(2, {{{{0, 1, 1.0}}, {}}}, 1);
    // The first signal is sound, and the second overflows in either direction.
    const Integers in = {1, 2, INT32_MIN, INT32_MAX};
    for (auto call :
         {lapfit_filter_bank_analyze_integers, lapfit_filter_bank_synthesize_integers}) {
        Integers out(4, 7);
        const auto refuses = [&](const char *words, lapfit_status status) {
            return status == LAPFIT_ERROR_ARGUMENT && std::strstr(lapfit_last_error(), words);
        };
        CHECK(refuses("bank is NULL", call(nullptr, 1, in.data(), 4, out.data())));
        CHECK(refuses("is NULL", call(haar.get(), 1, nullptr, 4, out.data())));
        CHECK(refuses("is NULL", call(haar.get(), 1, in.data(), 4, nullptr)));
        CHECK(refuses("2 are needed", call(haar.get(), 1, in.data(), 1, out.data())));
        for (size_t count : {SIZE_MAX, SIZE_MAX / 2 + 1, SIZE_MAX / 8})
            CHECK(call(haar.get(), count, in.data(), 4, out.data()) == LAPFIT_ERROR_ARGUMENT);
        CHECK(call(haar.get(), 2, in.data(), 4, out.data()) == LAPFIT_ERROR_DATA);
        CHECK(std::strstr(lapfit_last_error(), "signal 1"));
        CHECK(call(haar.get(), 0, nullptr, 0, nullptr) == LAPFIT_OK);
        CHECK(out == Integers(4, 7));

        Integers in_place = in;
        CHECK(call(haar.get(), 2, in_place.data(), 4, in_place.data()) == LAPFIT_ERROR_DATA);
        CHECK(in_place == in);
    }
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
