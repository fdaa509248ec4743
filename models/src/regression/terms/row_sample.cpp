#include "regression/terms/row_sample.hpp"

#include "core/random.hpp"

namespace foursplit::detail::regression {
namespace {

/// For each stratum, the chance that one of its rows is drawn. What the rare ones leave goes to the others.
std::vector<double> chances_of(const FitInput& input, double size, const Reducer& reducer) {
  std::vector<double> counts(input.strata());
  for (std::size_t row = 0; row < rows_of(input.features); ++row) {
    if (input.weights.empty() || input.weights[row] > 0) ++counts[input.stratum(row)];
  }
  reducer.sum(counts);
  std::vector<double> rising = counts;
  std::ranges::sort(rising);
  double each = 0;
  for (std::size_t at = 0; at < rising.size(); ++at) {
    each = size / static_cast<double>(rising.size() - at);
    size -= std::min(each, rising[at]);
  }
  for (double& count : counts) count = each / std::max(count, each);
  return counts;
}

/// Of each of the columns that lie one after the other in `all`.
template <class Value>
std::vector<Value> pick(std::span<const Value> all, std::size_t rows, const RowChoice& chosen) {
  std::vector<Value> picked;
  for (std::size_t first = 0; first < all.size(); first += rows) {
    for (std::size_t i = 0; i < chosen.size(); ++i) picked.push_back(all[first + chosen[i]]);
  }
  return picked;
}

}  // namespace

RowSample::RowSample(const FeatureColumns& features, const FitInput& input, double size,
                     std::size_t first_row, std::uint64_t seed, const Reducer& reducer)
    : input_(input) {
  const std::vector<double> chances = chances_of(input, size, reducer);
  const std::size_t rows = features.rows();
  std::vector<Index> drawn;
  for (std::size_t row = 0; row < rows; ++row) {
    const double weight = input.weights.empty() ? 1 : input.weights[row];
    const double chance = chances[input.stratum(row)];
    if (weight == 0 || static_cast<double>(mix(seed, first_row + row) >> 11U) * 0x1p-53 >= chance) continue;
    drawn.push_back(static_cast<Index>(row));
    weights_.push_back(weight * std::ranges::min(chances) / chance);
  }
  const RowChoice chosen(std::move(drawn));
  listed_ = choose_rows(features.listed, chosen);
  further_ = choose_rows(features.further, chosen);
  input_.features = view_of(listed_);
  input_.weights = weights_;
  input_.targets = targets_ = pick(input.targets, rows, chosen);
  input_.offsets = offsets_ = pick(input.offsets, rows, chosen);
  input_.events = events_ = pick(input.events, rows, chosen);
  input_.folds = folds_ = pick(input.folds, rows, chosen);
}

}  // namespace foursplit::detail::regression
