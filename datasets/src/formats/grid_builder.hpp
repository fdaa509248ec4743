#pragma once

#include <vector>

#include "cells/column_kind.hpp"
#include "formats/grid.hpp"
#include "table/cell_table.hpp"

namespace foursplit::detail {

/// Settles what each column of a table is in a grid, and turns its cells into one.
class GridBuilder {
 public:
  /// Without options, all but the row names must be numbers. The arguments must outlive the builder.
  GridBuilder(const Layout& layout, std::string source, const GridOptions* options);

  /// How to collect the cells.
  const CellPlan& plan() const { return plan_; }
  /// Judges the columns that neither the options nor a model have settled, and returns the warnings.
  std::vector<std::string> judge(const CellTable& whole);
  /// Safe from many threads.
  Grid build(const CellTable& table) const;

 private:
  using Role = GridColumn::Role;
  struct Column {
    std::optional<Role> role;
    Dictionary known_levels;
    bool is_text = false;
  };

  void follow_model(const KnownColumns& known);
  void follow_options(const GridOptions& options);
  void judge_first_column(const CellTable& table, std::span<const WordKind> kinds);
  Grid frame() const;
  double number_for(const CellTable& table, std::size_t row, std::size_t place) const;
  std::string level_for(double cell, const Dictionary& words, const Column& column) const;
  void fill_levels(Grid& grid, const CellTable& table, std::size_t place) const;

  const Layout& layout_;
  std::string source_;
  bool is_mixed_;
  bool is_settled_;  ///< No column is left to be judged by its cells.
  bool has_row_names_;
  std::vector<Column> columns_;  ///< The row names' included.
  CellPlan plan_;
};

}  // namespace foursplit::detail
