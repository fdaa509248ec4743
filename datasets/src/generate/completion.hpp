#pragma once

#include <cstddef>
#include <cstdint>

#include "core/function_ref.hpp"

namespace foursplit::detail {

/// A nonnegative matrix, the product of two factors that are uniform in [0, 1), and which entries to draw.
struct CompletionRecipe {
  std::int64_t rows = 300;
  std::int64_t columns = 200;
  std::int64_t rank = 5;
  std::int64_t entries = 0;
  std::int64_t test_entries = 0;
  /// The deviation of Gaussian noise. A value that it takes below 0 is 0.
  double noise = 0;
  /// The rows' and the columns' counts are log-normal, with this deviation of their logarithm.
  double skew = 0;
  /// Rows choose columns whose factors are like their own, and every value is 1.
  bool implicit = false;
  std::int64_t seed = 0;
};

struct GeneratedEntry {
  std::size_t row = 0;
  std::size_t column = 0;
  double value = 0;
  bool is_test = false;
};

/// Throws an OptionError if the recipe asks for more entries than the matrix has.
void check_recipe(const CompletionRecipe& recipe);

/// Hands over distinct entries row by row, holding the columns' factor alone.
void generate_completion(const CompletionRecipe& recipe, FunctionRef<void(const GeneratedEntry&)> consume);

}  // namespace foursplit::detail
