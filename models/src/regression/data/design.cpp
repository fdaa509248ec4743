#include "regression/data/design.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/fail.hpp"
#include "core/infinity.hpp"
#include "core/parallel.hpp"
#include "core/vectorized.hpp"

namespace foursplit::detail::regression {
namespace {

constexpr std::size_t column_block = 16384;
constexpr std::size_t row_block = 16384;

FOURSPLIT_VECTORIZED double add_up(const double* values, std::size_t size) {
  // Four parts, so that no addition waits for the one before.
  const std::size_t part = size / 4;
  double sum = std::accumulate(values + 4 * part, values + size, 0.0);
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < part; ++i) {
    sum += (values[i] + values[part + i]) + (values[2 * part + i] + values[3 * part + i]);
  }
  return sum;
}

/// The column's first value in a row that counts; +∞ if it leaves out such a row, and so cannot be shifted.
/// A column with a zero needs no shift: its mean is within √rows of its spread.
double first_value(const SparseView& matrix, std::size_t column, const Vector& weights, std::size_t samples) {
  if (matrix.starts[column + 1] - matrix.starts[column] < samples) return infinity;
  std::size_t stored = 0;
  double value = 0;
  for (std::size_t entry = matrix.starts[column + 1]; entry-- > matrix.starts[column];) {
    if (weights[matrix.indices[entry]] == 0) continue;
    ++stored;
    value = matrix.values[entry];
  }
  return stored == samples ? value : infinity;
}

/// One of each column's own values, the same in every process.
Vector find_shifts(const MatrixView& matrix, const Vector& weights, const Reducer& reducer) {
  Vector shifts(columns_of(matrix), -infinity);
  const auto counts = [](double weight) { return weight > 0; };
  const std::size_t first = std::ranges::find_if(weights, counts) - weights.begin();
  const std::size_t samples = std::ranges::count_if(weights, counts);
  const auto* sparse = std::get_if<SparseView>(&matrix);
  for (std::size_t j = 0; j < shifts.size() && samples > 0; ++j) {
    shifts[j] = sparse != nullptr ? first_value(*sparse, j, weights, samples)
                                  : std::get<DenseView>(matrix).column(j)[first];
  }
  reducer.max(shifts);
  std::ranges::replace_if(shifts, [](double shift) { return std::isinf(shift); }, 0.0);
  return shifts;
}

}  // namespace

double total(std::span<const double> values) { return add_up(values.data(), values.size()); }

Data::Data(const FitInput& given_input, const RegressionOptions& given_options, const Reducer& given_reducer)
    : input(given_input),
      options(given_options),
      reducer(given_reducer),
      layout(input),
      rows(rows_of(input.features)),
      weights(input.weights.empty() ? Vector(rows, 1.0) : Vector(input.weights.begin(), input.weights.end())),
      all_columns(columns_of(input.features)),
      shifts_(options.intercept ? find_shifts(input.features, weights, reducer)
                                : Vector(all_columns.size(), 0.0)) {
  std::iota(all_columns.begin(), all_columns.end(), 0);
}

double Data::sum(double value) const {
  reducer.sum({&value, 1});
  return value;
}

ShiftedView Data::read(std::span<const Index> columns) const {
  entries_read_ += stored_entries(input.features, columns);
  return {input.features, shifts_.data()};
}

void Data::correlate(std::span<const Index> columns, std::span<const double> vectors, std::size_t count,
                     Vector& out) const {
  out.resize((columns.size() + 1) * count);
  detail::correlate(read(columns), columns, vectors, count, std::span(out).first(columns.size() * count));
  parallel_blocks(count, 1 + row_block / (rows + 1), [&](std::size_t begin, std::size_t end) {
    for (std::size_t v = begin; v < end; ++v)
      out[columns.size() * count + v] = total(vectors.subspan(v * rows, rows));
  });
  reducer.sum(out);
}

bool Data::any_bound(FunctionRef<bool(double)> test) const {
  for (std::size_t column = 0; column < std::max<std::size_t>(input.bounds.size(), 1); ++column) {
    if (test(bounds(column).lower) || test(bounds(column).upper)) return true;
  }
  return false;
}

void Data::for_each_output(FunctionRef<void(std::size_t)> task) const {
  parallel_blocks(layout.outputs(), 1 + row_block / (rows + 1), [&](std::size_t begin, std::size_t end) {
    for (std::size_t output = begin; output < end; ++output) task(output);
  });
}

double Data::passes() const {
  std::array<double, 2> entries = {static_cast<double>(entries_read_),
                                   static_cast<double>(stored_entries(input.features, all_columns))};
  reducer.sum(entries);
  return entries[0] / std::max(entries[1], 1.0);
}

Design::Design(const Data& data, std::span<const double> weights, std::span<const double> vector,
               Vector& products, std::size_t fold)
    : data_(data),
      centres_(data.all_columns.size()),
      scales_(centres_.size()),
      column_nonzeros_(centres_.size()) {
  const std::size_t columns = centres_.size();
  Buffer<Moments> moments(columns + 1);
  column_moments(data.read(data.all_columns), weights, vector, std::span(moments).first(columns));
  Moments& of_ones = moments.back();
  of_ones = {.sum = total(weights),
             .product = total(vector),
             .nonzeros = static_cast<double>(std::ranges::count_if(weights, [](double w) { return w > 0; }))};
  data.reducer.sum({&moments.front().sum, moments.size() * sizeof(Moments) / sizeof(double)});

  samples_ = of_ones.nonzeros;
  const std::span<const std::vector<bool>> offered = data.input.offered;
  if (!data.options.standardize) variances_.resize(columns);
  products.reserve(columns + 1);
  products.resize(columns);
  nonzeros_ = parallel_sum(columns, column_block, [&](std::size_t begin, std::size_t end) {
    double nonzeros = 0;
    for (std::size_t j = begin; j < end; ++j) {
      standardize(j, moments[j], of_ones.sum);
      if (!offered.empty() && !offered[std::min(fold, offered.size() - 1)][j]) scales_[j] = 0;
      products[j] = scales_[j] * (moments[j].product - centres_[j] * of_ones.product);
      column_nonzeros_[j] = static_cast<float>(moments[j].nonzeros);
      nonzeros += moments[j].nonzeros;
    }
    return nonzeros;
  });
  usable_groups_.reserve(data.layout.group_count());
  for (Index group = 0; group < data.layout.group_count(); ++group) {
    if (std::ranges::any_of(data.layout.members(group), [&](Index j) { return scales_[j] > 0; })) {
      usable_groups_.push_back(group);
    }
  }
}

void Design::standardize(std::size_t column, const Moments& moments, double total_weight) {
  if (!std::isfinite(moments.squares)) {
    fail("the values of feature {} (counted from 1) are too large to square; rescale it", column + 1);
  }
  const bool intercept = data_.options.intercept;
  const double mean = total_weight > 0 ? moments.sum / total_weight : 0;
  const double mean_square = total_weight > 0 ? moments.squares / total_weight : 0;
  double variance = mean_square - mean * mean;
  // What is left may be the rounding of those sums, or of the values themselves.
  const double last_digit = 2e-16 * data_.shift(column);
  if (variance <= 1e-13 * mean_square + last_digit * last_digit) variance = intercept ? 0 : mean_square;

  centres_[column] = intercept ? mean : 0;
  const double least = data_.least_variances.empty() ? 0 : data_.least_variances[column];
  const bool varies = variance > std::max(least, std::numeric_limits<double>::min());
  scales_[column] = !varies ? 0 : data_.options.standardize ? 1 / std::sqrt(variance) : 1;
  if (!variances_.empty()) variances_[column] = varies ? variance : 0;
}

void Design::correlate(std::span<const Index> columns, std::span<const double> vectors, std::size_t count,
                       Vector& out) const {
  data_.correlate(columns, vectors, count, out);
  const double* sums = &out[columns.size() * count];
  parallel_blocks(columns.size(), column_block, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const double scale = scales_[columns[i]];
      const double centre = centres_[columns[i]];
      for (std::size_t v = 0; v < count; ++v)
        out[i * count + v] = scale * (out[i * count + v] - centre * sums[v]);
    }
  });
}

void Design::standardize_products(std::span<const double> products, std::size_t vector, Vector& out) const {
  const std::size_t columns = scales_.size();
  const std::size_t count = products.size() / (columns + 1);
  out.resize(columns + 1);
  const double sum = out.back() = products[columns * count + vector];
  parallel_blocks(columns, column_block, [&](std::size_t begin, std::size_t end) {
    for (std::size_t j = begin; j < end; ++j)
      out[j] = scales_[j] * (products[j * count + vector] - centres_[j] * sum);
  });
}

void Design::copy_column(Index column, std::span<double> out) const {
  std::ranges::fill(out, -scales_[column] * centres_[column]);
  add_product(data_.read({&column, 1}), {&column, 1}, {&scales_[column], 1}, out);
}

void Design::add_predictor(const Solution& solution, std::span<double> out) const {
  const std::size_t outputs = data_.layout.outputs();
  const std::vector<Index> columns = data_.layout.columns(solution.groups);
  data_.for_each_output([&](std::size_t output) {
    double constant = solution.values[output];
    std::vector<Index> used;
    Vector factors;
    used.reserve(columns.size());
    factors.reserve(columns.size());
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const double factor = solution.values[(i + 1) * outputs + output] * scales_[columns[i]];
      if (factor == 0) continue;
      used.push_back(columns[i]);
      factors.push_back(factor);
      constant -= factor * centres_[columns[i]];
    }
    const std::span<double> predictor = out.subspan(output * data_.rows, data_.rows);
    for (double& value : predictor) value += constant;
    add_product(data_.read(used), used, factors, predictor);
  });
}

void Design::extend_gram(std::span<const Index> columns, std::size_t first, std::span<const double> weights,
                         Vector& triangle_rows) const {
  const std::size_t known = std::max<std::size_t>(first, 1) - 1;
  Vector raw(triangle(columns.size()) - triangle(known));
  gram_rows(data_.read(columns), columns, known, weights, raw);
  data_.reducer.sum(raw);
  Vector sums;
  correlate(columns.subspan(known), weights, 1, sums);

  // With z = s(d − c): Σw zᵢzⱼ = sᵢsⱼ Σw dᵢdⱼ − mᵢ Σw zⱼ − mⱼ Σw zᵢ − mᵢmⱼ Σw, where m = sc.
  const double weight = sums.back();
  triangle_rows.resize(triangle(columns.size() + 1));
  triangle_rows[0] = weight;
  for (std::size_t i = known; i < columns.size(); ++i) triangle_rows[triangle(i + 1)] = sums[i - known];
  Vector scales(columns.size());
  Vector means(columns.size());
  sums.resize(columns.size());
  for (std::size_t i = 0; i < columns.size(); ++i) {
    scales[i] = scales_[columns[i]];
    means[i] = scales[i] * centres_[columns[i]];
    sums[i] = triangle_rows[triangle(i + 1)];
  }
  for (std::size_t i = known; i < columns.size(); ++i) {
    const double* products = &raw[triangle(i) - triangle(known)];
    double* row = &triangle_rows[triangle(i + 1) + 1];
    const double uncentred = sums[i] + means[i] * weight;
    for (std::size_t j = 0; j <= i; ++j) {
      row[j] = scales[i] * products[j] * scales[j] - means[i] * sums[j] - means[j] * uncentred;
    }
  }
}

Linear Design::in_data_units(const Solution& solution) const {
  const std::size_t outputs = data_.layout.outputs();
  const std::vector<Index> columns = data_.layout.columns(solution.groups);
  std::vector<std::size_t> order(columns.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return columns[i]; });

  Linear model{.intercepts = {solution.values.begin(), solution.values.begin() + outputs}};
  for (const std::size_t i : order) {
    const Index j = columns[i];
    const auto values = std::span(solution.values).subspan((i + 1) * outputs, outputs);
    if (scales_[j] == 0 || std::ranges::all_of(values, [](double value) { return value == 0; })) continue;
    model.columns.push_back(j);
    const Bounds bounds = data_.bounds(j);
    for (std::size_t output = 0; output < outputs; ++output) {
      // A coefficient at a bound is that bound, not its value scaled there and back.
      const double coefficient = values[output] >= bounds.upper / scales_[j]   ? bounds.upper
                                 : values[output] <= bounds.lower / scales_[j] ? bounds.lower
                                                                               : values[output] * scales_[j];
      model.coefficients.push_back(coefficient);
      model.intercepts[output] -= coefficient * (centres_[j] + data_.shift(j));
    }
  }
  return model;
}

}  // namespace foursplit::detail::regression
