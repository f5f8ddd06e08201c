// From a graph argument to a handle. A handle remembers its factors, so the last ones are kept for
// as long as the same argument comes back, and a loop over frames pays for a factor once.
#pragma once
#include "packing.hpp"

/// All that an argument holds: its sparse Laplacian, and its class and its loops if it has them.
struct GraphKey {
    std::vector<mwIndex> starts, rows;
    std::vector<double> entries, class_and_loops;

    /// From a cell array as take_graph.m makes it.
    explicit GraphKey(const mxArray *argument) : class_and_loops(values(cell(argument, 1))) {
        const mxArray *l = cell(argument, 0);
        expect(mxIsSparse(l) && mxGetM(l) == mxGetN(l));
        starts.assign(mxGetJc(l), mxGetJc(l) + mxGetN(l) + 1);
        rows.assign(mxGetIr(l), mxGetIr(l) + starts.back());
        entries.assign(reals(l), reals(l) + starts.back());
    }

    bool operator==(const GraphKey &other) const {
        return starts == other.starts && rows == other.rows && entries == other.entries &&
               class_and_loops == other.class_and_loops;
    }
};

/// A response may call the toolbox and so displace a graph that is in use, which is why they are
/// shared.
using SharedGraph = std::shared_ptr<const lapfit::WeightedGraph>;

/// The most recently used comes last.
inline std::vector<std::pair<GraphKey, SharedGraph>> kept_graphs;

inline void forget_graphs() {
    kept_graphs.clear();
}

inline lapfit::WeightedGraph build_graph(const mxArray *laplacian,
                                         const std::vector<double> &class_and_loops) {
    const size_t n = mxGetN(laplacian);
    const Triplets entries(laplacian);
    auto graph =
        lapfit::WeightedGraph::from_laplacian_triplets(n, entries.i, entries.j, entries.value);
    if (class_and_loops.empty())
        return graph;

    // The matrix is sound, but tells neither the class nor loops that are lost in its diagonal.
    std::vector<double> diagonal(n);
    for (size_t k = 0; k < entries.value.size(); k++)
        if (entries.i[k] == entries.j[k])
            diagonal[entries.i[k]] = entries.value[k];
    Packer packer;
    packer.whole(std::uint64_t(class_and_loops[0]), 1);
    packer.whole(n, 4);
    packer.edges(graph.edges());
    for (double entry : diagonal)
        packer.real(entry);
    for (size_t k = 1; k < class_and_loops.size(); k++)
        packer.real(class_and_loops[k]);
    return unpack<lapfit::WeightedGraph>(packer.sealed(LAPFIT_SAVED_GRAPH));
}

inline SharedGraph read_graph(const mxArray *argument) {
    // Enough for two graphs that take turns, such as those of luma and chroma.
    const size_t most_kept = 2;
    GraphKey key(argument);
    const auto found = std::find_if(kept_graphs.begin(), kept_graphs.end(),
                                    [&](const auto &kept) { return kept.first == key; });
    if (found != kept_graphs.end()) {
        std::rotate(found, found + 1, kept_graphs.end());
        return kept_graphs.back().second;
    }
    const SharedGraph graph = std::make_shared<lapfit::WeightedGraph>(
        build_graph(cell(argument, 0), key.class_and_loops));
    if (kept_graphs.size() == most_kept)
        kept_graphs.erase(kept_graphs.begin());
    kept_graphs.emplace_back(std::move(key), graph);
    return graph;
}
