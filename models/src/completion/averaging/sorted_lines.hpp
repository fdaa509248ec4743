#pragma once

#include <span>
#include <vector>

#include "completion/algebra/pattern.hpp"

namespace foursplit::detail::completion {

/// The entries of one side's lines, with the lines in the order of their lengths, so that those which share a
/// vector's lanes have like work. It borrows the entries.
class SortedLines {
 public:
  /// `entry_weights` is null if all are 1.
  SortedLines(const Lines& entries, const float* entry_targets, const float* entry_weights);

  /// Runs task(some lines) on all of them, in parallel.
  void for_runs(FunctionRef<void(std::span<const Index>)> task) const;

  const Lines& lines;
  const float* targets;
  const float* weights;

 private:
  std::vector<Index> order_;
  std::vector<std::size_t> cuts_;
};

}  // namespace foursplit::detail::completion
