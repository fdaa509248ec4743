#pragma once

#include <optional>
#include <vector>

#include "regression/data/fit_input.hpp"

/// Ways in which a held-out row's target reaches the training. Both functions are collective.
namespace foursplit::detail::regression {

/// Those of the columns whose values are whole numbers that only rise or only fall, or that all differ where
/// chance would have repeated some.
std::vector<Index> find_row_counters(const MatrixView& features, std::span<const Index> columns,
                                     std::size_t total_rows, const Reducer& reducer);

/// The share of rows that repeat another in every feature and the target, unless they are few, or are like
/// the chance repeats of discrete data, which often differ in their targets.
std::optional<double> share_of_copies(const FitInput& input, std::size_t total_rows, const Reducer& reducer);

}  // namespace foursplit::detail::regression
