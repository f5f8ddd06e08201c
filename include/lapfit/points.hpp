// Graphs and similarities on the nearest neighbours of points. Include <lapfit.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef LAPFIT_POINTS_HPP
#define LAPFIT_POINTS_HPP

#include "weighted_graph.hpp"

namespace lapfit {

enum class Weighting : std::int32_t { InverseSquare, Gaussian };

/// Borrowed coordinates: coordinate c of point v is values[v * point_stride + c *
/// coordinate_stride].
struct Points {
    Points(std::size_t count, std::size_t dimension_count, const double *coordinates,
           std::size_t between_points, std::size_t between_coordinates)
        : n(count), dimensions(dimension_count), values(coordinates), point_stride(between_points),
          coordinate_stride(between_coordinates) {}
    /// One point after another.
    Points(std::size_t dimension_count, const std::vector<double> &coordinates)
        : Points(0, dimension_count, coordinates.data(), dimension_count, 1) {
        detail::require(dimensions > 0 && coordinates.size() % dimensions == 0,
                        "the last point is not whole; pass as many values for each, at least one");
        n = coordinates.size() / dimensions;
    }

    std::size_t n, dimensions;
    const double *values;
    std::size_t point_stride, coordinate_stride;
};

/// Joins each point to its k nearest. Only a Gaussian reads sigma, where 0 is the median length of
/// an edge. With `connect`, the components are joined by their nearest points.
inline WeightedGraph knn_graph(const Points &points, std::size_t k,
                               Weighting weighting = Weighting::InverseSquare, double sigma = 0,
                               bool connect = true, const Options &options = {}) {
    return detail::make<WeightedGraph>(lapfit_knn_graph, points.n, points.dimensions, points.values,
                                       points.point_stride, points.coordinate_stride, k,
                                       std::int32_t(weighting), sigma, connect, options.get());
}

/// The sparse Gaussian similarity on those pairs, for `learn`.
inline Similarity knn_similarity(const Points &points, std::size_t k, double sigma = 0,
                                 bool connect = true, const Options &options = {}) {
    return detail::make<Similarity>(lapfit_knn_similarity, points.n, points.dimensions,
                                    points.values, points.point_stride, points.coordinate_stride, k,
                                    sigma, connect, options.get());
}

} // namespace lapfit
#endif
