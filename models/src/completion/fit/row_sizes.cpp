#include "completion/fit/row_sizes.hpp"

#include <cmath>

#include "completion/fit/policy.hpp"

namespace foursplit::detail::completion {
namespace {

using namespace policy::setup;

struct Logarithms {
  double count = 0;
  double sum = 0;
  double squares = 0;
  bool has_negative = false;

  double scatter() const { return count > 0 ? squares - sum * sum / count : 0; }
};

/// Of each column's positive values, in one row of each `step`.
std::vector<Logarithms> column_logarithms(const Observations& data, std::size_t step) {
  std::vector<Logarithms> columns(data.columns);
  for (std::size_t i = 0; i < data.rows.size(); i += step) {
    for (std::size_t e = data.rows.starts[i]; e < data.rows.starts[i + 1]; ++e) {
      Logarithms& column = columns[data.rows.others[e]];
      column.has_negative = column.has_negative || data.values[e] < 0;
      if (data.values[e] <= 0) continue;
      const double logarithm = std::log(data.values[e]);
      ++column.count;
      column.sum += logarithm;
      column.squares += logarithm * logarithm;
    }
  }
  return columns;
}

/// Fits log value = log size + log level on the columns that follow, and returns the variance that is left.
double fit_levels(const Observations& data, std::size_t step, const std::vector<Logarithms>& columns,
                  RowSizes& rows) {
  constexpr int rounds = 5;
  double squares = 0;
  double freedom = 0;
  for (int round = 0; round < rounds; ++round) {
    std::vector<double> surpluses(data.columns);
    std::vector<std::pair<Index, double>> cells;
    squares = freedom = 0;
    for (std::size_t i = 0; i < data.rows.size(); i += step) {
      cells.clear();
      double sum = 0;
      for (std::size_t e = data.rows.starts[i]; e < data.rows.starts[i + 1]; ++e) {
        const Index j = data.rows.others[e];
        if (rows.follows(j) && data.values[e] > 0)
          sum += cells.emplace_back(j, std::log(data.values[e]) - std::log(rows.levels[j])).second;
      }
      const auto count = static_cast<double>(cells.size());
      freedom += std::max(count - 1, 0.0);
      for (const auto& [j, logarithm] : cells) {
        const double surplus = logarithm - sum / count;
        surpluses[j] += surplus;
        squares += surplus * surplus;
      }
    }
    for (std::size_t j = 0; j < data.columns; ++j) {
      if (rows.follows(j)) rows.levels[j] *= std::exp(surpluses[j] / columns[j].count);
    }
  }
  freedom -=
      static_cast<double>(std::ranges::count_if(rows.levels, [](double level) { return level > 0; })) - 1;
  return freedom > 0 ? squares / freedom : std::numeric_limits<double>::infinity();
}

}  // namespace

double RowSizes::size_of(std::span<const Index> columns, std::span<const double> values) const {
  constexpr double widest = 1e100;  // Keeps every product finite, and a row of zeros from being divided by 0.
  constexpr double steps_per_doubling = 3;  // Stored models depend on it.
  double sum = 0;
  double count = 0;
  for (std::size_t e = 0; e < columns.size(); ++e) {
    if (!follows(columns[e])) continue;
    sum += std::abs(values[e]) / levels[columns[e]];
    ++count;
  }
  if (count == 0) return 1;
  // Over an exact size, every row's given cells would have the mean 1. The fit would learn that, and it is
  // untrue of a row with its holes filled.
  return std::exp2(std::round(steps_per_doubling * std::log2(std::clamp(sum / count, 1 / widest, widest))) /
                   steps_per_doubling);
}

RowSizes scale_rows_by_size(Observations& data, const Categories& categories, bool forced) {
  const std::size_t step = data.rows.size() / most_sized_rows + 1;
  const std::vector<Logarithms> columns = column_logarithms(data, step);
  RowSizes rows{std::vector<double>(data.columns), {}};
  std::size_t numbers = 0;
  std::size_t followers = 0;
  double scatter = 0;
  double count = 0;
  for (std::size_t j = 0; j < data.columns; ++j) {
    if (is_indicator(categories, j)) continue;
    ++numbers;
    const Logarithms& column = columns[j];
    const bool is_wide = column.count >= least_column_count && !column.has_negative &&
                         column.scatter() > least_log_deviation * least_log_deviation * column.count;
    if (column.count == 0 || (!forced && !is_wide)) continue;
    ++followers;
    rows.levels[j] = std::exp(column.sum / column.count);
    scatter += column.scatter();
    count += column.count;
  }
  if (!forced && (followers < least_sized_columns || 2 * followers < numbers)) return {};
  const double unexplained = fit_levels(data, step, columns, rows);
  if (!forced && unexplained > most_unexplained * scatter / count) return {};
  for (std::size_t i = 0; i < data.rows.size(); ++i) {
    const std::span values(data.values.data() + data.rows.starts[i], data.rows.count(i));
    const double size = rows.sizes.emplace_back(rows.size_of(data.rows[i], values));
    for (std::size_t e = 0; e < values.size(); ++e) {
      if (rows.follows(data.rows[i][e])) values[e] /= size;
    }
  }
  return rows;
}

void loosen_bounds(const RowSizes& rows, std::vector<Bounds>& bounds) {
  for (std::size_t j = 0; j < bounds.size(); ++j) {
    if (!rows.follows(j)) continue;
    bounds[j] = {bounds[j].lower >= 0 ? 0 : Bounds().lower, bounds[j].upper <= 0 ? 0 : Bounds().upper};
  }
}

}  // namespace foursplit::detail::completion
