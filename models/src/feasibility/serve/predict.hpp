#pragma once

#include <vector>

#include "feasibility/model.hpp"
#include "feasibility/search/repairer.hpp"

namespace foursplit::detail::feasibility {

/// Repairs rows of points with a model's sets, cost, strategy, tolerance and budget.
class Predictor {
 public:
  /// `run` gives the seed, the time limit and the stop flag, and may replace the tolerance and the budget.
  /// `weights` replace the model's unless they are empty.
  Predictor(const Model& model, const RunOptions& run, bool keep_given, std::vector<double> weights);
  Predictor(const Predictor&) = delete;
  Predictor& operator=(const Predictor&) = delete;

  struct Verdict {
    Status status = Status::not_found;
    double max_distance = 0;
    double near_distance = 0;
    bool kept_nearest_fill = false;
  };
  /// Replaces each point, on threads. A point's answer does not depend on the others.
  std::vector<Verdict> repair(Out points) const;
  double tolerance() const { return options_.run.tolerance.value_or(default_tolerance); }

 private:
  const Model& model_;
  FeasibilityOptions options_;
  bool keep_given_;
  std::vector<double> weights_;
  Monitor monitor_;
  Repairer repairer_;
};

}  // namespace foursplit::detail::feasibility
