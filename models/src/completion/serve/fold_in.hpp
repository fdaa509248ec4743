#pragma once

#include <string>
#include <vector>

#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

struct NewRow {
  std::vector<float> factor;
  float offset = 0;
  std::vector<Index> seen = {};
  std::vector<float> strengths = {};
  double size = 1;

  RowView view() const { return {factor.data(), offset, seen, strengths, activity_of(strengths), size}; }
};

/// Rows of other data, in a model's columns.
class NewRows {
 public:
  /// Values may be out of the model's bounds. Both arguments must outlive this.
  NewRows(const Model& model, const RatingData& data);

  std::size_t size() const { return entries_.rows.size(); }
  /// For each of the data's columns.
  const std::vector<Known>& columns() const { return columns_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// With the columns held: the posterior mean under an averaged model's prior, or else the factor and offset
  /// that minimise the model's objective. Bounds only clip.
  NewRow fold_in(std::size_t row) const;
  /// One draw of the row's value in each of the model's columns, noise included, before clipping. It throws
  /// if the model has neither a prior nor held-out errors.
  std::vector<double> draw(std::size_t row, std::uint64_t seed) const;
  /// The model's own row, if a grid's row is that one and not merely in its place.
  Known recognize(std::size_t row) const;

 private:
  /// In known columns, by rising column.
  struct Entries {
    std::vector<Index> columns;
    std::vector<double> values;
    std::vector<float> weights;  ///< In the fit's unit.
  };
  struct PriorRows;

  Entries known_entries(std::size_t row) const;
  void add_to(PriorRows& rows, std::size_t row) const;

  const Model& model_;
  const RatingData& data_;
  std::vector<Known> columns_;
  std::vector<std::string> warnings_;
  Observations entries_;
  Block<float> expected_;  ///< Under the prior. Rows are inferred together, one in each lane of a vector.
};

}  // namespace foursplit::detail::completion
