#include "regression/data/layout.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>

namespace foursplit::detail::regression {

Groups united(const Groups& left, const Groups& right) {
  Groups both;
  both.reserve(left.size() + right.size());
  std::ranges::set_union(left, right, std::back_inserter(both));
  return both;
}

double Penalty::of(std::span<const double> values, std::size_t intercepts) const {
  double sum = 0;
  for (const double value : values.subspan(intercepts))
    sum += ridge / 2 * value * value + l1 * std::abs(value);
  return sum;
}

Layout::Layout(const FitInput& input)
    : outputs_(input.outputs()), always_(input.always.begin(), input.always.end()) {
  std::ranges::sort(always_);
  always_.erase(std::unique(always_.begin(), always_.end()), always_.end());

  const std::size_t columns = columns_of(input.features);
  const auto each_member = [&](auto visit) {
    auto kept = always_.begin();
    for (Index j = 0; j < columns; ++j) {
      if (kept != always_.end() && *kept == j) {
        ++kept;
      } else {
        visit(input.groups.empty() ? j : input.groups[j], j);
      }
    }
  };
  starts_.assign((input.groups.empty() ? columns : std::ranges::max(input.groups) + 1) + 1, 0);
  each_member([&](Index group, Index) { ++starts_[group + 1]; });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  members_.resize(starts_.back());
  std::vector<Index> next = starts_;
  each_member([&](Index group, Index column) { members_[next[group]++] = column; });
}

std::vector<Index> Layout::columns(const Groups& groups) const {
  std::vector<Index> columns = always_;
  for (const Index group : groups) std::ranges::copy(members(group), std::back_inserter(columns));
  return columns;
}

Solution Layout::pruned(const Solution& solution) const {
  auto next = solution.values.begin() + (1 + always_.size()) * outputs_;
  Solution kept{{}, Vector(solution.values.begin(), next), solution.loss, solution.objective};
  for (const Index group : solution.groups) {
    const auto end = next + members(group).size() * outputs_;
    if (std::any_of(next, end, [](double value) { return value != 0; })) {
      kept.groups.push_back(group);
      kept.values.insert(kept.values.end(), next, end);
    }
    next = end;
  }
  return kept;
}

}  // namespace foursplit::detail::regression
