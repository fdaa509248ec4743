#include "sets/algebra/linear_rows.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "storage/vector.hpp"

namespace foursplit::detail::sets {
namespace {

template <class Visit>
void for_each_nonzero(const MatrixView& matrix, Visit visit) {
  if (const auto* dense = std::get_if<DenseView>(&matrix)) {
    for (std::size_t j = 0; j < dense->columns; ++j) {
      for (std::size_t i = 0; i < dense->rows; ++i) {
        if (dense->column(j)[i] != 0) visit(i, j, dense->column(j)[i]);
      }
    }
    return;
  }
  const auto& sparse = std::get<SparseView>(matrix);
  for (std::size_t j = 0; j < sparse.columns; ++j) {
    for (std::size_t at = sparse.starts[j]; at < sparse.starts[j + 1]; ++at) {
      if (sparse.values[at] != 0) visit(sparse.indices[at], j, sparse.values[at]);
    }
  }
}

}  // namespace

LinearRows::LinearRows(const MatrixView& matrix, std::vector<double> sides)
    : columns(columns_of(matrix)), starts(sides.size() + 1, 0), rhs(std::move(sides)) {
  for_each_nonzero(matrix, [&](std::size_t row, std::size_t, double) { ++starts[row + 1]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  indices.resize(starts.back());
  values.resize(starts.back());
  std::vector<std::size_t> next = starts;
  for_each_nonzero(matrix, [&](std::size_t row, std::size_t column, double value) {
    indices[next[row]] = column;
    values[next[row]++] = value;
  });
}

void LinearRows::add(Index column, double value) {
  indices.push_back(column);
  values.push_back(value);
}

void LinearRows::add_row(const LinearRows& other, std::size_t row, double scale,
                         std::span<const Index> places) {
  std::vector<std::pair<Index, double>> terms;
  for (std::size_t at = other.starts[row]; at < other.starts[row + 1]; ++at) {
    terms.emplace_back(places.empty() ? other.indices[at] : places[other.indices[at]],
                       scale * other.values[at]);
  }
  if (!std::ranges::is_sorted(terms)) std::ranges::sort(terms);
  for (const auto& [column, value] : terms) add(column, value);
}

void LinearRows::end_row(double side) {
  starts.push_back(values.size());
  rhs.push_back(side);
}

void LinearRows::normalize() {
  for (std::size_t row = 0; row < size(); ++row) {
    const Out coefficients(values.data() + starts[row], values.data() + starts[row + 1]);
    double largest = 0;
    for (const double value : coefficients) largest = std::max(largest, std::abs(value));
    if (largest == 0) continue;
    for (double& value : coefficients) value /= largest;  // First, so that no square underflows.
    const double length = norm(coefficients);
    for (double& value : coefficients) value /= length;
    rhs[row] = rhs[row] / largest / length;
  }
}

double LinearRows::dot(std::size_t row, In x) const {
  if (starts[row + 1] - starts[row] == columns) return detail::dot({&values[starts[row]], columns}, x);
  double sum = 0;
  for (std::size_t at = starts[row]; at < starts[row + 1]; ++at) sum += values[at] * x[indices[at]];
  return sum;
}

double LinearRows::squared_excess(In x) const {
  double sum = 0;
  for (std::size_t row = 0; row < size(); ++row) sum += std::pow(excess(row, x), 2);
  return sum;
}

void LinearRows::add_to(std::size_t row, double scale, Out x) const {
  if (starts[row + 1] - starts[row] == columns) {
    combine(x, 1, x, scale, {&values[starts[row]], columns});
  } else {
    for (std::size_t at = starts[row]; at < starts[row + 1]; ++at) x[indices[at]] += scale * values[at];
  }
}

}  // namespace foursplit::detail::sets
