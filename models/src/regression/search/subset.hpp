#pragma once

#include <vector>

#include "core/random.hpp"
#include "regression/data/agreed_stop.hpp"
#include "regression/search/swept_hessian.hpp"

/// Local search for the best k blocks of one Quadratic.
namespace foursplit::detail::regression {

/// The best few solutions seen, best first. Of two with the same objective it keeps the earlier.
class Shortlist {
 public:
  explicit Shortlist(std::size_t capacity) : capacity_(capacity) {}

  /// Whether it is the new best.
  bool offer(const SweptHessian& swept);
  const std::vector<Solution>& solutions() const { return solutions_; }

 private:
  std::size_t capacity_;
  std::vector<Solution> solutions_;
};

/// Brings `swept` to k blocks, or fewer if no other gains, and then makes up to `swaps` exchanges.
void descend(SweptHessian& swept, std::size_t k, std::size_t swaps, AgreedStop& stop);

/// Replaces some blocks at random and descends, up to `perturbations` times, going on from each gain. It ends
/// early if they keep leading back.
void perturb(SweptHessian& best, std::size_t k, std::size_t perturbations, Random& random,
             Shortlist& shortlist, AgreedStop& stop);

/// Drops the blocks that add nothing, and replaces each by the lowest one that serves as well.
void tidy(SweptHessian& swept);

/// The solutions without one block, for the `count` blocks that cost least to lose.
std::vector<Solution> omissions(const SweptHessian& swept, std::size_t count);

/// The solutions with one block replaced, about `count` of them, the most promising first.
std::vector<Solution> neighbours(const SweptHessian& swept, std::size_t count);

}  // namespace foursplit::detail::regression
