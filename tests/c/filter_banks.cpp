// Filter banks through the C and C++ interfaces. tests/maths has their mathematics.
#include "harness.hpp"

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

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
