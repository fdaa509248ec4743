#include "regression/terms/formula.hpp"

#include <fmt/format.h>

#include <cmath>
#include <span>

#include "core/vectorized.hpp"

namespace foursplit::detail::regression {
namespace {

std::string signed_text(double number) {
  return fmt::format("{}{}", number < 0 ? "−" : "", std::abs(number));
}

std::string less(const std::string& text, double knot) {
  return knot == 0 ? text : fmt::format("{} {} {}", text, knot < 0 ? "+" : "−", std::abs(knot));
}

std::string factor_name(const Factor& factor, const std::string& x, bool is_in_product) {
  if (!factor.is_bent()) return x;
  if (!factor.has_upper()) return fmt::format("max({}, 0)", less(x, factor.lower));
  if (!factor.has_lower())
    return fmt::format("max({}{}, 0)", factor.upper == 0 ? "−" : signed_text(factor.upper) + " − ", x);
  const std::string ramp =
      less(fmt::format("min(max({}, {}), {})", x, signed_text(factor.lower), signed_text(factor.upper)),
           factor.lower);
  return is_in_product && factor.lower != 0 ? "(" + ramp + ")" : ramp;
}

FOURSPLIT_VECTORIZED void hold_within(Bounds range, std::span<double> values) {
  for (double& value : values) {
    const double raised = value < range.lower ? range.lower : value;
    value = raised > range.upper ? range.upper : raised;
  }
}

/// As Factor's own call, in loops without a branch.
void bend(const Factor factor, std::span<double> values) {
  hold_within({factor.lower, factor.upper}, values);
  for (double& value : values) value = factor.has_lower() ? value - factor.lower : factor.upper - value;
}

}  // namespace

double FormulaTerm::value(FunctionRef<double(Index)> feature_value) const {
  double product = 1;
  for (const Factor& factor : factors) product *= factor(feature_value(factor.feature));
  return std::clamp(product, range.lower, range.upper);
}

std::string term_name(const FormulaTerm& term, FunctionRef<std::string(Index)> feature_name) {
  std::vector<Factor> factors = term.factors;
  if (factors.front().is_bent() && !factors.back().is_bent()) std::ranges::reverse(factors);
  std::string name;
  for (const Factor& factor : factors)
    name +=
        (name.empty() ? "" : " × ") + factor_name(factor, feature_name(factor.feature), factors.size() > 1);
  return name;
}

std::vector<double> values_of(const FeatureColumns& features, const FormulaTerm& term) {
  std::vector<double> values;
  for (const Factor& factor : term.factors) {
    std::vector<double> own(features.rows());
    features.for_each_entry(factor.feature,
                            [cells = own.data()](std::size_t row, double x) { cells[row] = x; });
    if (factor.is_bent()) bend(factor, own);
    if (!values.empty()) std::ranges::transform(own, values, own.begin(), std::multiplies());
    values = std::move(own);
  }
  if (std::isfinite(term.range.lower) || std::isfinite(term.range.upper)) hold_within(term.range, values);
  return values;
}

}  // namespace foursplit::detail::regression
