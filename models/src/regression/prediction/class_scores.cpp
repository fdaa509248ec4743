#include "regression/prediction/class_scores.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace foursplit::detail::regression {
namespace {

// One confident mistake should not make the mean infinite.
constexpr double least_probability = std::numeric_limits<double>::epsilon();

/// A count is written as one.
Facts count_or_weight(double weight) {
  return weight == std::floor(weight) && weight < 0x1p53 ? Facts(static_cast<std::int64_t>(weight))
                                                         : Facts(weight);
}

}  // namespace

std::optional<double> area_under_curve(std::vector<RankedRow> rows) {
  std::ranges::sort(rows, {}, &RankedRow::score);
  double members = 0;
  double others = 0;
  double area = 0;
  for (std::size_t begin = 0, end = 0; begin < rows.size(); begin = end) {
    double tied_members = 0;
    double tied_others = 0;
    do {
      (rows[end].is_member ? tied_members : tied_others) += rows[end].weight;
      ++end;
    } while (end < rows.size() && rows[end].score == rows[begin].score);
    area += tied_members * (others + tied_others / 2);
    members += tied_members;
    others += tied_others;
  }
  if (members == 0 || others == 0) return std::nullopt;
  return area / (members * others);
}

ClassScores::ClassScores(const Model& model)
    : model_(model),
      by_label_(model.classes.size() + 1, Totals{.predicted = std::vector<double>(model.classes.size())}) {}

std::vector<std::size_t> ClassScores::scored_classes() const {
  if (model_.classes.size() == 2) return {model_.positive};
  std::vector<std::size_t> all(model_.classes.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

void ClassScores::add(std::size_t label, std::size_t predicted, std::span<const double> probabilities,
                      double weight) {
  Totals& totals = by_label_[label];
  totals.weight += weight;
  totals.predicted[predicted] += weight;
  totals.log_loss -=
      weight * std::log(std::max(label < probabilities.size() ? probabilities[label] : 0, least_probability));
  rows_.push_back({label, weight});
  for (std::size_t c = 0; c < probabilities.size(); ++c) {
    if (probabilities.size() == 2 && c != model_.positive) continue;
    const double error = probabilities[c] - (c == label ? 1 : 0);
    totals.brier += weight * error * error;
    probabilities_.push_back(probabilities[c]);
  }
}

double ClassScores::mean_auc(std::span<const double> label_weights) const {
  const std::vector<std::size_t> scored = scored_classes();
  double areas = 0;
  double curves = 0;
  for (std::size_t s = 0; s < scored.size(); ++s) {
    std::vector<RankedRow> ranked(rows_.size());
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      ranked[i] = {probabilities_[i * scored.size() + s], rows_[i].weight * label_weights[rows_[i].label],
                   rows_[i].label == scored[s]};
    }
    const std::optional<double> area = area_under_curve(std::move(ranked));
    areas += area.value_or(0);
    curves += area ? 1 : 0;
  }
  return areas / curves;
}

Facts ClassScores::confusion(std::span<const double> label_weights) const {
  Facts table = Facts::object();
  for (std::size_t label = 0; label < model_.classes.size(); ++label) {
    Facts row = Facts::object();
    for (std::size_t c = 0; c < model_.classes.size(); ++c)
      row.add(model_.classes[c], count_or_weight(by_label_[label].predicted[c] * label_weights[label]));
    table.add(model_.classes[label], std::move(row));
  }
  return table;
}

Facts ClassScores::results(bool balanced) const {
  std::vector<double> label_weights(by_label_.size(), 1.0);
  double weight = 0;
  double labels = 0;
  for (const Totals& totals : by_label_) {
    weight += totals.weight;
    labels += totals.weight > 0 ? 1 : 0;
  }
  Totals all{.predicted = std::vector<double>(model_.classes.size())};
  double correct = 0;
  for (std::size_t label = 0; label < by_label_.size(); ++label) {
    const Totals& totals = by_label_[label];
    if (balanced && totals.weight > 0) label_weights[label] = weight / labels / totals.weight;
    all.log_loss += label_weights[label] * totals.log_loss;
    all.brier += label_weights[label] * totals.brier;
    for (std::size_t c = 0; c < all.predicted.size(); ++c)
      all.predicted[c] += label_weights[label] * totals.predicted[c];
    if (label < all.predicted.size()) correct += label_weights[label] * totals.predicted[label];
  }
  // A class that is never predicted has precision 0, and one that never occurs has recall 0. A class that is
  // neither stays out of a mean.
  double precision = 0;
  double recall = 0;
  double counted = 0;
  for (const std::size_t c : scored_classes()) {
    const double hits = by_label_[c].predicted[c];
    if (all.predicted[c] > 0) precision += label_weights[c] * hits / all.predicted[c];
    if (by_label_[c].weight > 0) recall += hits / by_label_[c].weight;
    counted += all.predicted[c] > 0 || by_label_[c].weight > 0 ? 1 : 0;
  }
  counted = std::max(counted, 1.0);
  return {{"accuracy", correct / weight},         {"log_loss", all.log_loss / weight},
          {"auc", mean_auc(label_weights)},       {"precision", precision / counted},
          {"recall", recall / counted},           {"brier", all.brier / weight},
          {"confusion", confusion(label_weights)}};
}

}  // namespace foursplit::detail::regression
