#pragma once

#include <atomic>
#include <span>
#include <vector>

#include "core/function_ref.hpp"
#include "regression/data/layout.hpp"
#include "storage/row_sums.hpp"

namespace foursplit::detail::regression {

/// Cells so far out that each would rule its column.
struct WildCells {
  std::vector<Index> columns;
  Groups groups;
  bool has_target = false;
  std::vector<std::size_t> rows;  ///< Those of this process.
};

/// What all the folds of one fit share.
class Data {
 public:
  Data(const FitInput& given_input, const RegressionOptions& given_options, const Reducer& given_reducer);

  /// Over all processes.
  double sum(double value) const;
  /// The columns, for a sum that reads these ones.
  ShiftedView read(std::span<const Index> columns) const;
  /// Over all processes, the shifted columns times `count` vectors, laid out as Design::correlate() does.
  void correlate(std::span<const Index> columns, std::span<const double> vectors, std::size_t count,
                 Vector& out) const;
  double shift(std::size_t column) const { return shifts_[column]; }
  /// Of a column's coefficients, in the data's units.
  Bounds bounds(std::size_t column) const {
    const Bounds given = input.bounds.empty() ? options.bounds : input.bounds[column];
    return {options.nonnegative ? 0 : given.lower, given.upper};
  }
  /// Whether `test` holds for any column's lower or upper bound.
  bool any_bound(FunctionRef<bool(double)> test) const;
  /// On threads, if there are several outputs of many rows.
  void for_each_output(FunctionRef<void(std::size_t)> task) const;
  /// All that has been read, in passes over the data.
  double passes() const;

  const FitInput& input;
  const RegressionOptions& options;
  const Reducer& reducer;
  const Layout layout;
  const std::size_t rows;
  Vector weights;
  std::vector<Index> all_columns;
  WildCells wild;  ///< Empty until someone has looked.
  /// For each column, or none: with less variance than this under some weights, it counts as constant.
  Vector least_variances;

 private:
  Vector shifts_;
  mutable std::atomic<std::size_t> entries_read_ = 0;
};

/// The columns, centred and scaled under one weighting of the rows, but never copied. A constant column
/// counts as all zeros. Every result has been summed over the processes.
class Design {
 public:
  /// The pass that finds the means and scales also gives `products`: each column times `vector`. A column
  /// that is not offered to the fold counts as constant.
  Design(const Data& data, std::span<const double> weights, std::span<const double> vector, Vector& products,
         std::size_t fold);

  const Data& data() const { return data_; }
  /// Rows of positive weight.
  double samples() const { return samples_; }
  /// The cost of a pass, whichever way the data is stored.
  double nonzeros() const { return nonzeros_; }
  double nonzeros(std::size_t column) const { return column_nonzeros_[column]; }
  /// Of a centred column.
  double mean(std::size_t column) const { return centres_[column] + data_.shift(column); }
  /// What a column is multiplied by.
  double scale(std::size_t column) const { return scales_[column]; }
  /// Of the scaled column: 1 if it is standardised.
  double variance(std::size_t column) const { return variances_.empty() ? 1 : variances_[column]; }
  /// The groups that have a column that is not constant.
  const Groups& usable_groups() const { return usable_groups_; }

  /// out[i·count + v] is the product of columns[i] and vector v. Each vector's own sum follows those.
  void correlate(std::span<const Index> columns, std::span<const double> vectors, std::size_t count,
                 Vector& out) const;
  /// What correlate() gives for all columns and one vector, given what Data::correlate() gave for several.
  void standardize_products(std::span<const double> products, std::size_t vector, Vector& out) const;
  /// One centred and scaled column, in this process's rows.
  void copy_column(Index column, std::span<double> out) const;
  /// Adds the solution's linear predictor, one output after the other.
  void add_predictor(const Solution& solution, std::span<double> out) const;
  /// The rows from `first` on of the lower triangle of the weighted Gram matrix of the intercept (row 0) and
  /// these columns. `triangle_rows` holds the rows before.
  void extend_gram(std::span<const Index> columns, std::size_t first, std::span<const double> weights,
                   Vector& triangle_rows) const;

  Linear in_data_units(const Solution& solution) const;

 private:
  void standardize(std::size_t column, const Moments& moments, double total_weight);

  const Data& data_;
  double samples_ = 0;
  double nonzeros_ = 0;
  Vector centres_;  ///< Of the shifted columns.
  Vector scales_;
  Vector variances_;
  Buffer<float> column_nonzeros_;
  Groups usable_groups_;
};

double total(std::span<const double> values);

}  // namespace foursplit::detail::regression
