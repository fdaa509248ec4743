#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

/// A sudoku is a point of 81 cells by 9 digits, with a 1 where a cell holds a digit.
namespace foursplit::detail {

/// The entries of which one is 1: for each cell, or for each digit in each row, column or box.
enum class SudokuRule { cells, rows, columns, boxes };
std::vector<std::vector<std::size_t>> sudoku_groups(SudokuRule rule);

/// The entries that a line's clues set to 1. Throws an Error unless it has 81 digits and blanks.
std::vector<std::size_t> sudoku_clues(std::string_view line);

/// A row of 729 cells for each line of a file: nine numbers for a clue, and nine empty cells for a blank.
std::string sudoku_rows(const std::filesystem::path& lines);
/// The reverse. A cell without exactly one 1 becomes a dot.
std::string sudoku_lines(const std::filesystem::path& rows);

}  // namespace foursplit::detail
