// The choice of a solver, and how the exact one tells of the quick one. tests/maths has its
// accuracy.
#include <set>
#include <thread>

#include "harness.hpp"

/// Weak correlations on a random graph of mean degree 10. Most pairs are edges, so a factor fills
/// in.
static Similarity network(size_t n) {
    std::mt19937 random(1);
    std::set<std::pair<size_t, size_t>> pairs;
    while (pairs.size() < 5 * n) {
        const size_t a = random() % n;
        const size_t b = random() % n;
        if (a < b)
            pairs.emplace(a, b);
    }
    Indices i(n);
    std::iota(i.begin(), i.end(), 0);
    Indices j = i;
    Matrix value(n, 1);
    for (auto [a, b] : pairs) {
        i.push_back(a);
        j.push_back(b);
        value.push_back(0.1 + 0.1 * (random() % 1000) / 1000);
    }
    return Similarity::from_triplets(n, i, j, value);
}

/// The quick solver samples the first, and the exact one would take minutes on the second.
const size_t SAMPLED = 3000, SLOW = 7000;

TEST(a_small_graph_comes_near_the_optimum_with_no_samples) {
    const size_t n = 30;
    const Similarity s = dense(covariance(n, 100, 1));
    for (Laplacian laplacian :
         {Laplacian::Generalized, Laplacian::Dominant, Laplacian::Combinatorial}) {
        const Result exact = learn(s, {}, Options().laplacian(laplacian).solver(Solver::Exact));
        const Result quick = learn(s, {}, Options().laplacian(laplacian).solver(Solver::Quick));
        CHECK(exact.stop() == Stop::Converged && exact.standard_error() == 0);
        CHECK(quick.stop() == Stop::Estimate && quick.standard_error() == 0);
        CHECK(near(quick.objective(), exact.objective(), 2e-3 * n));
    }
    CHECK(learn(s, Family::tree(), Options().solver(Solver::Quick)).stop() == Stop::Converged);
}

TEST(a_sampled_objective_has_a_standard_error) {
    const Similarity s = network(SAMPLED);
    const Result graph = learn(s, {}, Options().solver(Solver::Quick));
    CHECK(graph.stop() == Stop::Estimate && graph.standard_error() > 0 && !graph.is_optimal());
    CHECK(from_bytes<Result>(to_bytes(graph)).standard_error() == graph.standard_error());
}

TEST(the_stops_have_their_codes_and_names) {
    static_assert(int(Stop::Estimate) == LAPFIT_STOP_ESTIMATE);
    static_assert(int(Stop::InexactSolves) == LAPFIT_STOP_INEXACT_SOLVES);
    CHECK(lapfit_stop_name(LAPFIT_STOP_ESTIMATE) == std::string("estimate"));
    CHECK(lapfit_stop_name(LAPFIT_STOP_INEXACT_SOLVES) == std::string("inexact solves"));
}

TEST(a_slow_factor_warns_while_the_run_goes_on) {
    const std::thread::id caller = std::this_thread::get_id();
    std::vector<std::string> messages;
    Options options;
    options.threads(2).progress([&](double, double) { return messages.empty(); });
    options.warning([&](const std::string &message) {
        CHECK(std::this_thread::get_id() == caller);
        messages.push_back(message);
    });
    CHECK(learn(network(SLOW), {}, options).stop() == Stop::Cancelled);
    CHECK(messages.size() == 1 && messages[0].find("quick solver") != std::string::npos);

    messages.clear();
    CHECK(learn(network(100), {}, options).stop() == Stop::Converged && messages.empty());
}

TEST(an_exception_in_the_warning_ends_the_run) {
    struct Impatience {};
    const Similarity s = network(SLOW);
    Options options;
    options.warning([](const std::string &) { throw Impatience(); }).progress(nullptr);
    bool came_out = false;
    try {
        learn(s, {}, options);
    } catch (const Impatience &) {
        came_out = true;
    }
    CHECK(came_out);
}

TEST(a_factor_past_the_budget_names_the_quick_solver) {
    const Similarity s = network(SLOW);
    CHECK_FAILS(LIMIT, "quick solver", learn(s, {}, Options().memory_budget(50'000'000)));
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
