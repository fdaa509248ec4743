#pragma once

#include <cstdint>
#include <vector>

#include "completion/algebra/block.hpp"
#include "completion/averaging/sorted_lines.hpp"

namespace foursplit::detail::completion {

/// Where the vectors of rows lie, with the columns held: one or more mixtures of Gaussians, whose answers are
/// averaged. A vector is a factor and, if the order leaves room, an offset.
struct RowPrior {
  std::vector<std::uint64_t> mixture_ends;  ///< Where each mixture's components end. Empty for no prior.
  /// For each component of share π, mean m and precision Λ: Λ, Λm, and log π + ½ log det Λ − ½ mᵀΛm.
  std::vector<float> precisions;
  std::vector<float> pulls;
  std::vector<double> constants;
  std::vector<float> column_precisions;  ///< Of the noise.
  /// If the prior has a basis of its own, the matrix that takes its vectors to factors, row by row.
  std::vector<double> basis = {};

  bool empty() const { return mixture_ends.empty(); }
  std::size_t order() const { return pulls.size() / constants.size(); }
};

/// Each row's posterior mean. `columns` holds line vectors, and so does the result.
Block<float> expect_rows(const RowPrior& prior, const Block<float>& columns, const SortedLines& rows);

struct RowDraws {
  Block<float> vectors;
  std::vector<Index> components;  ///< From which each came.
};

/// For each mixture, a draw of each row from its posterior.
std::vector<RowDraws> draw_rows(const RowPrior& prior, const Block<float>& columns, const SortedLines& rows,
                                std::uint64_t seed);

/// The same for one mixture, which the seed picks.
Block<float> draw_rows_once(const RowPrior& prior, const Block<float>& columns, const SortedLines& rows,
                            std::uint64_t seed);

}  // namespace foursplit::detail::completion
