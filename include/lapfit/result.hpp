// Learned graphs and topologies, and their measures. Include <lapfit.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef LAPFIT_RESULT_HPP
#define LAPFIT_RESULT_HPP

#include "similarity.hpp"

namespace lapfit {

enum class Laplacian : std::int32_t { Generalized, Dominant, Combinatorial };
enum class Stop : std::int32_t {
    Converged,
    Stalled,
    IterationLimit,
    TimeLimit,
    Cancelled,
    MemoryLimit,
    Estimate,
    InexactSolves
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
class Options;
struct Fourier {
    std::vector<double> frequencies, basis;
};
struct CurvePoint {
    std::size_t edges;
    double objective, criterion;
};
/// In nats. No member of the family on the same pairs has less than the bound.
struct Divergence {
    double value, lower_bound;
};

namespace detail {

/// Calls `function(count, capacity, frequencies, capacity, basis)`. A count past n is its to
/// refuse.
template <class Function>
Fourier fetch_lowest(std::size_t n, std::size_t count, Function function) {
    const std::size_t room = count <= n ? count : 0;
    Fourier f{std::vector<double>(room), std::vector<double>(room * n)};
    check(function(count, room, f.frequencies.data(), room * n, f.basis.data()));
    return f;
}

/// Edges as the three arrays that the C interface takes.
struct EdgeColumns {
    Indices i, j;
    std::vector<double> weight;
    void append(const std::vector<Edge> &edges) {
        for (const Edge &edge : edges) {
            i.push_back(edge.i);
            j.push_back(edge.j);
            weight.push_back(edge.weight);
        }
    }
};

/// Calls a function that fills the three buffers of a list of edges.
template <class Function, class Handle>
std::vector<Edge> fetch_edges(Function function, Handle *handle, std::size_t count) {
    Indices i(count), j(count);
    std::vector<double> weight(count);
    check(function(handle, count, i.data(), j.data(), weight.data()));
    std::vector<Edge> edges(count);
    for (std::size_t k = 0; k < count; ++k)
        edges[k] = {i[k], j[k], weight[k]};
    return edges;
}

/// Calls a function that fills the three buffers of a sparse Laplacian.
template <class Function, class Handle>
SparseColumns fetch_columns(Function function, Handle *handle, std::size_t n,
                            std::size_t edge_count) {
    const std::size_t size = n + 2 * edge_count;
    SparseColumns l{Indices(n + 1), Indices(size), std::vector<double>(size)};
    check(function(handle, n + 1, l.starts.data(), size, l.rows.data(), l.values.data()));
    return l;
}

} // namespace detail

class Result : public detail::Owner<lapfit_result, lapfit_result_free> {
public:
    using Owner::Owner;
    std::size_t vertex_count() const { return lapfit_result_vertex_count(get()); }
    std::size_t edge_count() const { return lapfit_result_edge_count(get()); }
    double objective() const { return lapfit_result_objective(get()); }
    /// Of the objective. It is 0 unless the quick solver estimated that from samples.
    double standard_error() const { return lapfit_result_standard_error(get()); }
    double log_det() const { return lapfit_result_log_det(get()); }
    double lower_bound() const { return lapfit_result_lower_bound(get()); }
    bool is_optimal() const { return lapfit_result_is_optimal(get()); }
    double residual() const { return lapfit_result_residual(get()); }
    Laplacian laplacian_class() const { return Laplacian(lapfit_result_class(get())); }
    Stop stop() const { return Stop(lapfit_result_stop(get())); }
    std::size_t iterations() const { return lapfit_result_iterations(get()); }
    double diagnostic(Diagnostic which) const {
        return detail::ask<double>(lapfit_result_diagnostic, get(), std::int32_t(which));
    }

    std::vector<Edge> edges() const {
        return detail::fetch_edges(lapfit_result_edges, get(), edge_count());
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
        return detail::fetch_columns(lapfit_result_laplacian_csc, get(), vertex_count(),
                                     edge_count());
    }
    Fourier fourier() const {
        const std::size_t n = vertex_count();
        Fourier f{std::vector<double>(n), std::vector<double>(n * n)};
        detail::check(lapfit_result_fourier(get(), n, f.frequencies.data(), n * n, f.basis.data()));
        return f;
    }
    /// The first `count` frequencies and vectors, with no n x n matrix.
    Fourier fourier_lowest(std::size_t count) const {
        return detail::fetch_lowest(vertex_count(), count, [&](auto... rest) {
            return lapfit_result_fourier_lowest(get(), rest...);
        });
    }
    /// Those two under the limits of the options. A call that is stopped throws.
    Fourier fourier_with(const Options &options) const;
    Fourier fourier_lowest_with(std::size_t count, const Options &options) const;
    /// What `learn_select` tried; empty for any other result.
    std::vector<CurvePoint> curve() const {
        const std::size_t count = lapfit_result_curve_count(get());
        Indices edge_counts(count);
        std::vector<double> objectives(count), criteria(count);
        detail::check(lapfit_result_curve(get(), count, edge_counts.data(), objectives.data(),
                                          criteria.data()));
        std::vector<CurvePoint> points(count);
        for (std::size_t k = 0; k < count; ++k)
            points[k] = {edge_counts[k], objectives[k], criteria[k]};
        return points;
    }
    /// From the given graph, if this comes from `approximate`.
    std::optional<Divergence> divergence() const {
        if (!lapfit_result_has_divergence(get()))
            return std::nullopt;
        Divergence divergence{};
        detail::check(lapfit_result_divergence(get(), &divergence.value, &divergence.lower_bound));
        return divergence;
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
        return detail::fetch_pairs(lapfit_topology_pairs, get(), lapfit_topology_pair_count(get()));
    }
};

inline double partition_f_score(const Indices &labels, const Indices &reference) {
    detail::require(labels.size() == reference.size(),
                    "the partitions differ in length; give both one label a vertex");
    return detail::ask<double>(lapfit_partition_f_score, labels.size(), labels.data(),
                               reference.data());
}

} // namespace lapfit
#endif
