#pragma once

#include <vector>

#include "feasibility/model.hpp"
#include "feasibility/search/repairer.hpp"

namespace foursplit::detail::feasibility {

/// Repairs rows of points with a model's sets, strategy, tolerance and budget.
class Predictor {
 public:
  /// `run` gives the seed, the time limit and the stop flag, and may replace the tolerance and the budget.
  Predictor(const Model& model, const RunOptions& run, bool keep_given);
  Predictor(const Predictor&) = delete;
  Predictor& operator=(const Predictor&) = delete;

  struct Verdict {
    Status status = Status::not_found;
    double max_distance = 0;
  };
  /// Replaces each point, on threads. A point's answer does not depend on the others.
  std::vector<Verdict> repair(Out points) const;

 private:
  FeasibilityOptions options_;
  std::size_t size_;
  bool keep_given_;
  Monitor monitor_;
  Repairer repairer_;
};

}  // namespace foursplit::detail::feasibility
