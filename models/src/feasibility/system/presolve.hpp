#pragma once

#include <memory>
#include <vector>

#include "feasibility/problem/problem.hpp"
#include "feasibility/system/fixed_and_tied.hpp"

namespace foursplit::detail::feasibility {

/// Sets with the same intersection as the given ones, and fewer free entries.
struct Presolved {
  std::vector<Member> members;
  std::shared_ptr<const FixedAndTied> fixed_and_tied;
  bool is_impossible = false;  ///< Then the members are the given ones.
};

/// Lets each required set say what the fixed entries imply, until none knows more.
Presolved presolve(const std::vector<Member>& members,
                   const std::shared_ptr<const FixedAndTied>& fixed_and_tied);

/// The set that fixes the entries of `values` that are not NaN.
Member fixing(In values);

}  // namespace foursplit::detail::feasibility
