#include "regression/data/wild_cells.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "core/infinity.hpp"
#include "core/parallel.hpp"
#include "core/vectorized.hpp"
#include "regression/policy.hpp"

namespace foursplit::detail::regression {
namespace {

/// Calls visit(row, value) on this process's cells. It skips a sparse column's zeros unless they are few
/// enough to be wild.
template <class Visit>
void each_cell(const Design& design, std::size_t column, Visit visit) {
  const Data& data = design.data();
  if (const auto* dense = std::get_if<DenseView>(&data.input.features)) {
    const std::span<const double> values = dense->column(column);
    for (std::size_t row = 0; row < data.rows; ++row) visit(row, values[row]);
    return;
  }
  const auto& sparse = std::get<SparseView>(data.input.features);
  const bool with_zeros = 2 * design.nonzeros(column) > design.samples();
  std::size_t row = 0;
  for (std::size_t entry = sparse.starts[column]; entry < sparse.starts[column + 1]; ++entry, ++row) {
    for (; with_zeros && row < sparse.indices[entry]; ++row) visit(row, 0.0);
    visit(sparse.indices[entry], sparse.values[entry]);
  }
  for (; with_zeros && row < data.rows; ++row) visit(row, 0.0);
}

FOURSPLIT_VECTORIZED double largest_dense_square(std::span<const double> values, const double* weights,
                                                 double mean) {
  // Squares are not negative, so their bits are in their order, and a maximum of integers is vectorised.
  std::int64_t largest = 0;
#pragma omp simd reduction(max : largest)
  for (std::size_t row = 0; row < values.size(); ++row) {
    const auto bits = std::bit_cast<std::int64_t>(weights[row] * (values[row] - mean) * (values[row] - mean));
    largest = bits > largest ? bits : largest;
  }
  return std::bit_cast<double>(largest);
}

/// The most that one cell adds to its column's weighted sum of squares.
double largest_square(const Design& design, std::size_t column) {
  const Data& data = design.data();
  const double mean = design.mean(column);
  if (const auto* dense = std::get_if<DenseView>(&data.input.features))
    return largest_dense_square(dense->column(column), data.weights.data(), mean);
  double largest = 0;
  each_cell(design, column, [&](std::size_t row, double value) {
    const double square = data.weights[row] * (value - mean) * (value - mean);
    if (square > largest) [[unlikely]]
      largest = square;
  });
  return largest;
}

/// A cell that holds over half of its column's sum of squares. A column has one at most.
struct Suspect {
  Index column = 0;
  std::size_t row = SIZE_MAX;  ///< If this process has it.
  double wildness = 0;         ///< Wild from 1 on.
};

/// Each column's largest share in one cell, over all processes.
Vector largest_shares(const Design& design, double total_weight) {
  const Data& data = design.data();
  Vector shares(data.all_columns.size(), 0.0);
  // In a rare column, such as a word's counts, one large cell is usual.
  const double least_nonzeros = std::max(2.0, design.samples() / 10);
  parallel_blocks(shares.size(), 65536 / (data.rows + 1) + 64, [&](std::size_t begin, std::size_t end) {
    for (std::size_t j = begin; j < end; ++j) {
      if (design.scale(j) == 0 || design.nonzeros(j) < least_nonzeros) continue;
      shares[j] =
          largest_square(design, j) * design.scale(j) * design.scale(j) / (design.variance(j) * total_weight);
    }
  });
  data.reducer.max(shares);
  return shares;
}

std::vector<Suspect> find_suspects(const Design& design) {
  const Data& data = design.data();
  const double total_weight = data.sum(total(data.weights));
  const Vector shares = largest_shares(design, total_weight);
  std::vector<Suspect> suspects;
  // For each: its wildness, and the largest and minus the least of the other cells.
  std::vector<double> facts;
  for (Index j = 0; j < shares.size(); ++j) {
    if (!(shares[j] > 0.501)) continue;
    Suspect& suspect = suspects.emplace_back(Suspect{j});
    const double unit = design.scale(j) * design.scale(j) / (design.variance(j) * total_weight);
    const bool has_zeros = 2 * design.nonzeros(j) <= design.samples();
    std::array<double, 3> own = {0, has_zeros ? 0 : -infinity, has_zeros ? 0 : -infinity};
    each_cell(design, j, [&](std::size_t row, double value) {
      const double weight = data.weights[row];
      if (weight * std::pow(value - design.mean(j), 2) * unit > 0.5) {
        suspect.row = row;
        // The cell has pulled the mean towards itself.
        const double share = shares[j] * total_weight / (total_weight - weight);
        const double over_rest = share / std::max(1 - share, 1e-9);
        own[0] = over_rest / std::max(1.0, policy::wild_square / (design.nonzeros(j) - 1));
      } else if (weight > 0) {
        own[1] = std::max(own[1], value);
        own[2] = std::max(own[2], -value);
      }
    });
    facts.insert(facts.end(), own.begin(), own.end());
  }
  data.reducer.max(facts);
  // A column that is otherwise constant does no harm: the fold without the cell ignores it.
  for (std::size_t i = 0; i < suspects.size(); ++i)
    suspects[i].wildness = facts[3 * i + 1] > -facts[3 * i + 2] ? facts[3 * i] : 0;
  return suspects;
}

void sort_unique(std::vector<std::size_t>& rows) {
  std::ranges::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
}

WildCells wild_features(const Design& design) {
  const Data& data = design.data();
  const std::vector<Suspect> suspects = find_suspects(design);
  const double most_rows = std::max(1.0, policy::most_wild_rows * design.samples());
  for (double least = 1;; least *= 4) {
    WildCells wild;
    for (const Suspect& suspect : suspects) {
      if (suspect.wildness < least) continue;
      wild.columns.push_back(suspect.column);
      if (suspect.row != SIZE_MAX) wild.rows.push_back(suspect.row);
    }
    sort_unique(wild.rows);
    if (data.sum(static_cast<double>(wild.rows.size())) > most_rows) continue;
    for (const Index column : wild.columns) {
      const Index group = data.input.groups.empty() ? column : data.input.groups[column];
      if (!std::ranges::binary_search(data.layout.always(), column))
        wild.groups = united(wild.groups, {group});
    }
    return wild;
  }
}

/// By the loss's own residuals, so that a loss which bounds them has no wild target.
void add_wild_target(const Problem& whole, WildCells& wild) {
  const Data& data = whole.data();
  Vector fitted;
  whole.loss()->start(fitted);
  whole.design().add_predictor(whole.base(), fitted);
  Vector residuals(fitted.size());
  whole.loss()->evaluate(data.weights, fitted, residuals);
  Vector squares(data.rows, 0.0);
  for (std::size_t entry = 0; entry < residuals.size(); ++entry) {
    const double weight = data.weights[entry % data.rows];
    if (weight > 0) squares[entry % data.rows] += residuals[entry] / weight * residuals[entry];
  }
  const auto largest = std::ranges::max_element(squares);
  double most = largest == squares.end() ? 0 : *largest;
  data.reducer.max({&most, 1});
  // The target has pulled the mean towards itself. A target that is otherwise constant is all the signal.
  const double samples = whole.design().samples();
  const double rest = data.sum(total(squares)) - most * samples / (samples - 1);
  wild.has_target = rest > 1e-14 * most && most > rest * std::max(1.0, policy::wild_square / samples);
  if (!wild.has_target || largest == squares.end() || *largest < most) return;
  wild.rows.push_back(largest - squares.begin());
  sort_unique(wild.rows);
}

}  // namespace

WildCells find_wild_cells(const Problem& whole) {
  const RegressionOptions& options = whole.data().options;
  // Without an intercept the columns are not centred, and among a handful of rows nothing is an outlier.
  if (!options.intercept || whole.design().samples() < policy::least_rows_for_wild) return {};
  WildCells wild = wild_features(whole.design());
  if (family_of(options.loss).targets == TargetKind::numbers) add_wild_target(whole, wild);
  return wild;
}

Vector least_fold_variances(const Design& whole, const WildCells& wild) {
  Vector least(whole.data().all_columns.size(), 0.0);
  for (std::size_t j = 0; j < least.size(); ++j) {
    if (whole.scale(j) > 0)
      least[j] = policy::least_fold_variance * whole.variance(j) / whole.scale(j) / whole.scale(j);
  }
  // A wild cell's row is not scored, and the fold without it can use the column as it should be.
  for (const Index column : wild.columns) least[column] = 0;
  return least;
}

}  // namespace foursplit::detail::regression
