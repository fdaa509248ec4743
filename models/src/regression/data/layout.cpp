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

double Penalty::of(std::span<const double> values, std::size_t intercepts, std::size_t kept) const {
  double sum = 0;
  for (std::size_t j = intercepts; j < values.size(); ++j)
    sum += ridge / 2 * values[j] * values[j] + (j < kept ? 0 : l1) * std::abs(values[j]);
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

std::size_t Layout::variables(const Groups& groups) const {
  std::size_t count = 1 + always_.size();
  for (const Index group : groups) count += members(group).size();
  return count * outputs_;
}

Solution Layout::widened(const Solution& solution, const Groups& set) const {
  auto next = solution.values.begin() + variables({});
  Solution wide{set, Vector(solution.values.begin(), next), solution.loss, solution.objective};
  auto own = solution.groups.begin();
  for (const Index group : set) {
    const std::size_t width = members(group).size() * outputs_;
    if (own != solution.groups.end() && *own == group) {
      wide.values.insert(wide.values.end(), next, next + width);
      next += width;
      ++own;
    } else {
      wide.values.insert(wide.values.end(), width, 0.0);
    }
  }
  return wide;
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
