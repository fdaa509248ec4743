#include "completion/serve/fold_in.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "completion/choices/fold_in.hpp"
#include "completion/fit/line_system.hpp"
#include "completion/fit/observations.hpp"
#include "completion/serve/intervals.hpp"
#include "core/random.hpp"

namespace foursplit::detail::completion {

namespace {

/// Values far beyond those of the fit must not overflow single precision.
float within_reach(double value, double reach) {
  return std::isnan(value) ? 0 : static_cast<float>(std::clamp(value, -reach, reach));
}

double target_of(const Model& model, Index column, double value, double size) {
  return model.units.to_fit(model.row_sizes.follows(column) ? value / size : value, column);
}

/// Takes a factor and then an offset, in the prior's basis if there is one.
template <class Real>
void set_vector(const Model& model, const Real* vector, NewRow& row) {
  constexpr double reach = 1e25;
  const std::size_t rank = model.solution.rank();
  const std::vector<double>& basis = model.prior.basis;
  for (std::size_t k = 0; k < rank; ++k) {
    row.factor[k] = within_reach(
        basis.empty() ? vector[k] : std::inner_product(vector, vector + rank, &basis[k * rank], 0.0), reach);
  }
  row.offset = within_reach(vector[rank], reach);
}

/// The row's ridge system in the convex objective.
std::vector<double> minimize_row(const Model& model, const NewRow& row, std::span<const double> values,
                                 std::span<const float> weights) {
  const Solution<float>& solution = model.solution;
  const std::size_t rank = solution.rank();
  const std::size_t order = rank + (model.form.offsets ? 1 : 0);
  LineSystem<double, OneLane<double>> system(order);
  for (std::size_t e = 0; e < values.size(); ++e) {
    const Index j = row.seen[e];
    const double root = std::sqrt(static_cast<double>(weights[e]));
    double* entry = system.next_entry();
    for (std::size_t k = 0; k < rank; ++k) entry[k] = root * solution.factors[by_column][j][k];
    entry[rank] = root;
    entry[order] = root * (target_of(model, j, values[e], row.size) - solution.offsets[by_column][j]);
  }
  const double ridge =
      model.penalties.lambda * line_weight(values.size(), model.mean_row_count, model.form.exponents[by_row]);
  Small precision(order, order);
  for (std::size_t k = 0; k < order; ++k) precision[k][k] = k < rank ? ridge : model.penalties.offset_ridge;
  std::vector<double> vector(rank + 1);
  system.factorize(1, precision[0], precision.stride(), vector.data());
  system.solve(vector.data());
  return vector;
}

}  // namespace

struct NewRows::PriorRows {
  Lines lines;
  Buffer<float> targets;
  Buffer<float> weights;

  SortedLines sorted() const { return {lines, targets.data(), weights.data()}; }
};

NewRows::NewRows(const Model& model, const RatingData& data)
    : model_(model), data_(data), columns_(model.match(data, by_column)) {
  check_values(data.entries, {.bounds = {}, .implicit = model.form.implicit});
  entries_ = observe(data.entries, model.options, warnings_);
  if (model.form.implicit) fade_new_choices(model, data.entries, entries_);
  if (!model.prior.empty()) {
    PriorRows rows;
    for (std::size_t i = 0; i < size(); ++i) add_to(rows, i);
    expected_ = expect_rows(model.prior, model.prior_columns(), rows.sorted());
  }
  const auto unknown = std::ranges::count_if(entries_.rows.others, [&](Index j) { return !columns_[j]; });
  if (unknown == 0) return;
  warnings_.push_back(
      fmt::format("{}: {} of {} entries are in columns that the model does not know, and count for nothing",
                  data.entries.source, unknown, entries_.rows.entries()));
}

NewRows::Entries NewRows::known_entries(std::size_t row) const {
  std::vector<std::pair<Index, std::size_t>> places;
  for (std::size_t e = entries_.rows.starts[row]; e < entries_.rows.starts[row + 1]; ++e) {
    if (const Known column = columns_[entries_.rows.others[e]]) places.emplace_back(*column, e);
  }
  std::ranges::sort(places);
  Entries known;
  for (const auto& [column, e] : places) {
    known.columns.push_back(column);
    known.values.push_back(entries_.values[e]);
    known.weights.push_back(
        entries_.weights.empty() ? 1 : within_reach(entries_.weights[e] / model_.weight_unit, 1e9));
  }
  return known;
}

void NewRows::add_to(PriorRows& rows, std::size_t row) const {
  const auto [columns, values, weights] = known_entries(row);
  const double size = model_.row_sizes.size_of(columns, values);
  for (std::size_t e = 0; e < columns.size(); ++e) {
    rows.lines.others.push_back(columns[e]);
    rows.targets.push_back(within_reach(target_of(model_, columns[e], values[e], size), 1e9));
    rows.weights.push_back(weights[e]);
  }
  rows.lines.starts.push_back(rows.targets.size());
}

NewRow NewRows::fold_in(std::size_t row) const {
  if (model_.form.implicit) return fold_in_choices(model_, entries_, row, columns_);
  const auto [columns, values, weights] = known_entries(row);
  NewRow result{.factor = std::vector<float>(model_.solution.rank()),
                .seen = columns,
                .size = model_.row_sizes.size_of(columns, values)};
  if (columns.empty()) return result;
  if (model_.prior.empty()) {
    set_vector(model_, minimize_row(model_, result, values, weights).data(), result);
  } else {
    set_vector(model_, expected_[row], result);
  }
  return result;
}

std::vector<double> NewRows::draw(std::size_t row, std::uint64_t seed) const {
  const RowPrior& prior = model_.prior;
  if (prior.empty()) require_spread(model_, "draws");
  NewRow drawn = fold_in(row);
  if (!prior.empty()) {
    PriorRows one;
    add_to(one, row);
    set_vector(model_, draw_rows_once(prior, model_.prior_columns(), one.sorted(), seed)[0], drawn);
  }
  // Without a prior, each cell misses on its own, as a held-out one of some row did.
  Random random(seed, 2);
  const auto like = static_cast<Index>(random.below(model_.size(by_row)));
  const auto noise = [&](Index j) {
    if (!prior.empty()) return random.normal() / std::sqrt(static_cast<double>(prior.column_precisions[j]));
    const double sign = random.below(2) == 0 ? -1 : 1;
    return sign * model_.spread.quantile(random.uniform()) * model_.spread.scale(by_row, like) *
           model_.spread.scale(by_column, j);
  };
  const RowView view = drawn.view();
  std::vector<double> values(model_.size(by_column));
  for (Index j = 0; j < values.size(); ++j)
    values[j] = model_.score(view, j) + noise(j) * model_.units.scales[j] * model_.size_in(view, j);
  return values;
}

Known NewRows::recognize(std::size_t row) const {
  const Known own = model_.ids[by_row].find(data_.entries.row_ids[row]);
  if (!own) return own;
  const auto [columns, values, weights] = known_entries(row);
  // A grid's labels are often mere line numbers, so there the cells decide.
  if (!data_.layout.numbered_rows && (columns.empty() || !model_.layout.is_grid)) return own;
  std::uint64_t sum = 0;
  for (std::size_t e = 0; e < columns.size(); ++e) sum += digest(columns[e], values[e]);
  return sum == model_.row_digests[*own] ? own : std::nullopt;
}

}  // namespace foursplit::detail::completion
