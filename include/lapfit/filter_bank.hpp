// Filter banks on bipartite graphs. Include <lapfit.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef LAPFIT_FILTER_BANK_HPP
#define LAPFIT_FILTER_BANK_HPP

#include "family.hpp"
#include "options.hpp"
#include "weighted_graph.hpp"

namespace lapfit {

/// With the loops left out, a constant signal has no high band.
enum class Loops { Kept, LeftOut };

/// The graph of one level. An empty diagonal leaves the loops out.
struct LevelGraph {
    std::vector<Edge> edges;
    std::vector<double> diagonal;
};

/// The low-pass filters in rising powers of the frequency, and the same analysis as lifting steps.
struct Filters {
    std::vector<double> analysis, synthesis, lifting_steps;
    double low_gain, high_gain;
};

class FilterBank : public detail::Owner<lapfit_filter_bank, lapfit_filter_bank_free> {
public:
    using Owner::Owner;

    static FilterBank learn(const Similarity &similarity, std::size_t levels, std::size_t order,
                            const Family &family = {}, const Options &options = {},
                            Loops loops = Loops::Kept) {
        const auto function = loops == Loops::Kept ? lapfit_filter_bank_learn
                                                   : lapfit_filter_bank_learn_without_loops;
        return detail::make<FilterBank>(function, similarity.get(), family.get(), options.get(),
                                        levels, order);
    }
    static FilterBank from_graphs(std::size_t n, const std::vector<LevelGraph> &graphs,
                                  std::size_t order, const Options &options = {}) {
        Indices counts;
        detail::EdgeColumns edges;
        std::vector<double> diagonals;
        for (const LevelGraph &graph : graphs) {
            detail::require(
                graph.diagonal.size() == (graphs[0].diagonal.empty() ? 0 : n),
                "a diagonal does not fit; give every level n entries, or give none any");
            counts.push_back(graph.edges.size());
            edges.append(graph.edges);
            diagonals.insert(diagonals.end(), graph.diagonal.begin(), graph.diagonal.end());
        }
        return detail::make<FilterBank>(
            lapfit_filter_bank_from_graphs, n, counts.size(), counts.data(), edges.i.data(),
            edges.j.data(), edges.weight.data(), detail::or_null(diagonals), order, options.get());
    }

    std::size_t vertex_count() const { return lapfit_filter_bank_vertex_count(get()); }
    std::size_t level_count() const { return lapfit_filter_bank_level_count(get()); }
    std::size_t order() const { return lapfit_filter_bank_order(get()); }
    Stop stop() const { return Stop(lapfit_filter_bank_stop(get())); }
    Indices bands() const {
        return detail::fetch<std::size_t>(lapfit_filter_bank_bands, get(), vertex_count());
    }
    /// Levels count from 1.
    LevelGraph level_graph(std::size_t level) const {
        const auto of_level = [level](auto function) {
            return [=](const lapfit_filter_bank *bank, auto... buffers) {
                return function(bank, level, buffers...);
            };
        };
        return {
            detail::fetch_edges(of_level(lapfit_filter_bank_edges), get(),
                                lapfit_filter_bank_edge_count(get(), level)),
            detail::fetch<double>(of_level(lapfit_filter_bank_diagonal), get(), vertex_count())};
    }
    Filters filters() const {
        const std::size_t steps = 2 * order();
        std::vector<double> h(steps + 1), g(steps + 1);
        detail::check(lapfit_filter_bank_filters(get(), h.size(), h.data(), g.data()));
        const auto lifting = detail::fetch<double>(lapfit_filter_bank_lifting, get(), steps + 2);
        return {h, g, {lifting.begin(), lifting.end() - 2}, lifting[steps], lifting[steps + 1]};
    }
    std::vector<double> synthesis_norms() const {
        return detail::fetch<double>(lapfit_filter_bank_synthesis_norms, get(), vertex_count());
    }

    std::vector<double> analyze(std::vector<double> signals) const {
        return detail::apply_to_signals(lapfit_filter_bank_analyze, get(), vertex_count(),
                                        std::move(signals));
    }
    std::vector<double> synthesize(std::vector<double> coefficients) const {
        return detail::apply_to_signals(lapfit_filter_bank_synthesize, get(), vertex_count(),
                                        std::move(coefficients));
    }

    /// For lossless coding: `analyze` with each lifting step rounded, and without the gains. It
    /// throws if a value would leave 32 bits.
    std::vector<std::int32_t> analyze_integers(std::vector<std::int32_t> signals) const {
        return detail::apply_to_signals(lapfit_filter_bank_analyze_integers, get(), vertex_count(),
                                        std::move(signals));
    }
    /// The exact inverse of `analyze_integers`.
    std::vector<std::int32_t> synthesize_integers(std::vector<std::int32_t> coefficients) const {
        return detail::apply_to_signals(lapfit_filter_bank_synthesize_integers, get(),
                                        vertex_count(), std::move(coefficients));
    }
};

/// A bank of at most so many levels, straight from a graph's edges. The same edges and `version`
/// give the same bits everywhere, so a decoder can build it again. The default version is 1 in
/// every release. A call that is stopped throws.
inline FilterBank filter_bank_on(const GraphArgument &graph, std::size_t levels, std::size_t order,
                                 std::size_t version = 1, const Options &options = {}) {
    return detail::make<FilterBank>(lapfit_filter_bank_on, graph.get(), levels, order, version,
                                    options.get());
}

} // namespace lapfit
#endif
