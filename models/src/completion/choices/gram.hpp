#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "completion/algebra/block.hpp"
#include "completion/algebra/pattern.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail::completion {

/// What the regressions on neighbours need of G = XᵀX, in memory linear in the columns: all of it among the
/// most chosen columns, and the entries of each column's most similar ones. Here columns go by their place in
/// the order of falling counts.
class Gram {
 public:
  /// `strengths` has one number for each entry of `rows`, and 0 for no choice. A stop leaves it incomplete.
  Gram(const Lines& rows, std::span<const float> strengths, std::size_t columns, std::size_t neighbours,
       const Monitor& monitor);

  std::size_t size() const { return columns_.size(); }
  std::size_t most_neighbours() const { return neighbours_; }
  Index column_at(std::size_t place) const { return columns_[place]; }
  float diagonal(std::size_t place) const { return diagonal_[place]; }

  struct Entry {
    Index place = 0;
    float value = 0;
  };
  /// The neighbours of a column by rising place, with their products with it.
  std::span<const Entry> neighbours_of(std::size_t place) const {
    return std::span(similar_[place].entries).first(similar_[place].neighbours);
  }

  /// Writes the upper triangle of the neighbours' own Gram matrix, with 0 for an entry that was not kept.
  /// `slots` has a 0 for each column, before and after.
  void gather(std::span<const Entry> neighbours, Block<float>& system, std::vector<Index>& slots) const;

 private:
  class RowBuilder;
  struct Similar {
    std::vector<Entry> entries;  ///< The neighbours, and then runners-up if the row is not dense.
    std::size_t neighbours = 0;
  };

  std::size_t neighbours_;
  std::vector<Index> columns_;
  std::vector<float> diagonal_;
  std::size_t dense_size_ = 0;
  Buffer<float> dense_;
  std::vector<Similar> similar_;
};

}  // namespace foursplit::detail::completion
