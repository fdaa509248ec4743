#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "foursplit/samples.hpp"

namespace foursplit {

/// A matrix column by column, which is NumPy's Fortran order.
struct DenseArray {
  std::int64_t rows = 0;
  std::int64_t columns = 0;
  const double* values = nullptr;
  std::shared_ptr<const void> owner = nullptr;  ///< Kept for as long as the samples are.
};

/// Compressed sparse columns, as in SciPy's csc_matrix. Within a column the rows must rise.
struct SparseArray {
  std::int64_t rows = 0;
  std::int64_t columns = 0;
  std::vector<std::int64_t> starts = {};  ///< Of each column's entries, and then their number.
  const std::int32_t* indices = nullptr;  ///< Each entry's row, from 0.
  const double* values = nullptr;
  std::shared_ptr<const void> owner = nullptr;  ///< Kept for as long as the samples are.
};

/// make_samples without a copy of the features, which must not change while the samples are in use. Without
/// an owner they must also outlive the samples. The targets and the details are copied.
Samples borrow_samples(const DenseArray& features, const std::vector<double>& targets = {},
                       const SampleDetails& details = {});
Samples borrow_samples(const SparseArray& features, const std::vector<double>& targets = {},
                       const SampleDetails& details = {});

}  // namespace foursplit
