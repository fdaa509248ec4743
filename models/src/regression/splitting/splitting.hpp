#pragma once

#include <vector>

#include "regression/data/agreed_stop.hpp"
#include "regression/search/budget.hpp"

namespace foursplit::detail::regression {

struct Starts {
  std::vector<Solution> solutions;
  Groups pool;  ///< A working set that holds them all.
};

/// The splitting stage, for a quadratic loss: solves the lasso, then spares more and more groups its penalty,
/// up to k, and raises λ until the rest have gone. `pool` is the first working set.
Starts split(Problem& problem, std::size_t k, const Penalty& penalty, const SearchBudget& budget, Groups pool,
             AgreedStop& stop);

}  // namespace foursplit::detail::regression
