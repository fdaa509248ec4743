#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "samples/columns/roles.hpp"

namespace foursplit::detail {

/// Guards a sheet of targets that is joined by position: where both files name their samples, the names must
/// agree row by row.
class RowNameCheck {
 public:
  /// `taken` are the sheet's columns that have a role.
  RowNameCheck(const Layout& sheet, std::span<const std::size_t> taken, const SourceShape& shape);

  /// The columns that may hold names, which must be read: the sheet's, and those of the features' file.
  std::vector<std::size_t> sheet_places() const;
  std::vector<std::size_t> own_places() const;

  /// Takes the sheet's cells, which have a column for each of `places`, and must outlive the check.
  void learn(const CellTable& sheet, std::span<const std::size_t> places);
  /// Whether the sheet has a column that is different in every row.
  bool has_names() const { return !pairs_.empty(); }
  /// Throws if the rows, which start at `first_row` of all, have other names than the sheet's.
  void check(const SampleRows& rows, std::size_t first_row) const;

 private:
  /// Two columns that may name the same samples.
  struct Pair {
    std::size_t sheet_place;
    std::size_t own_place;
    std::string header;
    bool same_header;
    std::span<const double> cells = {};
  };
  /// Whether a pair that disagrees does hold names on both sides.
  bool holds_names(const Pair& pair, const SampleRows& rows) const;

  std::vector<Pair> pairs_;
  const CellTable* sheet_ = nullptr;
  bool has_index_;  ///< The features' first column names the rows.
};

}  // namespace foursplit::detail
