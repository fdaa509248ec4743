#pragma once

#include <algorithm>
#include <limits>
#include <string>
#include <vector>

#include "core/function_ref.hpp"
#include "foursplit/run.hpp"
#include "storage/column_entries.hpp"

/// The terms of a model with curves or interactions, and their values.
namespace foursplit::detail::regression {

/// A feature x as it is, or bent: max(x − lower, 0), max(upper − x, 0), or with both knots a ramp from 0.
struct Factor {
  static constexpr double no_knot = std::numeric_limits<double>::infinity();

  Index feature = 0;
  double lower = -no_knot;
  double upper = no_knot;

  bool has_lower() const { return lower > -no_knot; }
  bool has_upper() const { return upper < no_knot; }
  bool is_bent() const { return has_lower() || has_upper(); }
  double operator()(double x) const {
    if (has_lower()) return std::clamp(x, lower, upper) - lower;
    return has_upper() ? std::max(upper - x, 0.0) : x;
  }
  auto operator<=>(const Factor&) const = default;
};

/// One factor, or the product of two in rising order.
struct FormulaTerm {
  std::vector<Factor> factors;
  /// The value is held within it. A fitted product has its training range, since two inputs that are each
  /// within theirs may never have been seen together.
  Bounds range = {};

  bool is_plain() const { return factors.size() == 1 && !factors[0].is_bent(); }
  double value(FunctionRef<double(Index)> feature_value) const;
  bool operator==(const FormulaTerm& other) const { return factors == other.factors; }
  bool operator<(const FormulaTerm& other) const { return factors < other.factors; }
};

inline FormulaTerm plain_term(std::size_t feature) { return {{Factor{static_cast<Index>(feature)}}}; }

/// Such as "plan=yes × max(minutes − 220, 0)".
std::string term_name(const FormulaTerm& term, FunctionRef<std::string(Index)> feature_name);

/// The features that factors refer to: those of a matrix, and after them some further indicators.
struct FeatureColumns {
  MatrixView listed;
  SparseView further = {};

  std::size_t rows() const { return rows_of(listed); }
  std::size_t count() const { return columns_of(listed) + further.columns; }
  template <class Visit>
  void for_each_entry(std::size_t feature, Visit&& visit) const {
    const std::size_t first = columns_of(listed);
    detail::for_each_entry(feature < first ? listed : MatrixView(further),
                           feature < first ? feature : feature - first, visit);
  }
};

/// In every row.
std::vector<double> values_of(const FeatureColumns& features, const FormulaTerm& term);

/// Calls visit(row, value) by rising row. It may leave out zeros, so that a sparse feature costs little.
template <class Visit>
void for_each_value(const FeatureColumns& features, const FormulaTerm& term, Visit&& visit) {
  if (term.is_plain()) {
    features.for_each_entry(term.factors[0].feature, [&](std::size_t row, double value) {
      visit(row, std::clamp(value, term.range.lower, term.range.upper));
    });
    return;
  }
  const std::vector<double> values = values_of(features, term);
  for (std::size_t row = 0; row < values.size(); ++row) visit(row, values[row]);
}

}  // namespace foursplit::detail::regression
