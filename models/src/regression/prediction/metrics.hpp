#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "regression/prediction/predict.hpp"

namespace foursplit::detail::regression {

/// A model's errors over batches of rows. Rows without a target are passed over.
class Metrics {
 public:
  explicit Metrics(const Model& model)
      : model_(model), scored_(model.classes.size() == 2 ? 1 : model.classes.size()) {}

  void add(const Batch& batch);

  std::size_t samples() const { return samples_; }
  std::size_t without_target() const { return without_target_; }
  /// Rows whose label the model has never seen. They count as wrong.
  std::size_t unknown_labels() const { return unknown_labels_; }
  /// rmse, mae and r2, with deviance for Poisson; or accuracy, log_loss and auc. NaN where undefined.
  /// With more than two classes, auc is the mean over each class against the rest.
  std::vector<std::pair<std::string, double>> results();

 private:
  struct Scored {
    double probability;
    double weight;
    bool belongs;
  };
  static std::optional<double> area_under_curve(std::vector<Scored>& rows);
  void add_number(double target, double predicted, double weight);
  void add_label(std::size_t label, const Responses& responses, std::size_t row, double weight);

  const Model& model_;
  std::size_t samples_ = 0;
  std::size_t without_target_ = 0;
  std::size_t unknown_labels_ = 0;
  double weight_ = 0;
  double squared_error_ = 0;
  double absolute_error_ = 0;
  double target_mean_ = 0;
  double target_spread_ = 0;  ///< The sum of squares around that mean.
  double log_loss_ = 0;       ///< For Poisson, half the deviance.
  double correct_ = 0;
  std::vector<std::vector<Scored>> scored_;
};

}  // namespace foursplit::detail::regression
