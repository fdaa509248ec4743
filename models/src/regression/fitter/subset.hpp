#pragma once

#include <vector>

#include "core/random.hpp"
#include "regression/fitter/control.hpp"
#include "regression/fitter/tableau.hpp"

/// Local search for the best k blocks of one Quadratic.
namespace foursplit::detail::regression {

/// The best few solutions seen, best first. Of two with the same objective it keeps the earlier.
class Shortlist {
 public:
  explicit Shortlist(std::size_t capacity) : capacity_(capacity) {}

  /// Whether it is the new best.
  bool offer(const Tableau& tableau);
  const std::vector<Solution>& solutions() const { return solutions_; }

 private:
  std::size_t capacity_;
  std::vector<Solution> solutions_;
};

/// Brings the tableau to k blocks, or fewer if no other gains, and then makes up to `swaps` exchanges.
void descend(Tableau& tableau, std::size_t k, std::size_t swaps, Control& control);

/// Replaces some blocks at random and descends, up to `kicks` times, going on from each gain. It ends early
/// if the kicks keep leading back.
void kick(Tableau& best, std::size_t k, std::size_t kicks, Random& random, Shortlist& shortlist,
          Control& control);

/// Drops the blocks that add nothing, and replaces each by the lowest one that serves as well.
void tidy(Tableau& tableau);

/// The solutions without one block, for the `count` blocks that cost least to lose.
std::vector<Solution> omissions(const Tableau& tableau, std::size_t count);

/// The solutions with one block replaced, about `count` of them, the most promising first.
std::vector<Solution> neighbours(const Tableau& tableau, std::size_t count);

}  // namespace foursplit::detail::regression
