// Living in a host process: its threads, forks, small stacks and scarce memory. Linux only.
#include <dlfcn.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <climits>
#include <fstream>
#include <thread>

#include "harness.hpp"

static std::atomic<int> threads_started;
static std::atomic<int> threads_allowed{INT_MAX};

// Stands in front of the C library's, for the library under test too.
extern "C" int pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                              void *(*start)(void *), void *argument) noexcept {
    static const auto real =
        reinterpret_cast<decltype(&pthread_create)>(dlsym(RTLD_NEXT, "pthread_create"));
    if (threads_started >= threads_allowed)
        return EAGAIN;
    threads_started++;
    return real(thread, attributes, start, argument);
}

/// Whether the checks pass in a forked child, which must neither die nor hang.
template <class Checks> static bool in_child(Checks checks) {
    std::fflush(stdout);
    const pid_t child = fork();
    if (child == 0) {
        alarm(300), failures = 0;
        checks();
        std::fflush(stdout), _exit(failures > 0);
    }
    int status = -1;
    return waitpid(child, &status, 0) == child && status == 0;
}

static void cap_address_space(size_t bytes) {
    const rlimit limit = {bytes, bytes};
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
}

static size_t address_space() {
    size_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    return pages * size_t(getpagesize());
}

static std::vector<Similarity> batch() {
    std::vector<Similarity> problems;
    for (unsigned seed = 0; seed < 30; seed++)
        problems.push_back(dense(covariance(40, 100, seed)));
    return problems;
}

static Matrix objectives(const std::vector<Outcome> &outcomes) {
    Matrix values;
    for (const Outcome &outcome : outcomes)
        values.push_back(outcome.result.value().objective());
    return values;
}

/// Makes the call under ever wider caps on memory until it succeeds, and counts its refusals.
template <class Call> static int refusals_before_success(Call call) {
    int *status = static_cast<int *>(
        mmap(nullptr, sizeof(int), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0));
    int refusals = 0;
    *status = LAPFIT_ERROR_LIMIT;
    for (size_t spare = 2 << 20; *status != LAPFIT_OK && spare < size_t(8) << 30;
         spare += spare / 2) {
        const bool lived = in_child([&] {
            cap_address_space(address_space() + spare);
            *status = call();
        });
        if (!CHECK(lived && (*status == LAPFIT_OK || *status == LAPFIT_ERROR_LIMIT)))
            std::printf("with %zu bytes to spare\n", spare);
        refusals += *status != LAPFIT_OK;
    }
    CHECK(*status == LAPFIT_OK);
    munmap(status, sizeof(int));
    return refusals;
}

// These three come first, as the heaps that ended threads leave behind would hold all that they
// need.
TEST(no_cap_on_memory_takes_a_transform_down) {
    for (int32_t form : {LAPFIT_FORM_SEPARABLE, LAPFIT_FORM_GRAPH}) {
        const size_t side = form == LAPFIT_FORM_GRAPH ? 12 : 64;
        const size_t count = 8'000'000 / (side * side);
        // The blocks overlap in this, so that only the library's copy is large.
        const Matrix pixels = samples(side * side + count, 1, 1);
        CHECK(refusals_before_success([&] {
                  lapfit_blocks *blocks;
                  lapfit_transform *set[2];
                  lapfit_status status = lapfit_blocks_new(side, side, &blocks);
                  if (status == LAPFIT_OK)
                      status = lapfit_blocks_add(blocks, count, pixels.data(), LAPFIT_TYPE_DOUBLE,
                                                 side, 1, 1);
                  if (status == LAPFIT_OK)
                      status =
                          lapfit_transform_learn_set(blocks, form, 1, nullptr, nullptr, 2, set);
                  if (status == LAPFIT_OK)
                      status = lapfit_transform_learn(blocks, form, nullptr, nullptr, set);
                  return status;
              }) > 0);
    }
}

TEST(no_cap_on_memory_takes_a_filter_bank_down) {
    for (const Similarity &s : {dense(covariance(600, 900, 1)), sparse(19600, grid8(140))}) {
        Options options;
        options.threads(2).tolerance(0.5).effort(0.05);
        Matrix signals = samples(s.vertex_count(), 9, 1);
        CHECK(refusals_before_success([&] {
                  lapfit_filter_bank *bank;
                  const lapfit_status status =
                      lapfit_filter_bank_learn(s.get(), nullptr, options.get(), 5, 2, &bank);
                  if (status != LAPFIT_OK)
                      return status;
                  if (lapfit_filter_bank_stop(bank) == LAPFIT_STOP_MEMORY_LIMIT)
                      return lapfit_status(LAPFIT_ERROR_LIMIT);
                  return lapfit_filter_bank_analyze(bank, 9, signals.data(), signals.size(),
                                                    signals.data());
              }) > 0);
    }
}

TEST(no_cap_on_memory_takes_a_bank_on_a_graph_down) {
    const WeightedGraph graph = weighted_grid(200);
    Options options;
    options.threads(2);
    std::vector<int32_t> values(9 * graph.vertex_count(), 1);
    CHECK(refusals_before_success([&] {
              lapfit_filter_bank *bank;
              lapfit_status status =
                  lapfit_filter_bank_on(graph.get(), 99, 2, 1, options.get(), &bank);
              for (auto call :
                   {lapfit_filter_bank_analyze_integers, lapfit_filter_bank_synthesize_integers})
                  if (status == LAPFIT_OK)
                      status = call(bank, 9, values.data(), values.size(), values.data());
              return status;
          }) > 0);
}

TEST(many_threads_learn_from_shared_handles) {
    const Similarity s = dense(covariance(30, 100, 1));
    const Family family = Family::bipartite();
    const Options options;
    const Matrix expected = learn(s, family, options).laplacian();
    std::atomic<size_t> agreed{0};
    std::vector<std::thread> threads;
    for (size_t t = 0; t < 8; t++)
        threads.emplace_back([&, t] {
            const bool starts_clean = *lapfit_last_error() == 0;
            lapfit_options_set_method(Options().get(), int32_t(100 + t));
            for (int round = 0; round < 5; round++)
                agreed += learn(s, family, options).laplacian() == expected;
            agreed +=
                starts_clean && std::strstr(lapfit_last_error(), std::to_string(100 + t).c_str());
        });
    for (std::thread &thread : threads)
        thread.join();
    CHECK(agreed == 8 * 6);
}

TEST(threads_start_only_when_allowed_and_worthwhile) {
    const std::vector<Similarity> problems = batch();
    const Similarity large = sparse(10000, grid8(100));
    threads_started = 0;
    const Matrix expected = objectives(learn_batch(problems, {}, Options().threads(1)));
    const Matrix alone = learn(large, {}, Options().threads(1).tolerance(1e-3)).diagonal();
    learn(problems[0], Family::bipartite(), Options().threads(8));
    CHECK(threads_started == 0);
    CHECK(objectives(learn_batch(problems, {}, Options().threads(3))) == expected &&
          threads_started == 2);
    CHECK(learn(large, {}, Options().threads(2).tolerance(1e-3)).diagonal() == alone &&
          threads_started == 3);
    threads_allowed = 0;
    CHECK(objectives(learn_batch(problems, {}, Options().threads(3))) == expected);
    threads_allowed = INT_MAX;
}

TEST(as_many_threads_start_as_fit) {
    const std::vector<Similarity> problems = batch();
    const Matrix expected = objectives(learn_batch(problems, {}, Options().threads(1)));
    for (size_t gibibytes : {1, 4}) {
        CHECK(in_child([&] {
            cap_address_space(address_space() + (gibibytes << 30));
            threads_started = 0;
            CHECK(objectives(learn_batch(problems, {}, Options().threads(32))) == expected);
            CHECK(gibibytes == 4 ? threads_started == 31
                                 : threads_started > 4 && threads_started < 31);
        }));
    }
}

TEST(a_small_problem_needs_little_address_space) {
    CHECK(in_child([] {
        // A new thread, as this one already has its buffer for matrix products.
        std::thread([] {
            const Matrix x = samples(30, 100, 1);
            cap_address_space(address_space() + (16 << 20));
            CHECK(learn(Similarity::from_samples(30, 100, x.data(), 1, 30)).stop() ==
                  Stop::Converged);
        }).join();
    }));
}

TEST(an_atexit_handler_can_learn) {
    static const auto everything = [] {
        const Result graph = learn(dense(tied(22, 0.5)));
        Matrix figures =
            objectives(learn_batch(batch(), Family::bipartite(), Options().threads(2).effort(0.1)));
        figures.push_back(graph.objective());
        figures.push_back(learn(dense(covariance(200, 300, 1))).fourier().frequencies[0]);
        return figures;
    };
    CHECK(in_child([] {
        static const Matrix *expected = new Matrix(everything());
        std::atexit([] { _exit(everything() != *expected); });
        std::exit(1);
    }));
}

TEST(a_forked_child_learns_after_the_parent_used_threads) {
    const std::vector<Similarity> problems = batch();
    const auto run = [&] { return objectives(learn_batch(problems, {}, Options().threads(4))); };
    const Matrix expected = run();
    CHECK(in_child([&] { CHECK(run() == expected); }));
}

TEST(a_small_stack_is_enough) {
    const auto work = [](void *) -> void * {
        const size_t n = 100000;
        Pairs pairs;
        for (size_t v = 1; v < n; v++)
            pairs.emplace_back(v - 1, v);
        for (const Family &family : some_families(n))
            CHECK(learn(sparse(n, pairs), family).edge_count() == n - 1);
        pairs.emplace_back(0, n - 1);
        CHECK(learn(sparse(n, pairs), {}, Options().threads(1)).stop() == Stop::Converged);
        CHECK(learn(dense(covariance(300, 400, 1)), Family::bipartite(),
                    Options().threads(1).effort(0.1))
                  .fourier()
                  .frequencies[0] > 0);
        const Indices bands = filter_bank_on(weighted_grid(200), 99, 2).bands();
        CHECK(std::count(bands.begin(), bands.end(), 0) == 1);
        return nullptr;
    };
    pthread_t thread;
    pthread_attr_t attributes;
    CHECK(pthread_attr_init(&attributes) == 0 &&
          pthread_attr_setstacksize(&attributes, 256 << 10) == 0);
    CHECK(pthread_create(&thread, &attributes, work, nullptr) == 0 &&
          pthread_join(thread, nullptr) == 0);
}

TEST(huge_problems_are_refused_under_a_cap_of_4_gib) {
    CHECK(in_child([] {
        // A random graph has no small separator, so its factor fills in.
        const size_t n = 150000;
        std::mt19937 random(1);
        Pairs pairs;
        for (size_t k = 0; k < 3 * n; k++)
            pairs.emplace_back(std::minmax({k / 3, size_t(random() % n)}));
        std::sort(pairs.begin(), pairs.end());
        pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
        pairs.erase(std::remove_if(pairs.begin(), pairs.end(),
                                   [](auto pair) { return pair.first == pair.second; }),
                    pairs.end());
        const Similarity expander = sparse(n, pairs);
        const Matrix x = samples(60000, 2, 1);
        cap_address_space(size_t(4) << 30);
        CHECK_FAILS(LIMIT, "past the limit",
                    Similarity::from_samples(60000, 2, x.data(), 1, 60000));
        CHECK_FAILS(LIMIT, "out of memory", Similarity::from_samples(30000, 2, x.data(), 1, 30000));
        CHECK_FAILS(LIMIT, "factor", learn(expander));
        CHECK(learn(expander, Family().acyclic()).edge_count() > n - 100);
    }));
}

TEST(no_cap_on_memory_takes_the_process_down) {
    const Similarity problems[] = {dense(covariance(400, 500, 1)), sparse(19600, grid8(140))};
    Options options;
    options.threads(2).max_iterations(3).tolerance(0.5).effort(0);
    int refusals = 0;
    for (const Similarity &s : problems)
        for (const Family &family : some_families(s.vertex_count()))
            refusals += refusals_before_success([&] {
                lapfit_result *result;
                return lapfit_learn(s.get(), family.get(), options.get(), &result);
            });
    CHECK(refusals > 0);
}

TEST(a_memory_budget_is_kept) {
    const Similarity s = sparse(2500, grid8(50));
    CHECK_FAILS(LIMIT, "budget", learn(s, {}, Options().memory_budget(1 << 20)));
    CHECK(learn(s, {}, Options().memory_budget(32 << 20)).diagonal() == learn(s).diagonal());
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
