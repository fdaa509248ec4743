#pragma once

#include <span>
#include <vector>

#include "core/reducer.hpp"
#include "samples/columns/sample_data.hpp"
#include "table/totals.hpp"

namespace foursplit::detail {

/// Tells whether a table's last row holds totals: by its label, or because it holds the sums of the others.
class TotalsWatch {
 public:
  /// Takes the table's next rows.
  void see(const SampleRows& rows, std::span<const double> targets);
  /// Collective.
  bool ends_with_totals(const Reducer& reducer) const;

 private:
  std::vector<ColumnTotal> columns_;
  std::size_t rows_ = 0;
  std::size_t labels_ = 0;  ///< A word such as "average" that comes more than once is a level.
  bool last_is_labelled_ = false;
};

}  // namespace foursplit::detail
