// The gateway's commands that make a weighted graph or put one to work. In MATLAB it is a plain
// struct.
#pragma once
#include "graph_argument.hpp"
#include "graphs.hpp"

inline mxArray *write_graph(const lapfit::WeightedGraph &graph) {
    return structure({{"laplacian", sparse_matrix(graph.sparse_laplacian())},
                      {"loops", matrix(graph.vertex_weights(), graph.vertex_count(), 1)},
                      {"class", class_name(graph.laplacian_class())},
                      {"components", labels(graph.components())}});
}

/// (graph)
inline void weighted_graph(const mxArray *in[], mxArray *out[]) {
    out[0] = write_graph(*read_graph(in[0]));
}

/// (sparse W)
inline void graph_from_adjacency(const mxArray *in[], mxArray *out[]) {
    const Triplets w(in[0]);
    out[0] = write_graph(
        lapfit::WeightedGraph::from_adjacency_triplets(mxGetN(in[0]), w.i, w.j, w.value));
}

/// (n, {i, j, weight}, loops or nothing)
inline void graph_from_edges(const mxArray *in[], mxArray *out[]) {
    out[0] = write_graph(
        lapfit::WeightedGraph::from_edges(size_t(scalar(in[0])), edge_list(in[1]), values(in[2])));
}

/// From a matrix with a row for each.
inline lapfit::Points read_points(const mxArray *points) {
    expect(!mxIsSparse(points));
    return {mxGetM(points), mxGetN(points), reals(points), 1, mxGetM(points)};
}

/// (points, k, weighting, sigma, connect, settings)
inline void knn_graph(const mxArray *in[], mxArray *out[]) {
    const auto weighting = lapfit::Weighting(int(scalar(in[2])));
    out[0] = write_graph(lapfit::knn_graph(read_points(in[0]), size_t(scalar(in[1])), weighting,
                                           scalar(in[3]), mxIsLogicalScalarTrue(in[4]),
                                           Settings(in[5]).options()));
}

/// (points, k, sigma, connect, settings). It gives the entries of the upper triangle.
inline void knn_similarity(const mxArray *in[], mxArray *out[]) {
    const lapfit::Entries entries =
        lapfit::knn_similarity(read_points(in[0]), size_t(scalar(in[1])), scalar(in[2]),
                               mxIsLogicalScalarTrue(in[3]), Settings(in[4]).options())
            .triplets();
    out[0] = structure({{"i", labels(entries.i)},
                        {"j", labels(entries.j)},
                        {"value", column(entries.value.data(), entries.value.size())}});
}

/// (graph, settings)
inline void approximate(const mxArray *in[], mxArray *out[]) {
    const Settings settings(in[1]);
    write_result(lapfit::approximate(*read_graph(in[0]), settings.family(), settings.options()),
                 out);
}

/// (graph, settings)
inline void layout(const mxArray *in[], mxArray *out[]) {
    const auto places = lapfit::layout(*read_graph(in[0]), Settings(in[1]).options());
    const size_t n = places.size();
    std::vector<double> by_columns(2 * n);
    for (size_t v = 0; v < n; v++) {
        by_columns[v] = places[v][0];
        by_columns[n + v] = places[v][1];
    }
    out[0] = matrix(by_columns, n, 2);
}

inline mxArray *shaped_like(const mxArray *signals, const std::vector<double> &entries) {
    return matrix(entries, mxGetM(signals), mxGetN(signals));
}

/// (graph, signals as columns, settings)
inline void interpolate(const mxArray *in[], mxArray *out[]) {
    const lapfit::Options options = Settings(in[2]).options();
    out[0] = shaped_like(in[1], lapfit::interpolate(*read_graph(in[0]), values(in[1]), options));
}

/// The same arguments.
inline void interpolate_with_variances(const mxArray *in[], mxArray *out[]) {
    const lapfit::Options options = Settings(in[2]).options();
    const auto filled =
        lapfit::interpolate_with_variances(*read_graph(in[0]), values(in[1]), options);
    out[0] = shaped_like(in[1], filled.signals);
    out[1] = shaped_like(in[1], filled.variances);
}

/// (graph, signals as columns, variance, settings)
inline void denoise(const mxArray *in[], mxArray *out[]) {
    const lapfit::Options options = Settings(in[3]).options();
    out[0] = shaped_like(
        in[1], lapfit::denoise(*read_graph(in[0]), values(in[1]), scalar(in[2]), options));
}

/// (graph, signals as columns, a response made by relay.m, tolerance, settings)
inline void filter(const mxArray *in[], mxArray *out[]) {
    const lapfit::Options options = Settings(in[4]).options();
    const auto gains_at = [in](size_t count, const double *frequencies, double *gains) {
        const std::vector<double> answer = call_back(in[2], {column(frequencies, count)}, values);
        expect(answer.size() == count);
        std::copy(answer.begin(), answer.end(), gains);
    };
    out[0] = shaped_like(in[1], lapfit::detail::filter_by(*read_graph(in[0]), values(in[1]),
                                                          gains_at, scalar(in[3]), options));
}

/// (graph, count, settings)
inline void choose_sensors(const mxArray *in[], mxArray *out[]) {
    const lapfit::Options options = Settings(in[2]).options();
    out[0] = labels(lapfit::choose_sensors(*read_graph(in[0]), size_t(scalar(in[1])), options));
}
