#pragma once

#include <span>
#include <utility>
#include <vector>

#include "completion/algebra/pattern.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail::completion {

class Gram;

/// The weights of one column's regression, by rising source.
using SourceWeights = std::vector<std::pair<Index, float>>;

/// The sparse matrix W whose entry (i, j) is what a choice of column i adds to the score of column j.
class Neighbours {
 public:
  static constexpr std::size_t by_target = by_row;
  static constexpr std::size_t by_source = by_column;

  /// No weights at all.
  Neighbours() = default;
  /// `sources` has a line for each column, in rising order, and `weights` a number for each of its entries.
  Neighbours(Lines sources, Buffer<float> weights);
  explicit Neighbours(std::vector<SourceWeights> columns);

  bool empty() const { return pattern_.entries() == 0; }
  float weight(Index source, Index target) const;
  SourceWeights sources_of(Index target) const;
  const Lines& lines(std::size_t side) const { return pattern_[side]; }
  std::span<const float> weights(std::size_t side) const { return weights_[side]; }
  std::span<const float> weights(std::size_t side, std::size_t line) const {
    return weights(side).subspan(lines(side).starts[line], lines(side).count(line));
  }

 private:
  Pattern pattern_;
  Both<Buffer<float>> weights_;
};

/// The ridge regression of each column on its neighbours. With all others as neighbours this is EASE (Steck,
/// 2019). The most chosen columns come first, and after a stop the rest get no weights.
Neighbours regress_on_neighbours(const Gram& gram, double ridge, const Monitor& monitor);

}  // namespace foursplit::detail::completion
