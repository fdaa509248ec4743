#pragma once

#include <vector>

#include "regression/data/agreed_stop.hpp"
#include "regression/data/problem.hpp"

namespace foursplit::detail::regression {

/// How hard the splitting stage tries.
struct RampBudget {
  std::size_t lasso_size = 0;  ///< The most groups that it lets in.
  std::size_t lasso_set = 0;   ///< The size of its working set.
  std::size_t lasso_passes = 0;
  std::size_t lasso_starts = 1;
  std::size_t newcomers = 0;  ///< The fewest groups that a pass brings; 0 if the set has them all.
  bool thorough = false;
};

struct Starts {
  std::vector<Solution> solutions;
  Groups pool;  ///< A working set that holds them all.
};

/// The splitting stage, for a quadratic loss: solves the lasso, then spares more and more groups its penalty,
/// up to k, and raises λ until the rest have gone. `pool` is the first working set.
Starts split(Problem& problem, std::size_t k, const Penalty& penalty, const RampBudget& budget, Groups pool,
             AgreedStop& stop);

/// The same stage where k does not bind: one solve on these groups, of the loss's model around its base.
Solution solve_net(Problem& problem, const Groups& set, const Penalty& penalty, AgreedStop& stop);

/// The same stage where the groups' variables are too many for a Hessian: with one direction for each of the
/// steepest groups, it picks the first few of a model of k.
Groups first_groups(Problem& problem, std::size_t k, const Penalty& penalty, AgreedStop& stop);

}  // namespace foursplit::detail::regression
