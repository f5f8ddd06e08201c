// The signs that make the most correlation positive. Include <lapfit.hpp>.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef LAPFIT_POLARITY_HPP
#define LAPFIT_POLARITY_HPP

#include "options.hpp"

namespace lapfit {

/// A sign for each vertex, -1 if it is flipped, and the similarity signs[i] * signs[j] * s_ij.
struct Polarized {
    std::vector<std::int8_t> signs;
    Similarity similarity;
};

/// With `for_tree`, the signs are those with which `learn` finds the best tree with signed edges.
inline Polarized polarize(const Similarity &similarity, bool for_tree = false,
                          const Options &options = {}) {
    std::vector<std::int8_t> signs(similarity.vertex_count());
    auto flipped = detail::make<Similarity>(lapfit_polarize, similarity.get(), for_tree,
                                            options.get(), signs.size(), signs.data());
    return {std::move(signs), std::move(flipped)};
}

} // namespace lapfit
#endif
