#pragma once

#include <deque>

#include "regression/selection/validation.hpp"

/// The rule that chooses k and the shrinkage among validated candidates. docs/choosing.md states it.
namespace foursplit::detail::regression {

using Candidates = std::deque<Candidate>;

/// What a difference of held-out errors means, given the least of them.
class ErrorScale {
 public:
  ErrorScale(const Validation& validation, double least);

  /// How far an error is behind the least, in log-likelihood over all rows.
  double lag(double error) const { return (error - least_) / unit_; }
  /// What a smaller model may lose.
  double tolerance() const { return tolerance_; }
  /// What estimating so many coefficients adds to the error.
  double estimation_error(double coefficients) const { return coefficients * unit_ / 2; }
  /// Whether a candidate with this error could have weight, or be chosen.
  bool is_in_reach(double error) const;

 private:
  double least_;
  double unit_;
  double tolerance_;
};

/// The least of many noisy errors is partly luck. So the candidates' held-out predictions are averaged, each
/// weighted by its likelihood, and candidates are judged against that mean, which has little noise.
class SizeRule {
 public:
  /// There must be a candidate. More may be added later, to be chosen from.
  SizeRule(const Validation& validation, const Candidates& candidates);

  /// The smallest candidate of at most so many groups that is nearly as close to the mean as any.
  const Candidate& choose(double most_groups);

 private:
  double distance(std::size_t index);

  const Validation& validation_;
  const Candidates& candidates_;
  ErrorScale scale_;
  std::vector<double> weights_;
  Vector consensus_;
  std::vector<double> distances_;  ///< Negative until computed.
};

}  // namespace foursplit::detail::regression
