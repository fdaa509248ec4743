#include "regression/prediction/metrics.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace foursplit::detail::regression {
namespace {

// One confident mistake should not make the mean infinite.
constexpr double least_probability = std::numeric_limits<double>::epsilon();

}  // namespace

void Metrics::add(const Batch& batch) {
  const Responses responses(model_, batch);
  for (std::size_t row = 0; row < responses.rows(); ++row) {
    const double target = batch.targets[row];
    if (std::isnan(target)) {
      ++without_target_;
      continue;
    }
    const double weight = batch.weights.empty() ? 1 : batch.weights[row];
    if (weight == 0) continue;
    ++samples_;
    weight_ += weight;
    if (model_.is_classifier()) {
      add_label(static_cast<std::size_t>(target), responses, row, weight);
    } else {
      add_number(target, responses[row][0], weight);
    }
  }
}

void Metrics::add_number(double target, double predicted, double weight) {
  const double error = target - predicted;
  squared_error_ += weight * error * error;
  absolute_error_ += weight * std::abs(error);
  const double step = target - target_mean_;
  target_mean_ += step * (weight / weight_);
  target_spread_ += weight * step * (target - target_mean_);
  if (model_.options.loss == Loss::poisson) {
    log_loss_ += weight * ((target == 0 ? 0 : target * std::log(target / predicted)) - error);
  }
}

void Metrics::add_label(std::size_t label, const Responses& responses, std::size_t row, double weight) {
  const bool known = label < model_.classes.size();
  if (!known) ++unknown_labels_;
  if (responses.likeliest(row) == label) correct_ += weight;
  log_loss_ -= weight * std::log(std::max(known ? responses[row][label] : 0, least_probability));
  for (std::size_t c = 0; c < scored_.size(); ++c) {
    const std::size_t scored_class = scored_.size() == 1 ? model_.positive : c;
    scored_[c].push_back({responses[row][scored_class], weight, label == scored_class});
  }
}

std::optional<double> Metrics::area_under_curve(std::vector<Scored>& rows) {
  std::ranges::sort(rows, {}, &Scored::probability);
  double members = 0;
  double others = 0;
  double area = 0;
  for (std::size_t begin = 0, end = 0; begin < rows.size(); begin = end) {
    double tied_members = 0;
    double tied_others = 0;
    do {
      (rows[end].belongs ? tied_members : tied_others) += rows[end].weight;
      ++end;
    } while (end < rows.size() && rows[end].probability == rows[begin].probability);
    area += tied_members * (others + tied_others / 2);
    members += tied_members;
    others += tied_others;
  }
  if (members == 0 || others == 0) return std::nullopt;
  return area / (members * others);
}

std::vector<std::pair<std::string, double>> Metrics::results() {
  if (model_.is_classifier()) {
    double areas = 0;
    double curves = 0;
    for (std::vector<Scored>& rows : scored_) {
      const std::optional<double> area = area_under_curve(rows);
      areas += area.value_or(0);
      curves += area ? 1 : 0;
    }
    return {{"accuracy", correct_ / weight_}, {"log_loss", log_loss_ / weight_}, {"auc", areas / curves}};
  }
  const double perfect_or_not = squared_error_ == 0 ? 1 : 0;  // Constant targets leave nothing to explain.
  std::vector<std::pair<std::string, double>> results = {
      {"rmse", std::sqrt(squared_error_ / weight_)},
      {"mae", absolute_error_ / weight_},
      {"r2", target_spread_ > 0 ? 1 - squared_error_ / target_spread_ : perfect_or_not}};
  if (model_.options.loss == Loss::poisson) results.emplace_back("deviance", 2 * log_loss_ / weight_);
  return results;
}

}  // namespace foursplit::detail::regression
