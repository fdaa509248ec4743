#include "regression/selection/folds.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/random.hpp"
#include "regression/policy.hpp"

namespace foursplit::detail::regression {
namespace {

/// Where a seeded shuffle of `size` items puts one of them: a Feistel network, repeated until it lands
/// inside.
std::uint64_t shuffled(std::uint64_t item, std::uint64_t size, std::uint64_t seed) {
  const unsigned half = (std::bit_width(size - 1) + 1) / 2;
  const std::uint64_t mask = (std::uint64_t{1} << half) - 1;
  do {
    for (std::uint64_t round = 0; round < 4; ++round) {
      const std::uint64_t low = item & mask;
      item = (low << half) | ((item >> half) ^ (mix(seed + round, low) & mask));
    }
  } while (item >= size);
  return item;
}

}  // namespace

FoldAssigner::FoldAssigner(const Data& data) : data_(data), earlier_(data.input.strata(), 0) {
  const std::size_t classes = earlier_.size();
  std::vector<double> counts(data.reducer.size() * classes, 0.0);
  for (std::size_t row = 0; row < data.rows; ++row) {
    if (data.weights[row] > 0) ++counts[data.reducer.rank() * classes + data_.input.stratum(row)];
  }
  data.reducer.sum(counts);
  sizes_.resize(classes, 0);
  for (std::size_t rank = 0; rank < data.reducer.size(); ++rank) {
    if (rank == data.reducer.rank()) earlier_ = sizes_;
    for (std::size_t c = 0; c < classes; ++c)
      sizes_[c] += static_cast<std::uint64_t>(counts[rank * classes + c]);
  }
}

std::vector<Index> FoldAssigner::assign(std::size_t parts, std::uint64_t seed) const {
  // Each class takes up the dealing where the last one left it.
  std::vector<std::uint64_t> starts = {mix(seed, 0) % parts};
  for (const std::uint64_t size : sizes_) starts.push_back(starts.back() + size);
  std::vector<std::uint64_t> next = earlier_;
  std::vector<Index> dealt(data_.rows, 0);
  for (std::size_t row = 0; row < data_.rows; ++row) {
    if (data_.weights[row] == 0) continue;
    const std::size_t c = data_.input.stratum(row);
    dealt[row] = (starts[c] + shuffled(next[c]++, sizes_[c], mix(seed, c + 1))) % parts;
  }
  return dealt;
}

Vector weights_where(const Data& data, std::span<const Index> parts, std::size_t part, bool inside) {
  Vector weights(data.rows);
  for (std::size_t row = 0; row < data.rows; ++row)
    weights[row] = (parts[row] == part) == inside ? data.weights[row] : 0;
  return weights;
}

Folds::Folds(const Data& data)
    : of_row(data.input.folds.begin(), data.input.folds.end()), data_(data), scoring_weights_(data.weights) {
  std::size_t count = data.input.fold_count;
  if (count == 0) {
    const double samples =
        data.sum(static_cast<double>(std::ranges::count_if(data.weights, [](double w) { return w > 0; })));
    count = static_cast<std::size_t>(
        std::clamp<double>(samples, 1, data.options.folds.value_or(policy::default_folds)));
    of_row = FoldAssigner(data).assign(count, data.options.run.seed);
  }
  for (const std::size_t row : data.wild.rows) scoring_weights_[row] = 0;
  std::vector<double> totals(2 * count, 0.0);
  for (std::size_t row = 0; row < data.rows; ++row) {
    totals[of_row[row]] += data.weights[row];
    totals[count + of_row[row]] += scoring_weights_[row];
  }
  data.reducer.sum(totals);
  for (Index fold = 0; fold < count; ++fold) {
    if (totals[fold] == 0) continue;
    used.push_back(fold);
    weights.push_back(totals[count + fold]);
  }
}

Vector Folds::training_weights(std::size_t fold) const {
  return weights_where(data_, of_row, used[fold], false);
}

Vector Folds::held_out_weights(std::size_t fold) const {
  Vector own = weights_where(data_, of_row, used[fold], true);
  for (const std::size_t row : data_.wild.rows) own[row] = 0;
  return own;
}

void Folds::copy_held_out(std::size_t fold, std::span<const double> from, std::span<double> to) const {
  for (std::size_t row = 0; row < data_.rows; ++row) {
    if (of_row[row] != used[fold]) continue;
    for (std::size_t entry = row; entry < from.size(); entry += data_.rows) to[entry] = from[entry];
  }
}

Estimate Folds::estimate(std::span<const double> losses) const {
  const double weight = scoring_weight();
  const double mean = 2 * total(losses) / weight;
  double squares = 0;
  for (std::size_t i = 0; i < count(); ++i) {
    if (weights[i] > 0) squares += weights[i] * std::pow(2 * losses[i] / weights[i] - mean, 2);
  }
  return {mean, std::sqrt(squares / weight / static_cast<double>(count() - 1))};
}

}  // namespace foursplit::detail::regression
