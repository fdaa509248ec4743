#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "core/infinity.hpp"
#include "regression/data/quadratic.hpp"

namespace foursplit::detail::regression {

/// The minimum of a Quadratic with its penalties and bounds over some chosen blocks, kept up to date as
/// blocks come and go, and what each such move would gain.
///
/// It is an active-set method on a swept Hessian. With F the free variables, those neither at a bound nor
/// held at 0, the table holds H_FF⁻¹ in the columns of F and H_FF⁻¹H_Fj in any other column j. So a variable
/// joins or leaves F for one rank-one update.
class SweptHessian {
 public:
  /// Optimal on the blocks where x is not zero, or on all. `model` must outlive it.
  SweptHessian(const Quadratic& model, const Penalty& penalty, Vector x, bool all_blocks = false);

  /// A place to copy another into.
  explicit SweptHessian(const Quadratic& model) : model_(&model) {}

  const Quadratic& model() const { return *model_; }
  const Vector& x() const { return x_; }
  /// Rising, and without block 0, which is always chosen.
  const std::vector<std::size_t>& chosen() const { return chosen_; }
  /// The objective less its value at the model's centre.
  double change() const { return model_->change_at(x_, slope_, penalty_); }
  double objective() const { return std::max(centre_objective_ + change(), 0.0); }
  /// Objectives this close are equal.
  double tolerance() const;
  Solution solution() const { return model_->solution_at(x_, change(), penalty_); }

  void add(std::size_t block);
  void remove(std::size_t block);
  /// Frees the places of the chosen blocks that the penalty or a bound holds at zero.
  void release_empty();
  /// Sheds the rounding that updates gather, and follows a model whose centre and slope have moved.
  void refresh();

  /// Block 0 stands for none.
  struct Offer {
    std::size_t block = 0;
    double gain = 0;
  };
  // These estimates are exact unless the block is wide, or a variable would meet a bound or, under the ℓ1
  // penalty, zero.
  /// The best block to add, other than `except`. Of equals, the lowest.
  Offer best_addition(std::size_t except = 0) const;
  double removal_cost(std::size_t block) const;
  /// Whether the variable is held at zero since it depends on the free ones.
  bool is_dependent(std::size_t j) const {
    return row_of_[j] == not_free && !(distances_[j] > least_distance(j));
  }
  /// Whether the block is one free variable.
  bool is_simple(std::size_t block) const;
  /// The best single variable to add once this simple block is gone, if it gains that much.
  Offer best_replacement(std::size_t block, double least_gain) const;

 private:
  /// A variable whose squared distance from the span of the free ones is below this share depends on them.
  static constexpr double least_pivot = 1e-12;
  /// So does one that would make the free ones this ill-conditioned.
  static constexpr double largest_inflation = 1e14;
  static constexpr std::size_t not_free = SIZE_MAX;

  /// A block so wide, such as a column of postal codes, is handled as a whole and only estimated.
  bool is_wide(std::size_t block) const { return model_->width(block) > 96; }
  double l1(std::size_t j) const { return model_->penalty_on(j, penalty_).l1; }
  double ridge(std::size_t j) const { return j < model_->intercepts ? 0 : penalty_.ridge; }
  double least_distance(std::size_t j) const { return least_pivot * model_->row(j)[j]; }
  double* row(std::size_t i) { return &table_[i * x_.size()]; }
  const double* row(std::size_t i) const { return &table_[i * x_.size()]; }

  void set_open(std::size_t block, bool open);
  void rebuild(std::vector<std::size_t> variables);
  std::size_t free_at_once(const std::vector<std::size_t>& variables);
  bool set_free(std::size_t j, double sign);
  void set_fixed(std::size_t j);
  void move(std::size_t j, double value);
  void settle();
  void optimise();
  struct Descent;
  Descent steepest_descent(const std::vector<std::size_t>& stuck) const;
  bool exchange_dependent(const Descent& descent);
  struct Obstacle;
  Obstacle first_obstacle(std::span<const double> direction, double length) const;

  Offer best_single(const double* table_row, double pull, double reach, std::size_t except,
                    double least_gain) const;
  double block_gain(std::size_t block) const;
  double wide_block_gain(std::size_t block) const;

  const Quadratic* model_;
  Penalty penalty_;
  double centre_objective_ = 0;
  std::vector<std::size_t> chosen_;
  Vector x_;
  Vector slope_;      ///< The negative gradient of the loss and the ridge.
  Vector distances_;  ///< The Schur complement's diagonal, for the variables that are not free.
  Vector floors_;     ///< The distance that a single variable needs to be added; infinite if it cannot be.
  std::vector<std::size_t> free_;
  std::vector<std::size_t> row_of_;
  std::vector<double> signs_;  ///< Of the free variables.
  Vector table_;
  mutable Vector scratch_;
  Vector factors_;
};

}  // namespace foursplit::detail::regression
