#include "sets/algebra/flat.hpp"

#include <cmath>

namespace foursplit::detail::sets {
namespace {

Flat with_conflict(AnyProjector projector, const LinearRows& rows) {
  Flat flat{std::move(projector)};
  const Vector origin(rows.columns, 0.0);
  Vector nearest(rows.columns);
  flat.projector->project(origin, nearest);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const double miss = std::abs(rows.excess(row, nearest));
    if (miss > flat.conflict) {
      flat.conflict = miss;
      flat.conflicting_row = row;
    }
  }
  if (flat.conflict <= 1e-9 * (norm(nearest) + norm(rows.rhs))) flat.conflict = 0;
  return flat;
}

}  // namespace

Flat make_flat(const std::shared_ptr<const LinearRows>& rows) {
  const double cells = static_cast<double>(rows->size()) * static_cast<double>(rows->columns);
  if (cells > 2e4 && static_cast<double>(rows->values.size()) < cells / 20) {
    Flat flat = with_conflict(sparse_flat(rows), *rows);
    // The sparse methods square the condition number, so where it is affordable QR has the last word.
    if (flat.conflict == 0 || cells > 1e7) return flat;
  }
  return with_conflict(dense_flat(rows), *rows);
}

}  // namespace foursplit::detail::sets
