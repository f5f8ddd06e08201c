// Bad arguments to the C functions: the status, and what is and is not written.
#include "harness.hpp"

#define REFUSES(...) CHECK((__VA_ARGS__) == LAPFIT_ERROR_ARGUMENT)

static const Matrix s = tied(3, 0.5);
static const size_t index3[] = {0, 1, 2};

TEST(null_is_refused_and_a_handle_output_is_cleared) {
    const Similarity good = dense(s);
    lapfit_similarity *similarity = good.get();
    REFUSES(lapfit_similarity_from_dense(3, nullptr, 3, &similarity));
    CHECK(similarity == nullptr && std::strstr(lapfit_last_error(), "s is NULL"));
    REFUSES(lapfit_similarity_from_dense(3, s.data(), 3, nullptr));
    REFUSES(lapfit_similarity_from_triplets(3, 3, index3, nullptr, s.data(), &similarity));
    REFUSES(
        lapfit_similarity_from_samples(3, 3, nullptr, 1, 3, LAPFIT_KIND_COSINE, 0, &similarity));
    const Result graph = learn(good);
    lapfit_result *result = graph.get();
    REFUSES(lapfit_learn(nullptr, nullptr, nullptr, &result));
    CHECK(result == nullptr);
    REFUSES(lapfit_learn(good.get(), nullptr, nullptr, nullptr));
    REFUSES(lapfit_family_new(nullptr));
    REFUSES(lapfit_family_set_max_edges(nullptr, 1));
    REFUSES(lapfit_family_set_allowed(Family().get(), 1, nullptr, index3));
    REFUSES(lapfit_options_set_seed(nullptr, 1));
    REFUSES(lapfit_options_set_solver(nullptr, LAPFIT_SOLVER_QUICK));
    REFUSES(lapfit_options_set_warning(nullptr, nullptr, nullptr));
    REFUSES(lapfit_result_diagonal(graph.get(), 3, nullptr));
    REFUSES(lapfit_accumulator_merge(nullptr, nullptr));
    CHECK(lapfit_result_vertex_count(nullptr) == 0 && lapfit_result_edge_count(nullptr) == 0 &&
          lapfit_result_stop(nullptr) == -1);
    CHECK(std::isnan(lapfit_result_objective(nullptr)) &&
          std::isnan(lapfit_result_standard_error(nullptr)) &&
          std::isnan(lapfit_result_lower_bound(nullptr)) &&
          std::isnan(lapfit_result_residual(nullptr)));
    lapfit_similarity_free(nullptr), lapfit_family_free(nullptr), lapfit_options_free(nullptr);
    lapfit_result_free(nullptr), lapfit_topology_free(nullptr), lapfit_accumulator_free(nullptr);
}

TEST(sizes_are_checked_before_any_element_is_read) {
    lapfit_similarity *similarity;
    REFUSES(lapfit_similarity_from_dense(0, s.data(), 0, &similarity));
    REFUSES(lapfit_similarity_from_dense(3, s.data(), 2, &similarity));
    REFUSES(lapfit_similarity_from_dense(3, s.data(), SIZE_MAX / 2, &similarity));
    REFUSES(lapfit_similarity_from_triplets(0, 0, nullptr, nullptr, nullptr, &similarity));
    REFUSES(lapfit_similarity_from_triplets(3, SIZE_MAX, index3, index3, s.data(), &similarity));
    REFUSES(lapfit_similarity_from_samples(3, SIZE_MAX, s.data(), 1, 3, LAPFIT_KIND_COSINE, 0,
                                           &similarity));
    REFUSES(lapfit_similarity_from_samples(3, 3, s.data(), size_t(-1), 3, LAPFIT_KIND_COSINE, 0,
                                           &similarity));
    CHECK_FAILS(LIMIT, "32768", Similarity::from_dense(SIZE_MAX, s.data(), SIZE_MAX));
    CHECK_FAILS(LIMIT, "32768", Accumulator(32769));
    CHECK_FAILS(LIMIT, "67108864", Similarity::from_triplets(67108865, {}, {}, {}));
    CHECK(lapfit_similarity_from_triplets(3, (1u << 30) + 1, index3, index3, s.data(),
                                          &similarity) == LAPFIT_ERROR_LIMIT);
    CHECK_FAILS(ARGUMENT, "has 2 vertices",
                learn(dense(s), {}, Options().penalty_matrix(2, s.data(), 3)));
    CHECK_FAILS(ARGUMENT, "has 2 labels", learn(dense(s), Family().partition({0, 1})));
    CHECK_FAILS(ARGUMENT, "has 2 vertices",
                learn(dense(s), {}, Options().warm_start(learn(dense(tied(2, 0.5))))));
}

TEST(values_out_of_range_are_refused) {
    for (Kind kind : {Kind::Covariance, Kind::Correlation})
        CHECK_FAILS(ARGUMENT, "2 samples", Similarity::from_samples(3, 1, s.data(), 1, 3, kind));
    CHECK_FAILS(ARGUMENT, "no samples",
                Similarity::from_samples(3, 0, s.data(), 1, 3, Kind::Cosine));
    CHECK_FAILS(ARGUMENT, "sigma",
                Similarity::from_samples(3, 3, s.data(), 1, 3, Kind::Gaussian, 0));
    for (int unknown : {-1, 5, INT32_MAX}) {
        CHECK_FAILS(ARGUMENT, "unknown",
                    Similarity::from_samples(3, 3, s.data(), 1, 3, Kind(unknown)));
        CHECK_FAILS(ARGUMENT, "unknown", Options().method(Method(unknown)));
        CHECK_FAILS(ARGUMENT, "unknown", Options().solver(Solver(unknown)));
        CHECK_FAILS(ARGUMENT, "unknown", learn(dense(s)).diagnostic(Diagnostic(unknown)));
        REFUSES(lapfit_accumulator_add(Accumulator(3).get(), 1, s.data(), unknown, 1, 3));
    }
    for (double bad : {-1e-9, double(NAN), -double(INFINITY)})
        for (auto set : {&Options::tolerance, &Options::ridge, &Options::penalty,
                         &Options::time_limit, &Options::effort})
            CHECK_FAILS(ARGUMENT, "use", (Options().*set)(bad));
    CHECK_FAILS(ARGUMENT, "(0, 1)", Options().penalty_matrix(2, tied(2, -1).data(), 2));
    CHECK_FAILS(ARGUMENT, "max_parts", Family().max_parts(0));
    CHECK_FAILS(ARGUMENT, "components", Family().components(0));
    CHECK_FAILS(ARGUMENT, "max_parts", learn(dense(s), Family::tree()).parts());

    Options options;
    CHECK_FAILS(ARGUMENT, "ridge", options.ridge(1).ridge(-1));
    CHECK(near(learn(dense({1}), {}, options).diagonal()[0], 0.5, 1e-15));
}

TEST(a_short_buffer_gives_the_size_and_stays_untouched) {
    const Result graph = learn(dense(tied(4, 0.5)), Family::bipartite());
    const Topology topology = infer_topology(dense(tied(4, 0.5)));
    const lapfit_result *r = graph.get();
    Matrix x(20, -7), y = x;
    Indices i(20, 77), j = i;
    const auto needs = [&](const char *size, lapfit_status status) {
        return status == LAPFIT_ERROR_ARGUMENT && std::strstr(lapfit_last_error(), size) &&
               x == Matrix(20, -7) && x == y && i == Indices(20, 77) && i == j;
    };
    CHECK(graph.edge_count() == 4);
    CHECK(needs("4 are needed", lapfit_result_edges(r, 3, i.data(), j.data(), x.data())));
    CHECK(needs("4 are needed", lapfit_result_diagonal(r, 3, x.data())));
    CHECK(needs("4 are needed", lapfit_result_vertex_weights(r, 0, nullptr)));
    CHECK(needs("4 are needed", lapfit_result_components(r, 3, i.data())));
    CHECK(needs("4 are needed", lapfit_result_parts(r, 3, i.data())));
    CHECK(needs("16 are needed", lapfit_result_laplacian(r, 15, x.data())));
    CHECK(needs("12 are needed",
                lapfit_result_laplacian_csc(r, 5, i.data(), 11, j.data(), x.data())));
    CHECK(
        needs("5 are needed", lapfit_result_laplacian_csc(r, 4, i.data(), 12, j.data(), x.data())));
    CHECK(needs("16 are needed", lapfit_result_fourier(r, 4, x.data(), 15, y.data())));
    CHECK(needs("6 are needed", lapfit_topology_pairs(topology.get(), 5, i.data(), j.data())));
    CHECK(needs("9 are needed", lapfit_similarity_to_dense(dense(s).get(), 8, x.data())));
    CHECK(needs("16 are needed", lapfit_accumulator_export(Accumulator(3).get(), 15, x.data())));
    CHECK(needs("weight is NULL", lapfit_result_edges(r, 20, i.data(), j.data(), nullptr)));
}

TEST(a_batch_fills_every_slot_whatever_fails) {
    const Similarity good = dense(s), flat = dense({0});
    const lapfit_similarity *problems[] = {good.get(), flat.get(), nullptr, good.get()};
    lapfit_result *results[4];
    lapfit_status statuses[4];
    CHECK(lapfit_learn_batch(4, problems, nullptr, nullptr, results, statuses) ==
          LAPFIT_ERROR_UNBOUNDED);
    CHECK(std::strstr(lapfit_last_error(), "problem 1: vertex 0"));
    CHECK(statuses[0] == LAPFIT_OK && statuses[1] == LAPFIT_ERROR_UNBOUNDED &&
          statuses[2] == LAPFIT_ERROR_ARGUMENT && statuses[3] == LAPFIT_OK);
    CHECK(!results[1] && !results[2] &&
          Result(results[0]).laplacian() == Result(results[3]).laplacian());
    REFUSES(lapfit_learn_batch(4, nullptr, nullptr, nullptr, results, statuses));
    for (int k = 0; k < 4; k++)
        CHECK(!results[k] && statuses[k] == LAPFIT_ERROR_ARGUMENT);
    REFUSES(lapfit_learn_batch(4, problems, nullptr, nullptr, nullptr, statuses));
    REFUSES(lapfit_learn_batch(4, problems, nullptr, nullptr, results, nullptr));
    CHECK(lapfit_learn_batch(0, nullptr, nullptr, nullptr, nullptr, nullptr) == LAPFIT_OK);
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
