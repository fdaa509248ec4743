#include "feasibility/exact/gram.hpp"

#include "feasibility/policy.hpp"
#include "linalg/small_matrix.hpp"
#include "sets/algebra/principal_axes.hpp"

namespace foursplit::detail::feasibility {

Gram::Gram(In factor, std::size_t size) : factor_(factor), diagonal_(size, 0.0), rows_(size) {
  for (std::size_t start = 0; start < factor.size(); start += size) {
    for (std::size_t j = 0; j < size; ++j) diagonal_[j] += factor[start + j] * factor[start + j];
  }
}

Gram::Gram(const sets::LinearRows& rows) {
  const Vector full = sets::gram_of(rows);
  for (std::size_t i = 0; i < rows.columns; ++i) {
    const In own = In(full).subspan(i * rows.columns, rows.columns);
    rows_.emplace_back(own.begin(), own.end());
    diagonal_.push_back(own[i]);
  }
}

In Gram::compute_row(Index i) const {
  const std::size_t size = rows_.size();
  // Once the rows fill their room, all are forgotten. Those in use come back at once.
  if (++computed_ % (1 + policy::most_refit_numbers / size) == 0) rows_ = std::vector<Vector>(size);
  Vector column(factor_.size() / size);
  for (std::size_t k = 0; k < column.size(); ++k) column[k] = factor_[k * size + i];
  rows_[i].assign(size, 0.0);
  add_rows(rows_[i], factor_.data(), column);
  return rows_[i];
}

}  // namespace foursplit::detail::feasibility
