#include "samples/training/tiny_features.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cells/names.hpp"
#include "samples/columns/exchange.hpp"

namespace foursplit::detail {
namespace {

constexpr double least_safe = 1e-140;

enum class Size { zero, tiny, ordinary };

/// An ordinary column is known at its first value that is not 0.
Size size_of(const MatrixView& features, std::size_t j) {
  const auto* sparse = std::get_if<SparseView>(&features);
  const std::span<const double> values = sparse != nullptr ? std::span(sparse->values + sparse->starts[j],
                                                                       sparse->values + sparse->starts[j + 1])
                                                           : std::get<DenseView>(features).column(j);
  Size size = Size::zero;
  for (const double value : values) {
    if (std::abs(value) >= least_safe) return Size::ordinary;
    if (value != 0) size = Size::tiny;
  }
  return size;
}

}  // namespace

void warn_of_tiny_features(const TrainingSet& set, const Reducer& reducer,
                           std::vector<std::string>& warnings) {
  std::vector<Index> suspects;
  for (Index j = 0; j < columns_of(set.features); ++j) {
    if (size_of(set.features, j) == Size::tiny) suspects.push_back(j);
  }
  suspects = gather_items(reducer, suspects);
  if (suspects.empty()) return;
  std::ranges::sort(suspects);
  suspects.erase(std::ranges::unique(suspects).begin(), suspects.end());
  std::vector<std::uint64_t> ordinary(suspects.size());
  for (std::size_t k = 0; k < suspects.size(); ++k)
    ordinary[k] = size_of(set.features, suspects[k]) == Size::ordinary ? 1 : 0;
  sum_integers(reducer, ordinary);
  std::vector<std::string> names;
  for (std::size_t k = 0; k < suspects.size(); ++k) {
    if (ordinary[k] == 0) names.push_back(set.feature_name(suspects[k]));
  }
  if (names.empty()) return;
  warnings.push_back(
      fmt::format("{}: values below {} are too small to square, and may count as 0; rescale {}", set.source,
                  least_safe, list_names(names)));
}

}  // namespace foursplit::detail
