#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/function_ref.hpp"
#include "samples/columns/levels.hpp"
#include "samples/columns/sample_data.hpp"

namespace foursplit::detail {

/// Some of a table's rows, in order.
class RowChoice {
 public:
  explicit RowChoice(std::size_t all) : size_(all) {}
  explicit RowChoice(std::vector<Index> rows) : size_(rows.size()), rows_(std::move(rows)), is_all_(false) {}

  bool is_all() const { return is_all_; }
  std::size_t size() const { return size_; }
  std::size_t operator[](std::size_t i) const { return is_all_ ? i : rows_[i]; }
  std::vector<double> of(std::span<const double> cells) const;

 private:
  std::size_t size_;
  std::vector<Index> rows_;
  bool is_all_ = true;
};

/// A copy with those rows alone.
Matrix choose_rows(const MatrixView& matrix, const RowChoice& rows);

/// A schema's features, none of them a level. `stored` has the place of each of its columns, or no_index.
SparseMatrix pick_columns(const SparseView& from, const Schema& schema, std::span<const Index> stored);

struct Encoded {
  Matrix features;
  std::size_t missing = 0;  ///< Cells that got the fill.
  std::size_t unseen = 0;   ///< Cells of an unknown level, which got it too.
};

/// Turns cells into a schema's features, for training and for prediction alike.
class Encoder {
 public:
  /// The schema must outlive it.
  explicit Encoder(const Schema& schema);

  /// `columns` has the cells of each of the schema's columns. A word where a number belongs is an error.
  Encoded encode(std::span<const std::span<const double>> columns, const SampleRows& source,
                 const RowChoice& rows) const;

 private:
  /// Calls put(feature, row, value) by rising row, for all but the zeros of indicators.
  template <class Put>
  void visit_column(std::size_t column, std::span<const double> cells, const SampleRows& source,
                    const RowChoice& rows, Encoded* counts, const Put& put) const;

  struct Column {
    std::vector<Index> features;
    std::vector<Index> filled;    ///< Those whose fill is not 0.
    std::vector<Index> by_level;  ///< Each level's feature, or no_index.
    std::unique_ptr<LevelIndex> levels;
  };
  const Schema& schema_;
  std::vector<Column> columns_;
  bool sparse_ = false;
};

}  // namespace foursplit::detail
