// Similarities, and the accumulator of samples. Include <lapfit.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef LAPFIT_SIMILARITY_HPP
#define LAPFIT_SIMILARITY_HPP

#include "owner.hpp"

namespace lapfit {

enum class Kind : std::int32_t { SecondMoment, Covariance, Cosine, Correlation, Gaussian };

/// The entries (i[k], j[k], value[k]) of a sparse matrix.
struct Entries {
    Indices i, j;
    std::vector<double> value;
};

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
    /// NaN is a missing value. A sample of weight w counts as w repeats; no weights means ones.
    static Similarity from_incomplete_samples(std::size_t n, std::size_t samples, const double *x,
                                              std::size_t vertex_stride, std::size_t sample_stride,
                                              const std::vector<double> &weights = {},
                                              Kind kind = Kind::Covariance, double sigma = 0) {
        return from_incomplete_samples_with_overlap(n, samples, x, vertex_stride, sample_stride,
                                                    weights, kind, sigma, std::nullopt);
    }
    /// The same, where a pair that shares less than `min_overlap` gets 0. None is the default.
    static Similarity
    from_incomplete_samples_with_overlap(std::size_t n, std::size_t samples, const double *x,
                                         std::size_t vertex_stride, std::size_t sample_stride,
                                         const std::vector<double> &weights, Kind kind,
                                         double sigma, std::optional<double> min_overlap) {
        detail::require(
            weights.empty() || weights.size() == samples,
            "the weights and the samples differ in number; give each sample one weight");
        return detail::make<Similarity>(lapfit_similarity_from_incomplete_samples_with_overlap, n,
                                        samples, x, vertex_stride, sample_stride,
                                        detail::or_null(weights), std::int32_t(kind), sigma,
                                        min_overlap ? &*min_overlap : nullptr);
    }
    std::size_t vertex_count() const { return lapfit_similarity_vertex_count(get()); }
    std::vector<double> to_dense() const {
        return detail::fetch<double>(lapfit_similarity_to_dense, get(),
                                     vertex_count() * vertex_count());
    }
    bool is_sparse() const { return lapfit_similarity_is_sparse(get()); }
    /// Those with i <= j that are not zero, sorted.
    Entries triplets() const {
        const std::size_t count = lapfit_similarity_triplet_count(get());
        Entries entries{Indices(count), Indices(count), std::vector<double>(count)};
        detail::check(lapfit_similarity_triplets(get(), count, entries.i.data(), entries.j.data(),
                                                 entries.value.data()));
        return entries;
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

} // namespace lapfit
#endif
