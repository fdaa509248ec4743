#pragma once

#include <iosfwd>
#include <span>

#include "completion/serve/fold_in.hpp"

namespace foursplit::detail::completion {

/// Fills the holes of a grid, or of a part of one that has `rows_before` rows above it.
class GridFiller {
 public:
  /// The first two arguments must outlive this.
  GridFiller(const Model& model, const Grid& grid, std::size_t rows_before = 0);

  /// If the options ask for a draw, it is the one with this number.
  Grid fill(const FillOptions& options, std::size_t draw_number = 0) const;

 private:
  bool has_holes(std::size_t row) const;
  /// The row's value in each of the coding's columns, before clipping.
  std::vector<double> expect(std::size_t row) const;
  std::vector<double> draw(std::size_t row, std::uint64_t seed) const;
  double number_for(double value, std::size_t column, bool round) const;

  const Model& model_;
  const Grid& grid_;
  std::size_t rows_before_;
  GridCoding coding_;
  RatingData cells_;
  NewRows rows_;
};

/// Fills the table's holes, and returns the warnings.
std::vector<std::string> fill_table(const Model& model, Table& table, const FillOptions& options);

/// Writes a file's grid with its holes filled to each stream, and returns the warnings. Draws differ between
/// them.
std::vector<std::string> fill_file(const Model& model, const std::filesystem::path& path,
                                   const FillOptions& options, std::span<std::ostream* const> filled);

}  // namespace foursplit::detail::completion
