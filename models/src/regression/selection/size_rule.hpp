#pragma once

#include <deque>
#include <map>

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
  /// There must be a candidate. More may be added later, to be chosen from. One of more than `most_groups`
  /// counts towards the mean, but is never chosen.
  SizeRule(const Validation& validation, const Candidates& candidates, double most_groups);

  /// The candidate that is closest to the mean.
  const Candidate& closest() const { return *closest_; }
  /// Whether this one is nearly as close.
  bool is_close(const Candidate& candidate);
  /// The smallest such.
  const Candidate& choose();

 private:
  double distance(const Vector& predictions) const;
  double distance(const Candidate& candidate);

  const Validation& validation_;
  const Candidates& candidates_;
  double most_groups_;
  const Candidate* closest_;
  ErrorScale scale_;
  Vector consensus_;
  std::map<const Candidate*, double> distances_;
};

}  // namespace foursplit::detail::regression
