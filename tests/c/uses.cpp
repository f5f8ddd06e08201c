// A graph at work, through the C and C++ interfaces. tests/maths has the mathematics.
#include "harness.hpp"

#define REFUSES(...) CHECK((__VA_ARGS__) == LAPFIT_ERROR_ARGUMENT)

// A path with weights 1 and 3.
static const Matrix path = {1, -1, 0, -1, 4, -3, 0, -3, 3};

/// A symmetric matrix times each signal.
static Matrix times(const Matrix &a, const Matrix &signals) {
    const size_t n = side(a);
    Matrix product(signals.size());
    for (size_t k = 0; k < product.size(); k++)
        for (size_t v = 0; v < n; v++)
            product[k] += a[k % n * n + v] * signals[k / n * n + v];
    return product;
}

TEST(gaps_get_the_weighted_mean_of_their_neighbours) {
    const Matrix signals = {0, NAN, 4, NAN, 5, NAN};
    const auto [filled, variances] = interpolate_with_variances(path, signals);
    CHECK(near(filled, {0, 3, 4, 5, 5, 5}, 1e-14) && interpolate(path, signals) == filled);
    CHECK(near(variances, {0, 0.25, 0, 1, 0, 1.0 / 3}, 1e-14));
    CHECK(interpolate(path, {}).empty());
    CHECK_FAILS(DATA, "vertex 0", interpolate(path, {NAN, NAN, NAN}));
    CHECK_FAILS(ARGUMENT, "not whole", interpolate(path, {1, 2}));
}

TEST(every_form_of_a_graph_denoises_as_the_dense_inverse_does) {
    const Result result = learn(dense(covariance(9, 50, 1)));
    const Matrix l = result.laplacian(), signals = samples(9, 4, 2);
    const auto shifted = [&](size_t i, size_t j) { return (i == j) + 0.5 * l[i * 9 + j]; };
    const Matrix expected = times(inverse(matrix(9, shifted)), signals);
    CHECK(near(denoise(result, signals, 0.5), expected, 1e-12));
    CHECK(near(denoise(WeightedGraph::from_result(result), signals, 0.5), expected, 1e-12));
    CHECK(near(denoise(l, signals, 0.5), expected, 1e-12));
    CHECK(near(denoise(result.sparse_laplacian(), signals, 0.5), expected, 1e-12));
    CHECK(near(filter(
                   result, signals, [](double f) { return 1 / (1 + 0.5 * f); }, 1e-10),
               expected, 1e-8));
    CHECK(denoise(result, signals) == denoise(result, signals, 1));
}

TEST(a_result_keeps_its_factor_from_one_frame_to_the_next) {
    // The budget has room for a frame, and not for making the factor.
    const size_t n = 20 * 20;
    const Result result = learn(sparse(n, grid8(20)), Family::tree());
    const Matrix frame = samples(n, 1, 1);
    Options lean;
    lean.memory_budget(4 * n * sizeof(double));
    CHECK_FAILS(LIMIT, "budget", denoise(result, frame, 1, lean));
    const Matrix first = denoise(result, frame);
    CHECK(denoise(result, frame, 1, lean) == first);
}

TEST(what_a_response_throws_comes_out_of_the_call) {
    const Matrix signal = {1, 2, 4};
    const auto thrower = [](double) -> double { throw Error(77, "mine"); };
    CHECK(fails(77, "mine", [&] { filter(path, signal, thrower); }));
    CHECK_FAILS(DATA, "frequency", filter(path, signal, [](double) { return NAN; }));
    CHECK_FAILS(ARGUMENT, "empty", filter(path, signal, nullptr));
    CHECK(near(filter(path, signal, [](double f) { return f; }), times(path, signal), 1e-4));
}

TEST(the_first_sensor_of_a_star_is_its_hub) {
    const auto star = WeightedGraph::from_edges(4, {{0, 2, 1.0}, {1, 2, 0.1}, {3, 2, 1.0}});
    CHECK(choose_sensors(star, 2) == Indices{2, 1} && choose_sensors(star, 0).empty());
    CHECK_FAILS(ARGUMENT, "4", choose_sensors(star, 5));
    CHECK_FAILS(ARGUMENT, "4", choose_sensors(star, SIZE_MAX));
}

TEST(null_and_short_buffers_are_refused_and_nothing_is_written) {
    const auto owner = WeightedGraph::from_laplacian(3, path);
    const lapfit_graph *graph = owner.get();
    const double x[] = {1, 2, 3};
    const lapfit_response gives_up = [](void *, size_t, const double *, double *) { return false; };
    const lapfit_response passes = [](void *, size_t count, const double *, double *gains) {
        std::fill_n(gains, count, 1.0);
        return true;
    };
    Matrix out(3, 7.0), variances(3, 7.0);
    Indices vertices(2, 7);
    REFUSES(lapfit_interpolate(nullptr, 1, x, nullptr, 3, out.data(), nullptr));
    REFUSES(lapfit_interpolate(graph, 1, nullptr, nullptr, 3, out.data(), nullptr));
    REFUSES(lapfit_interpolate(graph, 1, x, nullptr, 3, nullptr, variances.data()));
    REFUSES(lapfit_interpolate(graph, 1, x, nullptr, 2, out.data(), variances.data()));
    REFUSES(lapfit_interpolate(graph, SIZE_MAX, x, nullptr, 3, out.data(), nullptr));
    REFUSES(lapfit_denoise(nullptr, 1, x, 1, nullptr, 3, out.data()));
    REFUSES(lapfit_denoise(graph, 1, nullptr, 1, nullptr, 3, out.data()));
    REFUSES(lapfit_denoise(graph, 1, x, -1, nullptr, 3, out.data()));
    REFUSES(lapfit_denoise(graph, 1, x, 1, nullptr, 2, out.data()));
    REFUSES(lapfit_filter(nullptr, 1, x, passes, nullptr, 1e-6, nullptr, 3, out.data()));
    REFUSES(lapfit_filter(graph, 1, x, nullptr, nullptr, 1e-6, nullptr, 3, out.data()));
    REFUSES(lapfit_filter(graph, 1, x, gives_up, nullptr, 1e-6, nullptr, 3, out.data()));
    REFUSES(lapfit_filter(graph, 1, x, passes, nullptr, NAN, nullptr, 3, out.data()));
    REFUSES(lapfit_filter(graph, 1, x, passes, nullptr, 1e-6, nullptr, 2, out.data()));
    REFUSES(lapfit_choose_sensors(nullptr, 2, nullptr, 2, vertices.data()));
    REFUSES(lapfit_choose_sensors(graph, 2, nullptr, 2, nullptr));
    REFUSES(lapfit_choose_sensors(graph, 2, nullptr, 1, vertices.data()));
    CHECK(out == Matrix(3, 7.0) && variances == out && vertices == Indices(2, 7));
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
