// lapfit for C++17: move-only owners of the handles in lapfit.h, which documents each operation.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A failure throws lapfit::Error. An exception from a callback ends the call and is thrown again
// from it.
#ifndef LAPFIT_HPP
#define LAPFIT_HPP

#include "lapfit.h"
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace lapfit {

using Indices = std::vector<std::size_t>;
using Pairs = std::vector<std::pair<std::size_t, std::size_t>>;

enum class Kind : std::int32_t { SecondMoment, Covariance, Cosine, Correlation, Gaussian };
enum class Method : std::int32_t { Refined, Normalized, Raw, Precision };
enum class Stop : std::int32_t {
    Converged,
    Stalled,
    IterationLimit,
    TimeLimit,
    Cancelled,
    MemoryLimit
};
enum class Diagnostic : std::int32_t {
    ScoreKept,
    ScoreRemoved,
    ApproximationError,
    Theorem4Bound,
    Proposition4Bound
};

struct Edge {
    std::size_t i, j;
    double weight;
};
struct SparseColumns {
    Indices starts, rows;
    std::vector<double> values;
};
struct Fourier {
    std::vector<double> frequencies, basis;
};
/// A member of a caller's own family: edge k is i[k] < j[k].
struct EdgeSet {
    std::size_t n, count;
    const std::size_t *i, *j;
};

class Error : public std::runtime_error {
public:
    Error(lapfit_status status, const std::string &message)
        : std::runtime_error(message), status_(status) {}
    lapfit_status status() const noexcept { return status_; }

private:
    lapfit_status status_;
};

namespace detail {

/// What a callback threw. Callbacks run on the caller's thread, and no exception may cross the
/// library.
inline thread_local std::exception_ptr thrown;

template <class Call> bool shielded(Call call) noexcept {
    try {
        return !thrown && call();
    } catch (...) {
        thrown = std::current_exception();
        return false;
    }
}

inline void check(lapfit_status status) {
    if (thrown)
        std::rethrow_exception(std::exchange(thrown, nullptr));
    if (status != LAPFIT_OK)
        throw Error(status, lapfit_last_error());
}

inline void require(bool condition, const char *message) {
    if (!condition)
        throw Error(LAPFIT_ERROR_ARGUMENT, message);
}

inline void require_square(std::size_t n, const std::vector<double> &matrix) {
    require(n == 0 || (matrix.size() / n == n && matrix.size() % n == 0),
            "the matrix is not n x n; pass n * n values");
}

template <class Handle, void (*Free)(Handle *)> class Owner {
public:
    using handle_type = Handle;
    /// Takes over a handle from the C interface.
    explicit Owner(Handle *handle) noexcept : handle_(handle) {}
    /// Lends the handle. Throws if this was moved from.
    Handle *get() const {
        require(handle_ != nullptr, "the object was moved from; assign to it before using it");
        return handle_.get();
    }

private:
    struct Deleter {
        void operator()(Handle *handle) const noexcept { Free(handle); }
    };
    std::unique_ptr<Handle, Deleter> handle_;
};

/// Calls a function whose last argument takes a new handle.
template <class T, class Function, class... Arguments>
T make(Function function, Arguments... arguments) {
    typename T::handle_type *handle = nullptr;
    const lapfit_status status = function(arguments..., &handle);
    T owner(handle);
    check(status);
    return owner;
}

/// Calls a function whose last argument takes one value.
template <class T, class Function, class... Arguments>
T ask(Function function, Arguments... arguments) {
    T value{};
    check(function(arguments..., &value));
    return value;
}

/// Calls a function that fills a buffer.
template <class T, class Function, class Handle>
std::vector<T> fetch(Function function, Handle *handle, std::size_t size) {
    std::vector<T> values(size);
    check(function(handle, size, values.data()));
    return values;
}

struct Ends {
    Indices i, j;
    explicit Ends(const Pairs &pairs) {
        for (const auto &pair : pairs) {
            i.push_back(pair.first);
            j.push_back(pair.second);
        }
    }
};

template <class T> constexpr std::int32_t sample_type() {
    if constexpr (std::is_same_v<T, double>)
        return LAPFIT_TYPE_DOUBLE;
    else if constexpr (std::is_same_v<T, float>)
        return LAPFIT_TYPE_FLOAT;
    else if constexpr (std::is_same_v<T, std::int16_t>)
        return LAPFIT_TYPE_INT16;
    else if constexpr (std::is_same_v<T, std::uint8_t>)
        return LAPFIT_TYPE_UINT8;
    else if constexpr (std::is_same_v<T, std::uint16_t>)
        return LAPFIT_TYPE_UINT16;
    else
        static_assert(sizeof(T) == 0, "samples are double, float, int16_t, uint8_t or uint16_t");
}

} // namespace detail

class Similarity : public detail::Owner<lapfit_similarity, lapfit_similarity_free> {
public:
    using Owner::Owner;
    static Similarity from_dense(std::size_t n, const double *s, std::size_t stride) {
        return detail::make<Similarity>(lapfit_similarity_from_dense, n, s, stride);
    }
    static Similarity from_dense(std::size_t n, const std::vector<double> &s) {
        detail::require_square(n, s);
        return from_dense(n, s.data(), n);
    }
    static Similarity from_triplets(std::size_t n, const Indices &i, const Indices &j,
                                    const std::vector<double> &value) {
        detail::require(i.size() == value.size() && j.size() == value.size(),
                        "i, j and value differ in length; make them equal");
        return detail::make<Similarity>(lapfit_similarity_from_triplets, n, value.size(), i.data(),
                                        j.data(), value.data());
    }
    static Similarity from_samples(std::size_t n, std::size_t samples, const double *x,
                                   std::size_t vertex_stride, std::size_t sample_stride,
                                   Kind kind = Kind::Covariance, double sigma = 0) {
        return detail::make<Similarity>(lapfit_similarity_from_samples, n, samples, x,
                                        vertex_stride, sample_stride, std::int32_t(kind), sigma);
    }
    std::size_t vertex_count() const { return lapfit_similarity_vertex_count(get()); }
    std::vector<double> to_dense() const {
        return detail::fetch<double>(lapfit_similarity_to_dense, get(),
                                     vertex_count() * vertex_count());
    }
};

class Accumulator : public detail::Owner<lapfit_accumulator, lapfit_accumulator_free> {
public:
    using Owner::Owner;
    explicit Accumulator(std::size_t n)
        : Accumulator(detail::make<Accumulator>(lapfit_accumulator_new, n)) {}
    static Accumulator from_state(const std::vector<double> &state) {
        return detail::make<Accumulator>(lapfit_accumulator_import, state.size(), state.data());
    }
    template <class T>
    void add(std::size_t samples, const T *x, std::size_t vertex_stride,
             std::size_t sample_stride) {
        detail::check(lapfit_accumulator_add(get(), samples, x, detail::sample_type<T>(),
                                             vertex_stride, sample_stride));
    }
    template <class T>
    void add_blocks(std::size_t blocks, const T *pixels, std::size_t width, std::size_t height,
                    std::size_t x_stride, std::size_t y_stride, std::size_t block_stride) {
        detail::check(lapfit_accumulator_add_blocks(get(), blocks, pixels, detail::sample_type<T>(),
                                                    width, height, x_stride, y_stride,
                                                    block_stride));
    }
    void merge(const Accumulator &other) {
        detail::check(lapfit_accumulator_merge(get(), other.get()));
    }
    std::size_t vertex_count() const { return lapfit_accumulator_vertex_count(get()); }
    std::uint64_t sample_count() const { return lapfit_accumulator_sample_count(get()); }
    std::vector<double> state() const {
        return detail::fetch<double>(lapfit_accumulator_export, get(),
                                     lapfit_accumulator_state_size(get()));
    }
    Similarity similarity(Kind kind = Kind::Covariance, double sigma = 0) const {
        return detail::make<Similarity>(lapfit_accumulator_similarity, get(), std::int32_t(kind),
                                        sigma);
    }
};

/// The setters chain: `Family::bipartite().max_degree(3)` can be passed to `learn` as it stands.
class Family : public detail::Owner<lapfit_family, lapfit_family_free> {
public:
    using EdgeTest = std::function<bool(const EdgeSet &edges, std::size_t i, std::size_t j)>;
    using Owner::Owner;
    Family() : Family(detail::make<Family>(lapfit_family_new)) {}
    static Family tree() { return detail::make<Family>(lapfit_family_new_tree); }
    static Family bipartite() { return detail::make<Family>(lapfit_family_new_bipartite); }
    static Family sparse_connected(std::size_t edges) {
        return detail::make<Family>(lapfit_family_new_sparse_connected, edges);
    }

    Family &acyclic(bool acyclic = true) { return set(lapfit_family_set_acyclic(get(), acyclic)); }
    Family &max_edges(std::size_t edges) { return set(lapfit_family_set_max_edges(get(), edges)); }
    Family &max_degree(std::size_t degree) {
        return set(lapfit_family_set_max_degree(get(), degree));
    }
    Family &max_parts(std::size_t parts) { return set(lapfit_family_set_max_parts(get(), parts)); }
    Family &components(std::size_t components) {
        return set(lapfit_family_set_components(get(), components));
    }
    Family &partition(const Indices &labels) {
        return set(lapfit_family_set_partition(get(), labels.size(), labels.data()));
    }
    Family &allowed(const Pairs &pairs) {
        const detail::Ends ends(pairs);
        return set(lapfit_family_set_allowed(get(), pairs.size(), ends.i.data(), ends.j.data()));
    }
    /// An empty function removes the test.
    Family &edge_test(EdgeTest test) {
        auto held = std::make_unique<EdgeTest>(std::move(test));
        const lapfit_edge_test relay = [](void *user, std::size_t n, std::size_t count,
                                          const std::size_t *i, const std::size_t *j,
                                          std::size_t new_i, std::size_t new_j) {
            return detail::shielded([&] {
                return (*static_cast<EdgeTest *>(user))({n, count, i, j}, new_i, new_j);
            });
        };
        set(lapfit_family_set_edge_test(get(), *held ? relay : nullptr, held.get()));
        test_ = std::move(held);
        return *this;
    }
    bool contains(std::size_t n, const Pairs &edges) const {
        const detail::Ends ends(edges);
        return detail::ask<bool>(lapfit_family_contains, get(), n, edges.size(), ends.i.data(),
                                 ends.j.data());
    }

private:
    Family &set(lapfit_status status) {
        detail::check(status);
        return *this;
    }
    std::unique_ptr<EdgeTest> test_;
};

class Result : public detail::Owner<lapfit_result, lapfit_result_free> {
public:
    using Owner::Owner;
    std::size_t vertex_count() const { return lapfit_result_vertex_count(get()); }
    std::size_t edge_count() const { return lapfit_result_edge_count(get()); }
    double objective() const { return lapfit_result_objective(get()); }
    double lower_bound() const { return lapfit_result_lower_bound(get()); }
    bool is_optimal() const { return lapfit_result_is_optimal(get()); }
    double residual() const { return lapfit_result_residual(get()); }
    Stop stop() const { return Stop(lapfit_result_stop(get())); }
    std::size_t iterations() const { return lapfit_result_iterations(get()); }
    double diagnostic(Diagnostic which) const {
        return detail::ask<double>(lapfit_result_diagnostic, get(), std::int32_t(which));
    }

    std::vector<Edge> edges() const {
        Indices i(edge_count()), j(i.size());
        std::vector<double> weight(i.size());
        detail::check(lapfit_result_edges(get(), i.size(), i.data(), j.data(), weight.data()));
        std::vector<Edge> edges(i.size());
        for (std::size_t k = 0; k < i.size(); ++k)
            edges[k] = {i[k], j[k], weight[k]};
        return edges;
    }
    std::vector<double> diagonal() const {
        return detail::fetch<double>(lapfit_result_diagonal, get(), vertex_count());
    }
    std::vector<double> vertex_weights() const {
        return detail::fetch<double>(lapfit_result_vertex_weights, get(), vertex_count());
    }
    Indices components() const {
        return detail::fetch<std::size_t>(lapfit_result_components, get(), vertex_count());
    }
    Indices parts() const {
        return detail::fetch<std::size_t>(lapfit_result_parts, get(), vertex_count());
    }
    std::vector<double> laplacian() const {
        return detail::fetch<double>(lapfit_result_laplacian, get(),
                                     vertex_count() * vertex_count());
    }
    SparseColumns sparse_laplacian() const {
        const std::size_t n = vertex_count(), size = n + 2 * edge_count();
        SparseColumns l{Indices(n + 1), Indices(size), std::vector<double>(size)};
        detail::check(lapfit_result_laplacian_csc(get(), n + 1, l.starts.data(), size,
                                                  l.rows.data(), l.values.data()));
        return l;
    }
    Fourier fourier() const {
        const std::size_t n = vertex_count();
        Fourier f{std::vector<double>(n), std::vector<double>(n * n)};
        detail::check(lapfit_result_fourier(get(), n, f.frequencies.data(), n * n, f.basis.data()));
        return f;
    }

    double edge_f_score(const Pairs &reference) const {
        const detail::Ends ends(reference);
        return detail::ask<double>(lapfit_result_edge_f_score, get(), reference.size(),
                                   ends.i.data(), ends.j.data());
    }
    double relative_error(const std::vector<double> &reference) const {
        detail::require_square(vertex_count(), reference);
        return detail::ask<double>(lapfit_result_relative_error, get(), vertex_count(),
                                   reference.data(), vertex_count());
    }
    double objective_on(const Similarity &other) const {
        return detail::ask<double>(lapfit_result_objective_on, get(), other.get());
    }
};

class Topology : public detail::Owner<lapfit_topology, lapfit_topology_free> {
public:
    using Owner::Owner;
    std::size_t vertex_count() const { return lapfit_topology_vertex_count(get()); }
    Stop stop() const { return Stop(lapfit_topology_stop(get())); }
    double diagnostic(Diagnostic which) const {
        return detail::ask<double>(lapfit_topology_diagnostic, get(), std::int32_t(which));
    }
    Indices components() const {
        return detail::fetch<std::size_t>(lapfit_topology_components, get(), vertex_count());
    }
    Indices parts() const {
        return detail::fetch<std::size_t>(lapfit_topology_parts, get(), vertex_count());
    }
    Pairs pairs() const {
        Indices i(lapfit_topology_pair_count(get())), j(i.size());
        detail::check(lapfit_topology_pairs(get(), i.size(), i.data(), j.data()));
        Pairs pairs(i.size());
        for (std::size_t k = 0; k < i.size(); ++k)
            pairs[k] = {i[k], j[k]};
        return pairs;
    }
};

/// The setters chain, as those of Family do.
class Options : public detail::Owner<lapfit_options, lapfit_options_free> {
public:
    using Progress = std::function<bool(double objective, double residual)>;
    using Owner::Owner;
    Options() : Options(detail::make<Options>(lapfit_options_new)) {}

    Options &method(Method method) {
        return set(lapfit_options_set_method(get(), std::int32_t(method)));
    }
    Options &tolerance(double residual) {
        return set(lapfit_options_set_tolerance(get(), residual));
    }
    Options &max_iterations(std::size_t iterations) {
        return set(lapfit_options_set_max_iterations(get(), iterations));
    }
    Options &effort(double effort) { return set(lapfit_options_set_effort(get(), effort)); }
    Options &threads(std::size_t threads) {
        return set(lapfit_options_set_threads(get(), threads));
    }
    Options &seed(std::uint64_t seed) { return set(lapfit_options_set_seed(get(), seed)); }
    Options &ridge(double ridge) { return set(lapfit_options_set_ridge(get(), ridge)); }
    Options &penalty(double gamma) { return set(lapfit_options_set_penalty(get(), gamma)); }
    Options &time_limit(double seconds) {
        return set(lapfit_options_set_time_limit(get(), seconds));
    }
    Options &memory_budget(std::size_t bytes) {
        return set(lapfit_options_set_memory_budget(get(), bytes));
    }
    Options &warm_start(const Result &result) {
        return set(lapfit_options_set_warm_start(get(), result.get()));
    }
    Options &cold_start() { return set(lapfit_options_set_warm_start(get(), nullptr)); }
    Options &penalty_matrix(std::size_t n, const double *gamma, std::size_t stride) {
        return set(lapfit_options_set_penalty_matrix(get(), n, gamma, stride));
    }
    Options &warm_start(std::size_t n, const Indices &i, const Indices &j,
                        const std::vector<double> &weight) {
        detail::require(i.size() == weight.size() && j.size() == weight.size(),
                        "i, j and weight differ in length; make them equal");
        return set(lapfit_options_set_warm_start_edges(get(), n, weight.size(), i.data(), j.data(),
                                                       weight.data()));
    }
    /// An empty function removes the callback.
    Options &progress(Progress progress) {
        auto held = std::make_unique<Progress>(std::move(progress));
        const lapfit_progress relay = [](void *user, double objective, double residual) {
            return detail::shielded(
                [&] { return (*static_cast<Progress *>(user))(objective, residual); });
        };
        set(lapfit_options_set_progress(get(), *held ? relay : nullptr, held.get()));
        progress_ = std::move(held);
        return *this;
    }

private:
    Options &set(lapfit_status status) {
        detail::check(status);
        return *this;
    }
    std::unique_ptr<Progress> progress_;
};

inline std::string version() {
    return lapfit_version();
}
inline std::string backend() {
    return lapfit_backend();
}

/// One problem of a batch or a path. It has a result if its status is LAPFIT_OK. The first failure
/// has a message.
struct Outcome {
    lapfit_status status = LAPFIT_OK;
    std::optional<Result> result;
    std::string message;
};

namespace detail {

template <class Call> std::vector<Outcome> each(std::size_t count, Call call) {
    std::vector<lapfit_result *> results(count);
    std::vector<lapfit_status> statuses(count);
    std::vector<Outcome> outcomes(count);
    const lapfit_status status = call(results.data(), statuses.data());
    for (std::size_t k = 0; k < count; ++k) {
        outcomes[k].status = statuses[k];
        if (results[k])
            outcomes[k].result.emplace(results[k]);
    }
    check(count == 0 ? status : LAPFIT_OK);
    for (Outcome &outcome : outcomes) {
        if (outcome.status == LAPFIT_OK)
            continue;
        outcome.message = lapfit_last_error();
        break;
    }
    return outcomes;
}

} // namespace detail

inline Result learn(const Similarity &similarity, const Family &family = {},
                    const Options &options = {}) {
    return detail::make<Result>(lapfit_learn, similarity.get(), family.get(), options.get());
}

/// One failure loses no other result, so a problem's failure is in its outcome and is not thrown.
inline std::vector<Outcome> learn_batch(const std::vector<Similarity> &similarities,
                                        const Family &family = {}, const Options &options = {}) {
    std::vector<const lapfit_similarity *> handles;
    for (const Similarity &similarity : similarities)
        handles.push_back(similarity.get());
    return detail::each(handles.size(), [&](lapfit_result **results, lapfit_status *statuses) {
        return lapfit_learn_batch(handles.size(), handles.data(), family.get(), options.get(),
                                  results, statuses);
    });
}

inline std::vector<Outcome> learn_path(const Similarity &similarity,
                                       const std::vector<double> &penalties,
                                       const Family &family = {}, const Options &options = {}) {
    return detail::each(penalties.size(), [&](lapfit_result **results, lapfit_status *statuses) {
        return lapfit_learn_path(similarity.get(), family.get(), options.get(), penalties.size(),
                                 penalties.data(), results, statuses);
    });
}

inline Topology infer_topology(const Similarity &similarity, const Family &family = {},
                               const Options &options = {}) {
    return detail::make<Topology>(lapfit_infer_topology, similarity.get(), family.get(),
                                  options.get());
}

inline Result fit_weights(const Similarity &similarity, const Pairs &pairs,
                          const Options &options = {}) {
    const detail::Ends ends(pairs);
    return detail::make<Result>(lapfit_fit_weights, similarity.get(), pairs.size(), ends.i.data(),
                                ends.j.data(), options.get());
}

inline Fourier fourier(std::size_t n, const std::vector<double> &laplacian) {
    detail::require_square(n, laplacian);
    Fourier f{std::vector<double>(n), std::vector<double>(n * n)};
    detail::check(
        lapfit_fourier(n, laplacian.data(), n, n, f.frequencies.data(), n * n, f.basis.data()));
    return f;
}

inline double partition_f_score(const Indices &labels, const Indices &reference) {
    detail::require(labels.size() == reference.size(),
                    "the partitions differ in length; give both one label a vertex");
    return detail::ask<double>(lapfit_partition_f_score, labels.size(), labels.data(),
                               reference.data());
}

} // namespace lapfit
#endif
