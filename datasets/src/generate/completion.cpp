#include "generate/completion.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "core/fail.hpp"
#include "core/random.hpp"

namespace foursplit::detail {
namespace {

/// The running sums of log-normal shares, ending at 1.
std::vector<double> cumulative_shares(std::size_t count, double skew, Random& random) {
  std::vector<double> sums(count);
  double sum = 0;
  for (double& value : sums) value = sum += std::exp(skew * random.normal());
  for (double& value : sums) value /= sum;
  return sums;
}

/// Draws one row after another.
class RowDraws {
 public:
  RowDraws(const CompletionRecipe& recipe, Random& random)
      : recipe_(recipe),
        random_(random),
        shares_(cumulative_shares(recipe.columns, recipe.skew, random)),
        factors_(recipe.columns * recipe.rank),
        own_(recipe.rank),
        taken_(recipe.columns) {
    for (double& value : factors_) value = random.uniform();
  }

  void next_row() {
    for (double& value : own_) value = random_.uniform();
    for (const std::size_t column : drawn_) taken_[column] = false;
    drawn_.clear();
  }

  std::size_t next_column() {
    constexpr int offers = 12;  // From which a row takes the one that it likes best.
    std::size_t best = free_column();
    for (int offer = 1; recipe_.implicit && offer < offers; ++offer) {
      const std::size_t column = free_column();
      if (product(column, 0.5) > product(best, 0.5)) best = column;
    }
    taken_[best] = true;
    return drawn_.emplace_back(best);
  }

  double value(std::size_t column) {
    return recipe_.implicit ? 1 : std::max(0.0, product(column, 0) + recipe_.noise * random_.normal());
  }

 private:
  double product(std::size_t column, double center) const {
    double sum = 0;
    for (std::size_t k = 0; k < own_.size(); ++k)
      sum += (own_[k] - center) * (factors_[column * own_.size() + k] - center);
    return sum;
  }

  /// By popularity; in a row that is nearly full, uniformly.
  std::size_t free_column() {
    for (int attempt = 0;; ++attempt) {
      const std::size_t column = recipe_.skew > 0 && attempt < 20
                                     ? std::ranges::upper_bound(shares_, random_.uniform()) - shares_.begin()
                                     : random_.below(shares_.size());
      if (!taken_[column]) return column;
    }
  }

  const CompletionRecipe& recipe_;
  Random& random_;
  std::vector<double> shares_;
  std::vector<double> factors_;
  std::vector<double> own_;
  std::vector<bool> taken_;
  std::vector<std::size_t> drawn_;
};

}  // namespace

void check_recipe(const CompletionRecipe& recipe) {
  if (recipe.entries + recipe.test_entries <= recipe.rows * recipe.columns) return;
  fail_option("`entries` and `test_entries` ask for {} entries of a {} × {} matrix",
              recipe.entries + recipe.test_entries, recipe.rows, recipe.columns);
}

void generate_completion(const CompletionRecipe& recipe, FunctionRef<void(const GeneratedEntry&)> consume) {
  check_recipe(recipe);
  Random random(recipe.seed);
  const std::vector<double> shares = cumulative_shares(recipe.rows, recipe.skew, random);
  RowDraws draws(recipe, random);
  const std::int64_t total = recipe.entries + recipe.test_entries;
  std::int64_t done = 0;
  std::int64_t tests_left = recipe.test_entries;
  for (std::int64_t row = 0; row < recipe.rows; ++row) {
    // What a full row cannot take goes to the next ones, which must be able to take all that is left.
    const std::int64_t due = std::max<std::int64_t>(std::llround(shares[row] * static_cast<double>(total)),
                                                    total - (recipe.rows - row - 1) * recipe.columns);
    draws.next_row();
    for (const std::int64_t end = std::min(due, done + recipe.columns); done < end; ++done) {
      const std::size_t column = draws.next_column();
      const bool is_test = static_cast<std::int64_t>(random.below(total - done)) < tests_left;
      if (is_test) --tests_left;
      consume({static_cast<std::size_t>(row), column, draws.value(column), is_test});
    }
  }
}

}  // namespace foursplit::detail
