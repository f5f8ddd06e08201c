// lapfit for C++17: move-only owners of the handles in lapfit.h, which documents each operation.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A failure throws lapfit::Error. An exception from a callback ends the call and is thrown again
// from it.
#ifndef LAPFIT_HPP
#define LAPFIT_HPP

#include "lapfit/codebook.hpp"
#include "lapfit/filter_bank.hpp"
#include "lapfit/fourier.hpp"
#include "lapfit/learn.hpp"
#include "lapfit/points.hpp"
#include "lapfit/polarity.hpp"
#include "lapfit/storage.hpp"
#include "lapfit/transform.hpp"
#include "lapfit/uses.hpp"

namespace lapfit {

inline std::string version() {
    return lapfit_version();
}
inline std::string backend() {
    return lapfit_backend();
}

} // namespace lapfit
#endif
