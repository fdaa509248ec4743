#include "completion/choices/fold_in.hpp"

#include <cmath>

#include "completion/algebra/small.hpp"
#include "completion/choices/log.hpp"
#include "completion/choices/policy.hpp"
#include "core/blas_threads.hpp"
#include "core/fail.hpp"

namespace foursplit::detail::completion {
namespace {

/// The matrix A of a row's normal equations, A u = Σ strength · column factor.
Small normal_matrix(const Model& model, std::span<const Index> seen, std::span<const float> strengths) {
  const Block<float>& factors = model.solution.factors[by_column];
  Small scaled(seen.size(), factors.columns());
  for (std::size_t e = 0; e < seen.size(); ++e) {
    const double root = std::sqrt(static_cast<double>(strengths[e]));
    for (std::size_t k = 0; k < scaled.columns(); ++k) scaled[e][k] = root * factors[seen[e]][k];
  }
  Small matrix = cross(scaled, scaled);
  const double mean_count =
      static_cast<double>(model.seen.entries()) / static_cast<double>(model.size(by_row));
  const double ridge =
      model.penalties.lambda * line_weight(seen.size(), mean_count, model.form.exponents[by_row]);
  for (std::size_t k = 0; k < matrix.rows(); ++k) {
    const double* gram = model.column_gram()[k];
    for (std::size_t c = 0; c <= k; ++c) matrix[k][c] += model.penalties.unobserved_weight * gram[c];
    // The second part keeps the system definite under a vanishing penalty.
    matrix[k][k] += ridge + 1e-12 * matrix[k][k];
  }
  return matrix;
}

/// log₂(1 + a + b) from log₂(1 + a) and log₂(1 + b), without overflow.
float strength_of_both(float first, float second) {
  const float most = std::max(first, second);
  return most + std::log2(1 + std::exp2(std::min(first, second) - most) - std::exp2(-most));
}

/// From pairs of a column and a strength, in any order and with repeats.
NewRow row_of(const Model& model, std::vector<std::pair<Index, float>> choices) {
  std::ranges::sort(choices);
  std::vector<Index> seen;
  std::vector<float> strengths;
  for (const auto& [column, strength] : choices) {
    if (!seen.empty() && seen.back() == column) {
      strengths.back() = strength_of_both(strengths.back(), strength);
      continue;
    }
    seen.push_back(column);
    strengths.push_back(strength);
  }
  const Block<float>& factors = model.solution.factors[by_column];
  std::vector<double> factor(factors.columns());
  for (std::size_t e = 0; e < seen.size(); ++e) {
    for (std::size_t k = 0; k < factor.size(); ++k)
      factor[k] += static_cast<double>(strengths[e]) * factors[seen[e]][k];
  }
  const SerialBlas one_thread;
  if (!seen.empty()) solve_positive(normal_matrix(model, seen, strengths), factor);
  return {
      .factor = {factor.begin(), factor.end()}, .seen = std::move(seen), .strengths = std::move(strengths)};
}

}  // namespace

void fade_new_choices(const Model& model, const Triplets& entries, Observations& pairs) {
  if (!model.options.half_life) return;
  ChoiceLog log = date_pairs(std::move(pairs), entries, model.choices.latest_time);
  fade_weights(log, *model.options.half_life);
  pairs = std::move(log.pairs);
}

NewRow fold_in_choices(const Model& model, const Observations& pairs, std::size_t row,
                       const std::vector<Known>& columns) {
  std::vector<std::pair<Index, float>> choices;
  for (std::size_t e = pairs.rows.starts[row]; e < pairs.rows.starts[row + 1]; ++e) {
    if (const Known column = columns[pairs.rows.others[e]])
      choices.emplace_back(*column, strength_of(pairs, e));
  }
  return row_of(model, std::move(choices));
}

NewRow join_histories(const Model& model, const RowView& first, const RowView& second) {
  if (!model.form.implicit)
    fail_option(
        "`add_history` is for a model trained with `implicit`, since no other keeps its rows' values");
  std::vector<std::pair<Index, float>> choices;
  for (const RowView* row : {&first, &second}) {
    for (std::size_t e = 0; e < row->seen.size(); ++e) choices.emplace_back(row->seen[e], row->strengths[e]);
  }
  return row_of(model, std::move(choices));
}

// Both personal parts are sums over the row's choices. For low rank that is the one of Hu, Koren and Volinsky
// (2008): u · v = Σ strength · (column factor)ᵀ A⁻¹ v.
std::vector<std::vector<Scored>> explain(const Model& model, const RowView& row,
                                         const std::vector<Scored>& columns) {
  if (!model.form.implicit)
    fail_option("`explain` is for a model trained with `implicit`, since no other keeps its rows' values");
  const Block<float>& factors = model.solution.factors[by_column];
  const ChoiceParts& parts = model.choices.parts;
  const Blend blend = blend_of(model.options);
  const SerialBlas one_thread;
  const Small matrix = normal_matrix(model, row.seen, row.strengths);
  std::vector<std::vector<Scored>> reasons;
  for (const Scored& offered : columns) {
    const Index column = offered.column;
    std::vector<double> solved(factors[column], factors[column] + factors.columns());
    solve_positive(matrix, solved);
    const std::vector<float> direction(solved.begin(), solved.end());
    std::vector<Scored> shares;
    for (std::size_t e = 0; e < row.seen.size(); ++e) {
      const double low_rank =
          row.strengths[e] * precise_dot(direction.data(), factors[row.seen[e]], direction.size());
      const double neighbours = neighbour_input(row, e) * parts.neighbours.weight(row.seen[e], column);
      const double share = parts.trends[column] * (blend.low_rank * low_rank + blend.neighbours * neighbours);
      if (share > 0) shares.push_back({row.seen[e], share});
    }
    const auto end =
        shares.begin() + static_cast<std::ptrdiff_t>(std::min(policy::choices::reasons, shares.size()));
    std::ranges::partial_sort(shares, end, better);
    reasons.emplace_back(shares.begin(), end);
  }
  return reasons;
}

}  // namespace foursplit::detail::completion
