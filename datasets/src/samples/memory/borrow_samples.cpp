#include "foursplit/borrow_samples.hpp"

#include <algorithm>
#include <utility>

#include "core/fail.hpp"
#include "input_limits.hpp"
#include "samples/memory/samples_from.hpp"

namespace foursplit {
namespace {

using namespace detail;

void check_shape(std::int64_t rows, std::int64_t columns) {
  if (std::min(rows, columns) >= 0 && std::cmp_less_equal(std::max(rows, columns), limits::count)) return;
  fail("the features are {} by {}; each must be from 0 to the limit of {}", rows, columns, limits::count);
}

void check_entries(const SparseArray& features) {
  const std::vector<std::int64_t>& starts = features.starts;
  if (std::ssize(starts) != features.columns + 1 || starts[0] != 0 || !std::ranges::is_sorted(starts)) {
    fail("the features need {} starts of columns, rising from 0", features.columns + 1);
  }
  if (starts.back() > 0 && (features.indices == nullptr || features.values == nullptr)) {
    fail("the features have no indices or no values");
  }
  for (std::int64_t j = 0; j < features.columns; ++j) {
    std::int64_t above = -1;
    for (std::int64_t k = starts[j]; k < starts[j + 1]; above = features.indices[k++]) {
      if (features.indices[k] > above && features.indices[k] < features.rows) continue;
      fail(
          "the features, column {}: the indices must rise, and be from 0 to {}; sort them and sum duplicates",
          j + 1, features.rows - 1);
    }
  }
}

}  // namespace

Samples borrow_samples(const DenseArray& features, const std::vector<double>& targets,
                       const SampleDetails& details) {
  check_shape(features.rows, features.columns);
  if (features.values == nullptr && features.rows * features.columns > 0) fail("the features have no values");
  const DenseView view{static_cast<std::size_t>(features.rows), static_cast<std::size_t>(features.columns),
                       features.values};
  return samples_borrowing(view, arrays_of(targets, details), features.owner);
}

Samples borrow_samples(const SparseArray& features, const std::vector<double>& targets,
                       const SampleDetails& details) {
  check_shape(features.rows, features.columns);
  check_entries(features);
  struct Held {
    std::vector<std::size_t> starts;
    std::shared_ptr<const void> owner;
  };
  const auto held =
      std::make_shared<Held>(Held{{features.starts.begin(), features.starts.end()}, features.owner});
  const SparseView view{static_cast<std::size_t>(features.rows), static_cast<std::size_t>(features.columns),
                        held->starts.data(), reinterpret_cast<const Index*>(features.indices),
                        features.values};
  return samples_borrowing(view, arrays_of(targets, details), held);
}

}  // namespace foursplit
