#pragma once

#include <optional>
#include <span>
#include <vector>

#include "foursplit/facts.hpp"
#include "regression/model.hpp"

namespace foursplit::detail::regression {

struct RankedRow {
  double score;
  double weight;
  bool is_member;
};

/// The chance that a member outranks another row, with ties as a half. Nothing unless both kinds occur.
std::optional<double> area_under_curve(std::vector<RankedRow> rows);

/// The errors of a classifier. A label that it lacks has the place after the last class, and counts as wrong.
class ClassScores {
 public:
  /// The model must outlive it.
  explicit ClassScores(const Model& model);

  void add(std::size_t label, std::size_t predicted, std::span<const double> probabilities, double weight);
  /// accuracy, log_loss, auc, precision, recall, brier and confusion. With more than two classes auc,
  /// precision and recall are means over each class against the rest. With `balanced` all labels weigh alike.
  Facts results(bool balanced) const;

 private:
  /// Weighted sums over the rows of one label.
  struct Totals {
    double weight = 0;
    double log_loss = 0;
    double brier = 0;
    std::vector<double> predicted;  ///< By class.
  };
  struct Row {
    std::size_t label;
    double weight;
  };
  /// The positive class, or all of them.
  std::vector<std::size_t> scored_classes() const;
  double mean_auc(std::span<const double> label_weights) const;
  Facts confusion(std::span<const double> label_weights) const;

  const Model& model_;
  std::vector<Totals> by_label_;
  std::vector<Row> rows_;
  std::vector<double> probabilities_;  ///< For each row, those of the scored classes.
};

}  // namespace foursplit::detail::regression
