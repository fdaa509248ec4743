#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>

#include "core/fail.hpp"

// For this folder alone: Armadillo declares the same routines in its own way, so no file may include both.
// The `_work` routines are used throughout, since the others allocate and scan for NaN on every call.
#define LAPACK_COMPLEX_CPP
#define HAVE_LAPACK_CONFIG_H
#include <lapacke.h>

namespace foursplit::detail {

/// BLAS and LAPACK count in 32 bits.
constexpr std::size_t largest_lapack_count = std::numeric_limits<lapack_int>::max();

inline lapack_int dimension(std::size_t size) {
  if (size > largest_lapack_count)
    fail("a dense matrix has {} rows or columns; the limit is {}", size, largest_lapack_count);
  return static_cast<lapack_int>(size);
}

/// The size of a work array, of which a routine can use only so much.
inline lapack_int usable(std::size_t size) {
  return static_cast<lapack_int>(std::min(size, largest_lapack_count));
}

}  // namespace foursplit::detail
