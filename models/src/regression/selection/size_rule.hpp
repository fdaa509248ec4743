#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "regression/selection/ebic.hpp"
#include "regression/selection/validation.hpp"

namespace foursplit::detail::regression {

/// Reads the held-out errors measured so far. The least of hundreds of noisy errors is partly luck, and luck
/// favours unstable small subsets. So the judge starts from the lasso, and leaves it only for a model that is
/// clearly better or that the evidence proposed without seeing the folds.
class SizeRule {
 public:
  using PenaltyPath = Validation::PenaltyPath;
  /// One size on one track.
  struct Entry {
    std::size_t track = 0;
    std::size_t k = 0;
    double error = std::numeric_limits<double>::infinity();
  };

  SizeRule(const Problem& problem, const std::vector<PenaltyPath>& tracks);

  const Entry& best() const { return best_; }
  /// Whether the leg to this size has beaten the least error before it so far that no smaller model will do.
  bool is_steep(double before, std::size_t size) const;
  /// Whether a track could still matter, if it went on for a while as it has of late.
  bool may_matter(std::size_t index, std::size_t size) const;
  Entry verdict(const EbicScan& scan) const;

 private:
  bool has_lasso() const { return lasso_.k > 0; }
  bool is_lower(double error, double other) const;
  double recent_fall(const PenaltyPath& track, std::size_t size) const;
  Entry smallest_tie() const;
  Entry trimmed_lasso() const;
  Entry most_cautious() const;

  const Problem& problem_;
  const std::vector<PenaltyPath>& tracks_;
  double null_error_;
  Entry best_;
  Entry lasso_;      ///< The best end of a track with a chosen l1.
  double luck_ = 0;  ///< About half the standard deviation of the difference of two good models' errors.
  double tie_ = 0;   ///< What a smaller model may lose.
};

}  // namespace foursplit::detail::regression
