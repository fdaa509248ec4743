#pragma once

#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "feasibility/problem/problem.hpp"

namespace foursplit::detail::feasibility {

/// The entries that the required sets fix or tie to each other. These hold to the bit in every answer.
class FixedAndTied {
 public:
  FixedAndTied(std::span<const Member> members, std::size_t size);

  /// For each entry, with NaN where it is free.
  In values() const { return values_; }
  bool is_fixed(Index entry) const { return !std::isnan(values_[entry]); }
  /// The first of the free entries that are tied to this one.
  Index leader(Index entry) const { return leaders_[entry]; }
  /// Each tied entry that is not a leader, with its leader.
  const std::vector<std::pair<Index, Index>>& followers() const { return followers_; }
  bool empty() const { return fixed_.empty() && followers_.empty(); }
  /// Whether one entry, or two tied ones, are given values that differ by more than rounding.
  bool contradict() const { return contradict_; }

  /// Sets the fixed entries, and gives tied ones their mean.
  void apply(Out point) const;

 private:
  Index find(Index entry);
  void compare(double first, double second);

  std::vector<double> values_;
  std::vector<Index> leaders_;
  std::vector<Index> fixed_;
  std::vector<std::pair<Index, Index>> followers_;  ///< By leader.
  bool contradict_ = false;
};

}  // namespace foursplit::detail::feasibility
