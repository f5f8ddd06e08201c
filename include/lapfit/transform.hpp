// Block transforms, and their integer kernels. Include <lapfit.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef LAPFIT_TRANSFORM_HPP
#define LAPFIT_TRANSFORM_HPP

#include "family.hpp"
#include "weighted_graph.hpp"

namespace lapfit {

enum class Form : std::int32_t { Separable, Graph };
enum class Axis : std::int32_t { Across, Down };
enum class Choice : std::int32_t { Separable, Graph, Dct };

/// What `Transform::learn` chose. The gain is over the DCT, in decibels.
struct Selection {
    Choice choice;
    double power;
    double predicted_gain;
};

/// One row for each vector.
struct IntegerKernel {
    std::vector<std::int16_t> values;
    double orthogonality_error;
    std::size_t bits;
};

/// Measures any n x n kernel, such as one from a standard.
inline IntegerKernel measure_kernel(std::size_t n, std::vector<std::int16_t> values, double scale) {
    detail::require_square(n, values);
    IntegerKernel kernel{std::move(values), 0, 0};
    detail::check(lapfit_kernel_measure(n, kernel.values.data(), scale, &kernel.orthogonality_error,
                                        &kernel.bits));
    return kernel;
}

class Blocks : public detail::Owner<lapfit_blocks, lapfit_blocks_free> {
public:
    using Owner::Owner;
    Blocks(std::size_t width, std::size_t height)
        : Blocks(detail::make<Blocks>(lapfit_blocks_new, width, height)) {}
    template <class T>
    void add(std::size_t count, const T *pixels, std::size_t x_stride, std::size_t y_stride,
             std::size_t block_stride) {
        detail::check(lapfit_blocks_add(get(), count, pixels, detail::sample_type<T>(), x_stride,
                                        y_stride, block_stride));
    }
    std::size_t count() const { return lapfit_blocks_count(get()); }
};

class Transform : public detail::Owner<lapfit_transform, lapfit_transform_free> {
public:
    using Owner::Owner;

    static Transform learn(const Blocks &blocks, Form form, const Options &options = {}) {
        return detail::make<Transform>(lapfit_transform_learn, blocks.get(), std::int32_t(form),
                                       nullptr, options.get());
    }
    static Transform learn(const Blocks &blocks, Form form, const Family &family,
                           const Options &options = {}) {
        return detail::make<Transform>(lapfit_transform_learn, blocks.get(), std::int32_t(form),
                                       family.get(), options.get());
    }
    static std::vector<Transform> learn_set(const Blocks &blocks, Form form, double step,
                                            std::size_t count, const Options &options = {}) {
        return learn_members(blocks, form, step, count, nullptr, options);
    }
    static std::vector<Transform> learn_set(const Blocks &blocks, Form form, double step,
                                            std::size_t count, const Family &family,
                                            const Options &options = {}) {
        return learn_members(blocks, form, step, count, family.get(), options);
    }

    static Transform from_result(const Result &graph) { return from_result_with(graph, {}); }
    /// Each call that ends in `_with` heeds the limits of the options, and throws if it is stopped.
    static Transform from_result_with(const Result &graph, const Options &options) {
        return detail::make<Transform>(lapfit_transform_from_result_with, graph.get(),
                                       options.get());
    }
    static Transform from_weighted_graph(const GraphArgument &graph, const Options &options = {}) {
        return detail::make<Transform>(lapfit_transform_from_weighted_graph, graph.get(),
                                       options.get());
    }
    /// Empty weights are ones, and empty loops are zeros.
    static Transform from_path(std::size_t n, const std::vector<double> &weights = {},
                               const std::vector<double> &loops = {}) {
        return from_path_with(n, weights, loops, {});
    }
    static Transform from_path_with(std::size_t n, const std::vector<double> &weights,
                                    const std::vector<double> &loops, const Options &options) {
        detail::require(weights.empty() || weights.size() + 1 == n,
                        "the weights do not fit the path; pass n - 1, or none");
        detail::require(loops.empty() || loops.size() == n,
                        "the loops do not fit the path; pass n, or none");
        return detail::make<Transform>(lapfit_transform_from_path_with, n, detail::or_null(weights),
                                       detail::or_null(loops), options.get());
    }
    /// With no ranks, the vectors rise in frequency.
    static Transform from_graph(const std::vector<Edge> &edges, const std::vector<double> &diagonal,
                                const Indices &ranks = {}) {
        return from_graph_with(edges, diagonal, ranks, {});
    }
    static Transform from_graph_with(const std::vector<Edge> &edges,
                                     const std::vector<double> &diagonal, const Indices &ranks,
                                     const Options &options) {
        detail::require(ranks.empty() || ranks.size() == diagonal.size(),
                        "the ranks do not fit the graph; pass one for each vertex, or none");
        detail::EdgeColumns columns;
        columns.append(edges);
        return detail::make<Transform>(lapfit_transform_from_graph_with, diagonal.size(),
                                       edges.size(), columns.i.data(), columns.j.data(),
                                       columns.weight.data(), diagonal.data(),
                                       detail::or_null(ranks), options.get());
    }
    /// With no scan, the vectors rise in frequency.
    static Transform from_factors(const Transform &across, const Transform &down,
                                  const Pairs &scan = {}) {
        detail::require(scan.empty() || scan.size() == across.size() * down.size(),
                        "the scan does not fit the factors; pass a pair for each vector, or none");
        const detail::Ends ends(scan);
        return detail::make<Transform>(lapfit_transform_from_factors, across.get(), down.get(),
                                       detail::or_null(ends.i), detail::or_null(ends.j));
    }
    static Transform dct(std::size_t width, std::size_t height) {
        return detail::make<Transform>(lapfit_transform_dct, width, height);
    }

    std::size_t size() const { return lapfit_transform_size(get()); }
    Stop stop() const { return Stop(lapfit_transform_stop(get())); }
    /// The width and the height of its blocks, or zeros if they are not known.
    std::pair<std::size_t, std::size_t> shape() const {
        return {lapfit_transform_width(get()), lapfit_transform_height(get())};
    }
    Selection selection() const {
        std::int32_t choice = 0;
        double power = 0;
        double predicted_gain = 0;
        detail::check(lapfit_transform_selection(get(), &choice, &power, &predicted_gain));
        return {Choice(choice), power, predicted_gain};
    }
    std::vector<double> basis() const {
        return detail::fetch<double>(lapfit_transform_basis, get(), size() * size());
    }
    std::vector<double> frequencies() const {
        return detail::fetch<double>(lapfit_transform_frequencies, get(), size());
    }

    bool is_separable() const { return lapfit_transform_is_separable(get()); }
    Transform factor(Axis axis) const {
        return detail::make<Transform>(lapfit_transform_factor, get(), std::int32_t(axis));
    }
    /// Each vector's place in the factor across, and in the factor down.
    Pairs scan() const { return detail::fetch_pairs(lapfit_transform_scan, get(), size()); }

    std::vector<Edge> edges() const {
        return detail::fetch_edges(lapfit_transform_edges, get(),
                                   lapfit_transform_edge_count(get()));
    }
    std::vector<double> diagonal() const {
        return detail::fetch<double>(lapfit_transform_diagonal, get(), size());
    }
    Indices ranks() const {
        return detail::fetch<std::size_t>(lapfit_transform_ranks, get(), size());
    }

    std::vector<double> forward(std::vector<double> blocks) const {
        return detail::apply_to_signals(lapfit_transform_forward, get(), size(), std::move(blocks));
    }
    std::vector<double> inverse(std::vector<double> coefficients) const {
        return detail::apply_to_signals(lapfit_transform_inverse, get(), size(),
                                        std::move(coefficients));
    }
    double coding_gain(const Blocks &blocks) const {
        return detail::ask<double>(lapfit_transform_coding_gain, get(), blocks.get());
    }

    IntegerKernel integer_kernel(double scale) const { return integer_kernel_with(scale, {}); }
    IntegerKernel integer_kernel_with(double scale, const Options &options) const {
        IntegerKernel kernel{std::vector<std::int16_t>(size() * size()), 0, 0};
        detail::check(lapfit_transform_integer_kernel_with(
            get(), scale, options.get(), kernel.values.size(), kernel.values.data(),
            &kernel.orthogonality_error, &kernel.bits));
        return kernel;
    }
    double largest_scale(std::size_t bits) const {
        return detail::ask<double>(lapfit_transform_largest_scale, get(), bits);
    }

private:
    static std::vector<Transform> learn_members(const Blocks &blocks, Form form, double step,
                                                std::size_t count, const lapfit_family *family,
                                                const Options &options) {
        return detail::make_all<Transform>(count, [&](lapfit_transform **handles) {
            return lapfit_transform_learn_set(blocks.get(), std::int32_t(form), step, family,
                                              options.get(), count, handles);
        });
    }
};

/// The set's integer kernels as C source.
inline std::string c_tables_with(const std::vector<Transform> &set, const std::string &name,
                                 double unit, const Options &options) {
    std::vector<lapfit_transform *> handles;
    for (const Transform &member : set)
        handles.push_back(member.get());
    const std::vector<char> text =
        detail::fetch_sized<char>(lapfit_transform_tables_with, handles.size(), handles.data(),
                                  name.c_str(), unit, options.get());
    return text.data();
}
inline std::string c_tables(const std::vector<Transform> &set, const std::string &name,
                            double unit = 64) {
    return c_tables_with(set, name, unit, {});
}

} // namespace lapfit
#endif
