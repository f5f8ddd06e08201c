// An allocator that runs out at any point takes no call down. Unlike a limit on the address space,
// this also works under an emulator, where faer's products take another path. glibc only.
#include <malloc.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness.hpp"

static size_t bytes_held = 0, bytes_allowed = SIZE_MAX;

/// docs/errors.md leaves smaller requests out of the promise.
static bool is_refused(size_t bytes) {
    return bytes >= (256 << 10) && (bytes > bytes_allowed || bytes_held > bytes_allowed - bytes);
}

static void *counted(void *block) {
    bytes_held += malloc_usable_size(block);
    return block;
}

// These stand in front of the C library's, for the library under test too. Only one thread runs.
extern "C" {
void *__libc_memalign(size_t, size_t);
void __libc_free(void *);

void *aligned_alloc(size_t alignment, size_t bytes) noexcept {
    return is_refused(bytes) ? nullptr : counted(__libc_memalign(alignment, bytes));
}
int posix_memalign(void **block, size_t alignment, size_t bytes) noexcept {
    return (*block = aligned_alloc(alignment, bytes)) ? 0 : ENOMEM;
}
void *malloc(size_t bytes) noexcept {
    return aligned_alloc(16, bytes);
}
void *calloc(size_t count, size_t bytes) noexcept {
    void *block = aligned_alloc(16, count * bytes);
    return block ? std::memset(block, 0, count * bytes) : nullptr;
}
void free(void *block) noexcept {
    bytes_held -= malloc_usable_size(block);
    __libc_free(block);
}
void *realloc(void *old, size_t bytes) noexcept {
    void *block = aligned_alloc(16, bytes);
    if (block && old) {
        std::memcpy(block, old, std::min(bytes, malloc_usable_size(old)));
        free(old);
    }
    return block;
}
}

/// Makes the call in a child with ever more memory until it succeeds, and counts its refusals.
template <class Call> static int refusals_before_success(Call call) {
    size_t spare = 0;
    for (int refusals = 0;; refusals++, spare += (256 << 10) + spare / 16) {
        std::fflush(stdout);
        if (fork() == 0) {
            bytes_allowed = bytes_held + spare;
            _exit(call());
        }
        int status = -1;
        wait(&status);
        if (status == 0 || !CHECK(WIFEXITED(status) && WEXITSTATUS(status) == LAPFIT_ERROR_LIMIT))
            return refusals;
    }
}

TEST(products_of_samples) {
    const size_t n = 400, count = 512;
    const Matrix x = samples(n, count, 1);
    // The thread's first product checks for a buffer of its own, which would hide what later ones
    // need.
    covariance(2, 2, 1);
    for (double weight : {1.0, 2.0}) {
        const Matrix weights(count, weight);
        CHECK(refusals_before_success([&] {
                  lapfit_similarity *s;
                  return lapfit_similarity_from_incomplete_samples(
                      n, count, x.data(), 1, n, weight == 1 ? nullptr : weights.data(),
                      LAPFIT_KIND_COVARIANCE, 0, &s);
              }) > 0);
    }
}

TEST(a_fourier_basis) {
    const size_t n = 300;
    const Result graph = learn(dense(covariance(n, 400, 1)), Family::tree());
    Matrix frequencies(n), basis(n * n);
    CHECK(refusals_before_success([&] {
              return lapfit_result_fourier(graph.get(), n, frequencies.data(), n * n, basis.data());
          }) > 0);
}

TEST(groups_a_selection_and_low_frequencies) {
    const size_t n = 2500, count = 5;
    const Similarity s = sparse(n, grid8(50));
    Family groups = Family::tree();
    groups.components(3).min_component_size(500);
    Options options;
    options.threads(1).method(Method::Normalized);
    lapfit_result *result;
    CHECK(refusals_before_success(
              [&] { return lapfit_learn(s.get(), groups.get(), options.get(), &result); }) > 0);
    const Family forests = std::move(Family().acyclic());
    CHECK(refusals_before_success([&] {
              return lapfit_learn_select(s.get(), forests.get(), options.get(), 20, 0, &result);
          }) > 0);
    const Result graph = learn(s, Family::tree());
    Matrix frequencies(count), basis(count * n);
    CHECK(refusals_before_success([&] {
              return lapfit_result_fourier_lowest(graph.get(), count, count, frequencies.data(),
                                                  count * n, basis.data());
          }) > 0);
}

TEST(a_bank_on_a_graph_and_its_integers) {
    // With this many vertices, even an array of 4 bytes for each is large enough to be refused.
    const size_t n = 70000;
    std::vector<Edge> path;
    for (size_t v = 1; v < n; v++)
        path.push_back({v - 1, v, 1});
    const WeightedGraph graph = WeightedGraph::from_edges(n, path);
    Options options;
    options.threads(1);
    CHECK(refusals_before_success([&] {
              lapfit_filter_bank *bank;
              return lapfit_filter_bank_on(graph.get(), 2, 1, 1, options.get(), &bank);
          }) > 0);
    const FilterBank bank = filter_bank_on(graph, 2, 1, 1, options);
    std::vector<int32_t> values(3 * n, 1);
    for (auto call : {lapfit_filter_bank_analyze_integers, lapfit_filter_bank_synthesize_integers})
        CHECK(refusals_before_success([&] {
                  return call(bank.get(), 3, values.data(), values.size(), values.data());
              }) > 0);
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
