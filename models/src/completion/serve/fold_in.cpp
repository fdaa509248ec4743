#include "completion/serve/fold_in.hpp"

#include <fmt/core.h>

#include <cmath>

#include "completion/algebra/small.hpp"
#include "completion/choices/fold_in.hpp"
#include "completion/fit/observations.hpp"
#include "core/blas_threads.hpp"
#include "core/parallel.hpp"

namespace foursplit::detail::completion {

NewRows::NewRows(const Model& model, const RatingData& data)
    : model_(model), data_(data), columns_(model.match(data, by_column)) {
  check_values(data.entries, {.bounds = {}, .implicit = model.form.implicit});
  entries_ = observe(data.entries, model.options, warnings_);
  if (model.form.implicit) fade_new_choices(model, data.entries, entries_);
  const auto unknown = std::ranges::count_if(entries_.rows.others, [&](Index j) { return !columns_[j]; });
  if (unknown == 0) return;
  warnings_.push_back(
      fmt::format("{}: {} of {} entries are in columns that the model does not know, and count for nothing",
                  data.entries.source, unknown, entries_.rows.entries()));
}

std::vector<NewRows::Entry> NewRows::known_entries(std::size_t row) const {
  std::vector<Entry> known;
  for (std::size_t e = entries_.rows.starts[row]; e < entries_.rows.starts[row + 1]; ++e) {
    if (const Known column = columns_[entries_.rows.others[e]])
      known.push_back({*column, entries_.values[e]});
  }
  std::ranges::sort(known, {}, &Entry::column);
  return known;
}

NewRow NewRows::fold_in(std::size_t row) const {
  if (model_.form.implicit) return fold_in_choices(model_, entries_, row, columns_);
  const std::vector<Entry> entries = known_entries(row);
  const Solution<float>& solution = model_.solution;
  const std::size_t rank = solution.rank();
  NewRow result{.factor = std::vector<float>(rank)};
  if (entries.empty()) return result;

  // A ridge regression on the columns' factors, with the offset as a last coordinate.
  Small features(entries.size(), rank + (model_.form.offsets ? 1 : 0));
  std::vector<double> unknowns(features.columns());
  for (std::size_t e = 0; e < entries.size(); ++e) {
    const auto [j, value] = entries[e];
    const double target = model_.units.to_fit(value, j) - solution.offsets[by_column][j];
    for (std::size_t k = 0; k < features.columns(); ++k) {
      features[e][k] = k < rank ? solution.factors[by_column][j][k] : 1;
      unknowns[k] += target * features[e][k];
    }
    result.seen.push_back(j);
  }
  Small system = cross(features, features);
  const double mean_count =
      static_cast<double>(model_.seen.entries()) / static_cast<double>(model_.size(by_row));
  const Penalties& penalties = model_.penalties;
  const double ridge =
      penalties.lambda * line_weight(entries.size(), mean_count, model_.form.exponents[by_row]);
  for (std::size_t k = 0; k < system.rows(); ++k) {
    // The second part keeps the system definite under a vanishing penalty.
    system[k][k] += (k < rank ? ridge : penalties.offset_ridge) + 1e-12 * system[k][k];
  }
  const SerialBlas one_thread;
  solve_positive(std::move(system), unknowns);

  // Values far beyond those of the fit must not overflow the single-precision scores.
  for (double& value : unknowns) value = std::clamp(value, -1e25, 1e25);
  std::copy_n(unknowns.begin(), rank, result.factor.begin());
  if (model_.form.offsets) result.offset = static_cast<float>(unknowns.back());
  return result;
}

Known NewRows::recognize(std::size_t row) const {
  const Known own = model_.ids[by_row].find(data_.entries.row_ids[row]);
  if (!own) return own;
  const std::vector<Entry> entries = known_entries(row);
  // A grid's labels are often mere line numbers, so there the cells decide.
  if (!data_.layout.numbered_rows && (entries.empty() || !model_.layout.is_grid)) return own;
  std::uint64_t sum = 0;
  for (const auto& [column, value] : entries) sum += digest(column, value);
  return sum == model_.row_digests[*own] ? own : std::nullopt;
}

void fill_grid(const Model& model, Grid& grid, std::size_t rows_before) {
  const RatingData cells = cells_of(grid, rows_before);
  const NewRows rows(model, cells);
  parallel_blocks(grid.rows, 32, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const std::span values(grid.values.data() + i * grid.columns, grid.columns);
      if (std::ranges::none_of(values, [](double value) { return std::isnan(value); })) continue;
      const Known own = rows.recognize(i);
      const NewRow folded = own ? NewRow() : rows.fold_in(i);
      const RowView row = own ? model.row(own) : folded.view();
      for (std::size_t j = 0; j < grid.columns; ++j) {
        if (std::isnan(values[j])) values[j] = model.predict(row, rows.columns()[j]);
      }
    }
  });
}

}  // namespace foursplit::detail::completion
