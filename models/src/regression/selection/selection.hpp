#pragma once

#include <optional>
#include <vector>

#include "regression/selection/validation.hpp"

/// The choice of k and of the shrinkage.
namespace foursplit::detail::regression {

/// A size that was tried, with its score under one criterion or the other.
struct TriedSize {
  std::size_t k = 0;
  Penalty penalty;
  std::optional<Estimate> cv_error;
  std::optional<double> ebic;
};

struct ModelChoice {
  std::size_t k = 1;
  Penalty penalty;
  bool is_net = false;  ///< Whether the penalty sets the size, and k is only a limit.
  std::optional<HeldOut> held_out;
  std::optional<Solution> example;  ///< One fold's model, to fall back on if time runs out.
  std::vector<TriedSize> tried;     ///< By rising size.
  std::size_t searched = 1;         ///< The largest subset looked at.
  bool at_edge = false;             ///< Whether a larger k than was allowed might predict better.
};

/// The most groups that a subset may have.
std::size_t size_limit(const Problem& problem);

/// The default: size_rule.hpp's choice among the candidates of candidates.hpp.
ModelChoice choose_by_validation(Problem& whole, const Folds& folds, AgreedStop& stop);
/// The size of least EBIC, under the given penalty.
ModelChoice choose_by_ebic(Problem& whole, AgreedStop& stop);
/// The same rule as the default, among penalties at a fixed k.
ModelChoice choose_shrinkage(Problem& whole, const Folds& folds, std::size_t k, AgreedStop& stop);

}  // namespace foursplit::detail::regression
