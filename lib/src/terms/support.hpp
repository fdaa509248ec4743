#pragma once

#include <algorithm>
#include <armadillo>
#include <cmath>
#include <limits>
#include <string_view>

#include "core/armadillo.hpp"
#include "core/fail.hpp"
#include "foursplit/terms.hpp"
#include "storage/vector.hpp"

/// What the terms of the catalogue share: mostly checks of their arguments.
namespace foursplit::detail {

constexpr Bounds convex_curvature = {.lower = 0};

template <class Data>
void require_data(std::string_view term, std::string_view argument, const Data& data) {
  if (data.is_empty()) fail("{}: {} is empty", term, argument);
  if (!data.is_finite()) fail("{}: {} holds a NaN or an infinity", term, argument);
}

inline void require_above(std::string_view term, std::string_view argument, double value, double least) {
  if (!(value > least) || std::isinf(value)) {
    fail_option("{}: {} must be a number above {}, not {}", term, argument, least, value);
  }
}

inline std::size_t require_count(std::string_view term, std::int64_t k) {
  if (k < 0) fail_option("{}: k must be at least 0, not {}", term, k);
  return static_cast<std::size_t>(k);
}

/// A matrix and the targets of its rows.
template <class Data>
void require_system(std::string_view term, const Data& a, const arma::mat& b) {
  require_data(term, "A", a);
  require_data(term, "b", b);
  if (a.n_rows != b.n_rows) fail("{}: A has {} rows, but b has {}", term, a.n_rows, b.n_rows);
}

inline void require_shape(std::string_view term, std::size_t wanted_rows, std::size_t wanted_columns,
                          std::size_t rows, std::size_t columns) {
  if (rows != wanted_rows || columns != wanted_columns) {
    fail("{} takes a {} x {} point, not {} x {}", term, wanted_rows, wanted_columns, rows, columns);
  }
}

inline double sign(double value) { return value > 0 ? 1 : value < 0 ? -1 : 0; }

}  // namespace foursplit::detail
