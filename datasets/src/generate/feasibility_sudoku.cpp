#include "generate/feasibility_sudoku.hpp"

#include <algorithm>
#include <array>

#include "core/fail.hpp"
#include "core/text.hpp"
#include "formats/grid.hpp"
#include "input/options.hpp"
#include "input/text_source.hpp"

namespace foursplit::detail {
namespace {

constexpr std::size_t cell_count = 81;
constexpr std::size_t entry_count = 9 * cell_count;

std::string row_of(std::string_view line) {
  std::array<std::string_view, entry_count> cells;
  for (const std::size_t clue : sudoku_clues(line)) {
    std::fill_n(cells.begin() + clue / 9 * 9, 9, "0");
    cells[clue] = "1";
  }
  std::string row;
  for (const std::string_view cell : cells) (row += cell) += ',';
  row.back() = '\n';
  return row;
}

char digit_of(std::span<const double> cell) {
  const auto is_one = [](double value) { return value > 0.5; };
  if (std::ranges::count_if(cell, is_one) != 1) return '.';
  return static_cast<char>('1' + (std::ranges::find_if(cell, is_one) - cell.begin()));
}

}  // namespace

std::vector<std::vector<std::size_t>> sudoku_groups(SudokuRule rule) {
  std::vector<std::vector<std::size_t>> groups(cell_count);
  for (std::size_t entry = 0; entry < entry_count; ++entry) {
    const std::size_t row = entry / 81, column = entry / 9 % 9, digit = entry % 9;
    const std::array group_by_rule = {entry / 9, 9 * row + digit, 9 * column + digit,
                                      9 * (row / 3 * 3 + column / 3) + digit};
    groups[group_by_rule.at(static_cast<std::size_t>(rule))].push_back(entry);
  }
  return groups;
}

std::vector<std::size_t> sudoku_clues(std::string_view line) {
  if (line.size() != cell_count || line.find_first_not_of("0123456789.") != std::string_view::npos) {
    fail("{} is not a sudoku: 81 characters, each a digit, or . or 0 for a blank", quote(line));
  }
  std::vector<std::size_t> clues;
  for (std::size_t cell = 0; cell < cell_count; ++cell) {
    if (line[cell] >= '1') clues.push_back(9 * cell + (line[cell] - '1'));
  }
  return clues;
}

std::string sudoku_rows(const std::filesystem::path& lines) {
  TextSource source(ByteSource(lines, {}), {});
  std::string rows;
  for (Chunk chunk; source.next(chunk);) {
    std::string_view text = chunk.text;
    for (std::size_t number = chunk.first_line; !text.empty(); ++number) {
      const std::string_view line = trim(take_line(text));
      if (line.empty() || line[0] == '#') continue;
      try {
        rows += row_of(line);
      } catch (const Error& error) {
        fail("{}, line {}: {}", source.name(), number, error.what());
      }
    }
  }
  if (rows.empty()) fail("{}: it has no sudoku", source_name(lines));
  return rows;
}

std::string sudoku_lines(const std::filesystem::path& rows) {
  std::string lines;
  std::size_t cells = 0;
  stream_grid(rows, {}, [&](const Grid& grid) {
    if (grid.columns != entry_count && grid.columns != 9) {
      fail("{}: it has {} columns, but a sudoku is a row of 729, or 81 rows of 9", grid.source, grid.columns);
    }
    for (std::size_t at = 0; at < grid.values.size(); at += 9) {
      lines += digit_of(std::span(grid.values).subspan(at, 9));
      if (++cells % cell_count == 0) lines += '\n';
    }
  });
  if (cells % cell_count != 0) fail("{}: it ends in the middle of a sudoku", source_name(rows));
  return lines;
}

}  // namespace foursplit::detail
