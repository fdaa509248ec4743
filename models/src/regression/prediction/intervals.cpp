#include "regression/prediction/intervals.hpp"

#include <algorithm>
#include <cmath>

#include "core/fail.hpp"
#include "regression/losses/family.hpp"

namespace foursplit::detail::regression {
namespace {

/// The standard deviation that the loss expects at this prediction, up to a factor.
double noise_scale(const LossFamily& family, double prediction) {
  return std::pow(prediction, family.variance_power / 2);
}

/// A new residual is as likely to fall in any of the gaps that the held-out ones leave, the two ends
/// included.
double residual_quantile(std::span<const double> sorted, double share) {
  const auto last = static_cast<double>(sorted.size() - 1);
  const double place = std::clamp(share * (last + 2) - 1, 0.0, last);
  const auto below = static_cast<std::size_t>(place);
  return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)], place - std::floor(place));
}

}  // namespace

bool can_have_intervals(const Model& model) {
  return family_of(model.options.loss).targets == TargetKind::numbers && model.outputs() == 1;
}

double scaled_residual(const Model& model, double target, double prediction) {
  if (model.options.log_target) return std::log(target) - std::log(prediction);
  return (target - prediction) / noise_scale(family_of(model.options.loss), prediction);
}

void require_intervals(const Model& model, double level) {
  if (level >= 1) fail_option("`interval` must be below 1, such as 0.9");
  if (!can_have_intervals(model)) fail_option("`interval` needs a model of one numeric target");
  if (model.residuals.empty())
    fail_option("`interval` needs held-out residuals, and this model has none; train it with `folds=5`");
}

std::optional<std::string> interval_warning(const Model& model, double level) {
  const auto count = static_cast<double>(model.residuals.size());
  const double widest = (count - 1) / (count + 1);
  if (level <= widest) return std::nullopt;
  return fmt::format("the model keeps {} held-out residuals, so its widest interval covers {:.3g}, not {}",
                     model.residuals.size(), widest, level);
}

void add_intervals(const Model& model, double level, RegressionPredictions& predictions) {
  const LossFamily& family = family_of(model.options.loss);
  const auto end = [&](double prediction, double residual) {
    if (model.options.log_target) return prediction * std::exp(residual);
    const double target = prediction + residual * noise_scale(family, prediction);
    return family.range == TargetRange::any ? target : std::max(target, 0.0);
  };
  const double low = residual_quantile(model.residuals, (1 - level) / 2);
  const double high = residual_quantile(model.residuals, (1 + level) / 2);
  for (const double prediction : predictions.values) {
    predictions.lower.push_back(end(prediction, low));
    predictions.upper.push_back(end(prediction, high));
  }
}

}  // namespace foursplit::detail::regression
