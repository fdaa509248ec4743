#pragma once

#include "regression/data/agreed_stop.hpp"
#include "regression/data/problem.hpp"

namespace foursplit::detail::regression {

struct Certificate {
  /// No model of at most k groups has a lower objective.
  double lower_bound = 0;
  /// Whether the answer is within rounding of that.
  bool is_certified = false;
  /// Whether every subset was tried or ruled out. A gap that is left is then due to rounding.
  bool is_finished = false;
};

/// Throws an OptionError unless certify() can take this problem, whose loss must be the squared one.
void require_certifiable(const Problem& problem);

/// Branch and bound over the subsets of at most k groups, for the squared loss. It replaces the answer by any
/// better one. It ends at the time limit, or without one after a minute.
Certificate certify(Problem& problem, Answer& answer, std::size_t k, const Penalty& penalty,
                    AgreedStop& stop);

}  // namespace foursplit::detail::regression
