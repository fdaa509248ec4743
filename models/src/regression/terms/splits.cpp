#include "regression/terms/splits.hpp"

#include "core/parallel.hpp"
#include "regression/search/robust_scale.hpp"
#include "regression/terms/policy.hpp"
#include "regression/terms/term_columns.hpp"

namespace foursplit::detail::regression {

Splits::Splits(const FeatureColumns& features, const FitInput& input, const RegressionOptions& options,
               const Reducer& reducer, Monitor& monitor)
    : features_(features), data_(input, options, reducer), folds_(data_) {
  AgreedStop stop(monitor, reducer);
  loss_ = scaled_loss(data_, stop);
}

Vector Splits::weights(std::size_t split) const {
  return split < folds_.count() ? folds_.training_weights(split) : data_.weights;
}

void Splits::for_each(std::size_t count, FunctionRef<void(std::size_t)> task) const {
  if (data_.reducer.size() == 1)
    return parallel_for(count, [&](std::size_t split, std::size_t) { task(split); });
  for (std::size_t split = 0; split < count; ++split) task(split);
}

Vector Splits::predictor(const Formula& formula) const {
  const std::size_t outputs = formula.intercepts.size();
  const std::size_t rows = data_.rows;
  Vector values;
  loss_->start(values);
  for (std::size_t at = 0; at < values.size(); ++at) values[at] += formula.intercepts[at / rows];
  for (std::size_t j = 0; j < formula.terms.size(); ++j) {
    const double* coefficients = &formula.coefficients[j * outputs];
    for_each_value(features_, formula.terms[j], [&](std::size_t row, double value) {
      for (std::size_t c = 0; c < outputs; ++c) values[c * rows + row] += coefficients[c] * value;
    });
  }
  return values;
}

Vector Splits::residuals(std::size_t split, const Formula& formula) const {
  const Vector own = weights(split);
  Vector fitted = predictor(formula);
  Vector residuals(fitted.size());
  loss_->evaluate(own, fitted, residuals);
  const double weight = data_.sum(total(own));
  for (std::size_t output = 0; output < formula.intercepts.size(); ++output) {
    const std::span<double> part = std::span(residuals).subspan(output * data_.rows, data_.rows);
    const double mean = data_.sum(total(part)) / weight;
    for (std::size_t row = 0; row < data_.rows; ++row) part[row] -= mean * own[row];
  }
  return residuals;
}

double Splits::held_out_error(std::span<const Formula> formulas) const {
  std::vector<double> losses(folds_.count());
  for_each(losses.size(), [&](std::size_t fold) {
    Formula clipped = formulas[fold];
    const Vector training = weights(fold);
    for (FormulaTerm& term : clipped.terms) term.range = range_of(features_, term, training, data_.reducer);
    Vector values = predictor(clipped);
    losses[fold] = data_.sum(loss_->held_out_loss(folds_.held_out_weights(fold), values));
  });
  return folds_.estimate(losses).mean;
}

double Splits::clear_gain(double error) const {
  const double half_weight = folds_.scoring_weight() / 2;
  const double unit = 2 * loss_->dispersion(error) / count_samples(data_.input, data_.reducer);
  const double size = loss_->size_of(error * half_weight, 2 * half_weight) / half_weight;
  return std::max(policy::clear_gain * unit, policy::clear_share * size);
}

double count_samples(const FitInput& input, const Reducer& reducer) {
  auto samples = static_cast<double>(rows_of(input.features) - std::ranges::count(input.weights, 0.0));
  reducer.sum({&samples, 1});
  return samples;
}

}  // namespace foursplit::detail::regression
