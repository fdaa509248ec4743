#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cells/cell.hpp"
#include "cells/column_kind.hpp"
#include "input/places.hpp"
#include "samples/columns/schema.hpp"
#include "storage/matrix.hpp"

namespace foursplit::detail {

/// What a file says of its columns before any row is read.
struct SourceShape {
  std::string source;
  Naming naming = Naming::number;
  bool is_table = false;
  bool transposed = false;
  std::size_t width = 0;  ///< For Naming::index, the span of the indices.
  std::size_t spare = 0;  ///< Empty cells after those, which may be columns with no value.
  std::uint64_t first_index = 1;
  std::vector<std::string> names;
  bool index_column = false;
  std::vector<std::size_t> set_aside;  ///< The places of the index and of the columns that options name.
  std::vector<ColumnType> types;       ///< Of a table's columns. Empty if all are inferred.
  std::vector<std::string> missing;    ///< ReadOptions::missing, for a model to remember.

  ColumnType type_of(std::size_t position) const {
    return types.empty() ? ColumnType::inferred : types[position];
  }

  /// `position` is as in SourceColumn.
  std::string name_of(std::uint64_t position) const;
};

/// Cells that are no features: targets, events, ids, weights, offsets or folds.
struct Role {
  std::string name;
  std::optional<std::size_t> position;  ///< Among the file's columns, unless they came from elsewhere.
  std::vector<double> cells;
  std::function<std::string(std::size_t row)> where = nullptr;  ///< For cells from another file.
};

/// Rows as they were read: nothing is dropped, filled in or encoded.
struct SampleRows {
  SampleRows() = default;
  SampleRows(SampleRows&&) noexcept = default;  // A copy's view would point at the original.
  SampleRows& operator=(SampleRows&&) noexcept = default;

  MatrixView matrix;  ///< A table's holds cells (see cells/cell.hpp), any other finite numbers.
  Matrix storage;     ///< Behind `matrix`, unless that is borrowed.
  std::vector<std::uint64_t> positions;  ///< Of the matrix's columns in the file. Empty for 0, 1, 2...
  Dictionary words;
  Spellings spellings;
  Places places;
  std::optional<Role> target;
  std::optional<Role> id;
  std::optional<Role> weights;
  std::optional<Role> offset;
  std::optional<Role> fold;
  std::optional<Role> event;
  std::vector<Role> more_targets;  ///< Of several, each after the first.
  bool balanced = false;           ///< In place of weights, each class is to weigh the same.
  std::string joined_on;           ///< The column on which a sheet of targets was joined, if one was.

  void keep(Matrix&& stored) {
    storage = std::move(stored);
    matrix = view_of(storage);
  }
  std::size_t count() const { return rows_of(matrix); }
  std::uint64_t position_of(std::size_t column) const {
    return positions.empty() ? column : positions[column];
  }
  /// The cells of a table's column, which must have been kept.
  std::span<const double> cells_at(std::size_t position) const;
  Role role_at(std::size_t position, const SourceShape& shape) const;

  /// "FILE, line N, column 'NAME'".
  std::string describe(std::size_t row, std::string_view column) const;
  std::string describe(std::size_t row, const Role& role) const;
};

/// What Samples holds: this process's rows.
struct SampleData {
  SourceShape shape;
  SampleRows rows;
  std::size_t inputs = 0;   ///< The matrix's first columns, which may become features.
  bool all_numbers = true;  ///< In those.
  bool target_guessed = false;
  std::size_t first_row = 0;
  std::uint64_t digest = 0;  ///< Of this process's inputs, if they are all numbers.
  std::vector<std::string> warnings;
  std::shared_ptr<const void> owner;  ///< Of a borrowed matrix.

  MatrixView input_view() const;
};

}  // namespace foursplit::detail
