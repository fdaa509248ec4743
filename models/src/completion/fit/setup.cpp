#include "completion/fit/setup.hpp"

#include <cmath>
#include <limits>
#include <numeric>

#include "completion/fit/policy.hpp"

namespace foursplit::detail::completion {
namespace {

/// Below this, squares leave the range of a double.
constexpr double smallest_spread = 1e-140;

struct Moments {
  double count = 0;
  double mean = 0;
  double squares = 0;  ///< About the mean.
  double least = std::numeric_limits<double>::infinity();
  double most = -std::numeric_limits<double>::infinity();

  void add(double value) {
    const double surprise = value - mean;
    mean += surprise / ++count;
    squares += surprise * (value - mean);
    least = std::min(least, value);
    most = std::max(most, value);
  }
  double deviation() const { return count > 0 ? std::sqrt(squares / count) : 0; }
};

std::vector<Moments> column_moments(const Observations& data) {
  std::vector<Moments> columns(data.columns);
  for (std::size_t e = 0; e < data.rows.entries(); ++e) columns[data.rows.others[e]].add(data.values[e]);
  return columns;
}

/// Columns in one unit, such as pixels or ratings, fit best as they are.
bool units_differ(const std::vector<Moments>& columns) {
  using namespace policy::setup;
  std::vector<double> deviations;
  Moments ranges;
  Moments means;
  for (const Moments& column : columns) {
    if (column.count < least_column_count) continue;
    means.add(column.mean);
    if (column.most == column.least) continue;
    deviations.push_back(column.deviation());
    ranges.add(column.most - column.least);
  }
  if (deviations.empty()) return false;
  std::ranges::sort(deviations);
  const double median = deviations[(deviations.size() - 1) / 2];
  return deviations.back() > unlike_deviations * median || means.deviation() > unlike_deviations * median ||
         ranges.most > unlike_ranges * ranges.least;
}

/// Without offsets nothing is centred, and the scale is the root mean square.
void standardize(Setup& setup, const std::vector<Moments>& columns, double overall_center) {
  for (const Moments& column : columns) {
    const double center = !setup.form.offsets ? 0 : column.count > 0 ? column.mean : overall_center;
    // A constant column gets a tiny scale, so that it is filled with its constant.
    const double scale = std::hypot(column.deviation(), column.count > 0 ? column.mean - center : 0);
    setup.units.centers.push_back(center);
    setup.units.scales.push_back(std::max({scale, 1e-12 * std::abs(center), smallest_spread}));
  }
}

/// A category's indicators share a scale, at which together they vary as much as one column of numbers.
void pool_indicators(Setup& setup) {
  std::vector<double> squares(setup.categories.size());
  std::vector<double>& scales = setup.units.scales;
  for (std::size_t j = 0; j < squares.size(); ++j) {
    if (const auto first = setup.categories[j]) squares[*first] += scales[j] * scales[j];
  }
  for (std::size_t j = 0; j < squares.size(); ++j) {
    if (const auto first = setup.categories[j]) scales[j] = std::sqrt(squares[*first]);
  }
}

/// Keeps the memory in proportion to the entries and the ids.
std::int64_t rank_limit(const Observations& data) {
  using namespace policy::setup;
  const auto entries = static_cast<double>(data.rows.entries());
  const auto lines = static_cast<double>(data.rows.size() + data.columns);
  const double fullness = std::min(1.0, entries / lines / short_line_entries);
  const auto rank = static_cast<std::size_t>(
      (free_factor_numbers * std::pow(fullness, 3) + factor_numbers_per_entry * entries) / lines);
  return static_cast<std::int64_t>(std::clamp(rank, least_rank_limit, most_rank_limit));
}

}  // namespace

Form form_of(const CompletionOptions& options) {
  Form form{.implicit = options.implicit, .offsets = options.offsets && !options.implicit};
  // For ranking, a lighter hand on popular columns and a heavier one on busy rows give a lower rank and lose
  // nothing.
  if (options.weighting)
    form.exponents = options.implicit ? Both<double>{0.75, 0.25} : Both<double>{0.5, 0.5};
  return form;
}

Setup make_setup(const Observations& data, const CompletionOptions& options, bool is_grid,
                 Categories categories) {
  Setup setup{.data = data,
              .options = options,
              .is_grid = is_grid,
              .categories = std::move(categories),
              .bounds = std::vector(data.columns, options.bounds),
              .form = form_of(options)};
  const Buffer<double>& values = data.values;
  const auto count = static_cast<double>(values.size());
  const auto weight = [&](std::size_t e) {
    return data.weights.empty() ? 1.0 : data.weights[e];
  };  // Their mean is 1.
  double shifted = 0;  // Summing about the first value keeps the mean of equal values exact.
  for (std::size_t e = 0; e < values.size(); ++e) shifted += weight(e) * (values[e] - values[0]);
  const double center = setup.mean = setup.form.offsets ? values[0] + shifted / count : 0;

  const bool may_scale = is_grid && setup.form.offsets && !options.column_scaling.has_value();
  const bool must_scale = !options.implicit && options.column_scaling.value_or(!setup.categories.empty());
  const std::vector<Moments> columns =
      may_scale || must_scale ? column_moments(data) : std::vector<Moments>();
  if (must_scale || units_differ(columns)) {
    setup.options.column_scaling = true;
    standardize(setup, columns, center);
    pool_indicators(setup);
  } else {
    setup.options.column_scaling = false;
    double squares = 0;
    for (std::size_t e = 0; e < values.size(); ++e)
      squares += weight(e) * (values[e] - center) * (values[e] - center);
    if (!options.implicit && squares > 0) setup.unit = std::max(std::sqrt(squares / count), smallest_spread);
    setup.units = {std::vector(data.columns, center), std::vector(data.columns, setup.unit)};
  }

  setup.may_lower_rank = !options.max_rank;
  if (options.max_rank) setup.most_stored_rank = static_cast<std::size_t>(*options.max_rank);
  setup.options.max_rank = options.max_rank.value_or(rank_limit(data));
  setup.settings = {.max_rank = static_cast<std::size_t>(*setup.options.max_rank),
                    .seed = static_cast<std::uint64_t>(options.run.seed),
                    .objective_unit = setup.unit * setup.unit};
  return setup;
}

}  // namespace foursplit::detail::completion
