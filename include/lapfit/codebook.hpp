// All the transforms of a codec, from its residuals to one header. Include <lapfit.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef LAPFIT_CODEBOOK_HPP
#define LAPFIT_CODEBOOK_HPP

#include "transform.hpp"

namespace lapfit {

enum class Trigonometric : std::int32_t { Dct2, Dst7, Dct8, Dst4, Dct4 };

/// The setters chain, as those of Options do.
class Encoder : public detail::Owner<lapfit_encoder, lapfit_encoder_free> {
public:
    /// Each is a transform across and one down.
    using Transforms = std::vector<std::pair<Trigonometric, Trigonometric>>;
    using Owner::Owner;
    Encoder() : Encoder(preset(LAPFIT_ENCODER_PLAIN)) {}
    static Encoder vvc() { return preset(LAPFIT_ENCODER_VVC); }
    static Encoder vvc_unsignalled() { return preset(LAPFIT_ENCODER_VVC_UNSIGNALLED); }

    Encoder &fixed(const Transforms &transforms) {
        return set_transforms(lapfit_encoder_set_fixed, transforms);
    }
    Encoder &replaced(const Transforms &transforms) {
        return set_transforms(lapfit_encoder_set_replaced, transforms);
    }
    Encoder &members(std::size_t count) { return set(lapfit_encoder_set_members(get(), count)); }
    Encoder &naming_bits(double bits) { return set(lapfit_encoder_set_naming_bits(get(), bits)); }
    Encoder &contexts(bool has_contexts) {
        return set(lapfit_encoder_set_contexts(get(), has_contexts));
    }
    Encoder &kept_rows(std::size_t rows) { return set(lapfit_encoder_set_kept_rows(get(), rows)); }
    Encoder &kernel_bits(std::size_t bits) {
        return set(lapfit_encoder_set_kernel_bits(get(), bits));
    }
    Encoder &vvc_groups(std::size_t groups) {
        return set(lapfit_encoder_set_vvc_groups(get(), groups));
    }
    Encoder &shared_kernels(bool shares_kernels) {
        return set(lapfit_encoder_set_shared_kernels(get(), shares_kernels));
    }

    std::size_t members() const { return lapfit_encoder_members(get()); }
    std::size_t kernel_shift() const { return lapfit_encoder_kernel_shift(get()); }
    std::size_t kernel_rows(std::size_t n) const { return lapfit_encoder_kernel_rows(get(), n); }

private:
    static Encoder preset(std::int32_t which) {
        return detail::make<Encoder>(lapfit_encoder_new, which);
    }
    Encoder &set(lapfit_status status) {
        detail::check(status);
        return *this;
    }
    template <class Setter> Encoder &set_transforms(Setter setter, const Transforms &transforms) {
        std::vector<std::int32_t> across, down;
        for (const auto &pair : transforms) {
            across.push_back(std::int32_t(pair.first));
            down.push_back(std::int32_t(pair.second));
        }
        return set(setter(get(), transforms.size(), across.data(), down.data()));
    }
};

class Residuals : public detail::Owner<lapfit_residuals, lapfit_residuals_free> {
public:
    using Owner::Owner;
    Residuals() : Residuals(detail::make<Residuals>(lapfit_residuals_new)) {}

    template <class T>
    void add(std::size_t count, const T *pixels, std::size_t width, std::size_t height,
             std::size_t x_stride, std::size_t y_stride, std::size_t block_stride, std::size_t mode,
             double step) {
        detail::check(lapfit_residuals_add(get(), count, pixels, detail::sample_type<T>(), width,
                                           height, x_stride, y_stride, block_stride, mode, step));
    }
    void add_dump(std::size_t size, const void *dump, std::size_t bit_depth = 10,
                  double from_share = 0, double to_share = 1) {
        detail::check(
            lapfit_residuals_add_dump(get(), size, dump, bit_depth, from_share, to_share));
    }
    void merge(const Residuals &other) {
        detail::check(lapfit_residuals_merge(get(), other.get()));
    }
    std::size_t count() const { return lapfit_residuals_count(get()); }
};

/// Names one transform of a codebook, as a decoder would.
struct Slot {
    std::size_t width, height, mode, member;
};

struct Score {
    /// In per cent of the residuals' bits.
    double saving;
    /// For each member.
    std::vector<double> shares;
};

class Codebook : public detail::Owner<lapfit_codebook, lapfit_codebook_free> {
public:
    using Owner::Owner;
    /// An untrained one.
    explicit Codebook(const Encoder &encoder)
        : Codebook(detail::make<Codebook>(lapfit_codebook_new, encoder.get())) {}
    static Codebook learn(const Residuals &residuals, const Encoder &encoder,
                          const Options &options = {}) {
        return detail::make<Codebook>(lapfit_codebook_learn, residuals.get(), encoder.get(),
                                      options.get());
    }
    static Codebook from_state(const std::vector<std::uint8_t> &state) {
        return detail::make<Codebook>(lapfit_codebook_import, state.size(), state.data());
    }

    Encoder encoder() const { return detail::make<Encoder>(lapfit_codebook_encoder, get()); }
    Stop stop() const { return Stop(lapfit_codebook_stop(get())); }
    Score score(const Residuals &residuals, const Options &options = {}) const {
        Score score{0, std::vector<double>(encoder().members())};
        detail::check(lapfit_codebook_score(get(), residuals.get(), options.get(), &score.saving,
                                            score.shares.size(), score.shares.data()));
        return score;
    }

    /// One row for each vector that is kept.
    std::vector<std::int16_t> kernel(Slot slot, Axis axis) const {
        auto entries = along<std::int16_t>(lapfit_codebook_kernel, slot, axis);
        entries.resize(encoder().kernel_rows(side(slot, axis)) * side(slot, axis));
        return entries;
    }
    std::vector<double> basis(Slot slot, Axis axis) const {
        return along<double>(lapfit_codebook_basis, slot, axis);
    }
    Transform transform(Slot slot) const {
        return detail::make<Transform>(lapfit_codebook_transform, get(), slot.width, slot.height,
                                       slot.mode, slot.member);
    }
    void set_transform(Slot slot, const Transform &transform) {
        detail::check(lapfit_codebook_set_transform(get(), slot.width, slot.height, slot.mode,
                                                    slot.member, transform.get()));
    }
    void set_bases(Slot slot, const std::vector<double> &across, const std::vector<double> &down) {
        detail::require_square(slot.width, across);
        detail::require_square(slot.height, down);
        detail::check(lapfit_codebook_set_bases(get(), slot.width, slot.height, slot.mode,
                                                slot.member, across.data(), down.data()));
    }

    std::string header(const std::string &name) const {
        return detail::fetch_sized<char>(lapfit_codebook_header, get(), name.c_str()).data();
    }
    std::size_t table_entries() const {
        return detail::ask<std::size_t>(lapfit_codebook_table_entries, get());
    }
    std::vector<std::uint8_t> state() const {
        return detail::fetch_sized<std::uint8_t>(lapfit_codebook_export, get());
    }

private:
    static std::size_t side(Slot slot, Axis axis) {
        return axis == Axis::Across ? slot.width : slot.height;
    }
    /// Calls a function that writes at most a square on one axis.
    template <class T, class Function>
    std::vector<T> along(Function function, Slot slot, Axis axis) const {
        // The library refuses a longer side, so no room is made for one.
        const std::size_t longest_side = 64;
        const std::size_t n = side(slot, axis) <= longest_side ? side(slot, axis) : 0;
        std::vector<T> values(n * n);
        detail::check(function(get(), slot.width, slot.height, slot.mode, slot.member,
                               std::int32_t(axis), values.size(), values.data()));
        return values;
    }
};

} // namespace lapfit
#endif
