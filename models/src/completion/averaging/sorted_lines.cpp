#include "completion/averaging/sorted_lines.hpp"

#include <numeric>

#include "core/parallel.hpp"

namespace foursplit::detail::completion {

SortedLines::SortedLines(const Lines& entries, const float* entry_targets, const float* entry_weights)
    : lines(entries), targets(entry_targets), weights(entry_weights), order_(entries.size()), cuts_{0} {
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::stable_sort(order_, std::greater(), [&](Index i) { return lines.count(i); });
  constexpr std::size_t most_lanes = 16;
  constexpr std::size_t line_cost = 10;  // In entries.
  const std::size_t task_cost =
      std::max<std::size_t>(4096, (lines.entries() + line_cost * lines.size()) / 64);
  std::size_t cost = 0;
  for (std::size_t first = 0; first < order_.size(); first += most_lanes) {
    cost += most_lanes * (lines.count(order_[first]) + line_cost);
    if (cost < task_cost && first + most_lanes < order_.size()) continue;
    cuts_.push_back(std::min(first + most_lanes, order_.size()));
    cost = 0;
  }
}

void SortedLines::for_runs(FunctionRef<void(std::span<const Index>)> task) const {
  parallel_for(cuts_.size() - 1, [&](std::size_t run, std::size_t) {
    task(std::span(order_).subspan(cuts_[run], cuts_[run + 1] - cuts_[run]));
  });
}

}  // namespace foursplit::detail::completion
