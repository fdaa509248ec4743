#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cstdlib>

#include "core/random.hpp"
#include "formats/grid.hpp"
#include "formats/matrix_file.hpp"
#include "formats/triplets.hpp"
#include "reading.hpp"

/// Tiny files in every style of number are where guessing the format and the dialect is hardest.
BOOST_AUTO_TEST_SUITE(round_trips)
using namespace foursplit;
using namespace foursplit::detail;
using namespace foursplit::test;

struct Drawn {
  std::vector<Texts> cells;
  Rows values;
};

Drawn draw(Random& random, std::size_t rows, std::size_t columns) {
  const char* style =
      std::array{"{}", "{:.0f}", "{:+.2f}", "{:.1e}", "{:.18E}", "{:g}", "{:.6f}"}[random.below(7)];
  const double scale = std::array{1.0, 1e-7, 1e3, 1e12, 1e-200}[random.below(5)];
  Drawn drawn{std::vector<Texts>(rows), Rows(rows)};
  for (std::size_t k = 0; k < rows * columns; ++k) {
    const std::string& cell =
        drawn.cells[k / columns].emplace_back(fmt::format(fmt::runtime(style), scale * random.normal()));
    drawn.values[k / columns].push_back(std::strtod(cell.c_str(), nullptr));
  }
  return drawn;
}

std::string spell(Random& random, const std::vector<Texts>& cells, bool header) {
  const std::string separator = std::array{",", ", ", ";", "\t", " ", "  ", "|", "::"}[random.below(8)];
  const char* decimal = separator[0] != ',' && cells[0].size() > 1 && random.below(2) == 0 ? "," : ".";
  const char* line_end = std::array{"\n", "\r\n", "\r"}[random.below(3)];
  std::string text;
  for (std::size_t j = 0; header && j < cells[0].size(); ++j)
    text += fmt::format("x{}{}", j, j + 1 < cells[0].size() ? separator : line_end);
  for (const Texts& row : cells)
    text += replaced(fmt::format("{}", fmt::join(row, separator)), ".", decimal) + line_end;
  return text;
}

/// A number such as 1,234 may be refused, but never misread.
void check_read_or_ambiguous(const std::string& text, const std::function<bool()>& reads_back) {
  bool same = false;
  const std::string error = error_of([&] { same = reads_back(); });
  BOOST_TEST((same || contains(error, "`decimal`")), text << error);
}

BOOST_AUTO_TEST_CASE(tables_and_grids) {
  const Scratch scratch;
  Random random(9);
  for (int trial = 0; trial < 1500; ++trial) {
    const Drawn drawn = draw(random, 1 + random.below(3), 1 + random.below(3));
    const std::string text = spell(random, drawn.cells, trial % 2 == 0);
    const auto path = scratch.write(std::to_string(trial), text);
    check_read_or_ambiguous(text, [&] {
      const Grid grid = read_grid(path);
      return rows_in(view_of(read_matrix(path).matrix)) == drawn.values && grid.rows == drawn.values.size() &&
             grid.values.back() == drawn.values.back().back();
    });
  }
}

BOOST_AUTO_TEST_CASE(triplets) {
  const Scratch scratch;
  Random random(10);
  for (int trial = 0; trial < 1000; ++trial) {
    Drawn drawn = draw(random, 1 + random.below(3), 1);
    for (Texts& row : drawn.cells)
      row = {std::to_string(random.below(30)),
             fmt::format("{}{}", trial % 3 == 0 ? "i" : "", random.below(30)), row[0]};
    const std::string text = spell(random, drawn.cells, trial % 2 == 0);
    check_read_or_ambiguous(text, [&] {
      const Triplets read = read_triplets(scratch.write(std::to_string(trial), text), {});
      return read.values.size() == drawn.values.size() && read.values[0] == drawn.values[0][0] &&
             read.column_ids[0] == drawn.cells[0][1];
    });
  }
}

BOOST_AUTO_TEST_CASE(libsvm_text) {
  const Scratch scratch;
  Random random(11);
  for (int trial = 0; trial < 1000; ++trial) {
    Drawn drawn = draw(random, 1 + random.below(3), 2 + random.below(3));
    std::string text;
    for (std::size_t i = 0; i < drawn.cells.size(); ++i) {
      text += drawn.cells[i][0];
      for (std::size_t j = 1; j < drawn.cells[i].size(); ++j)
        text += fmt::format(" {}:{}", j, drawn.cells[i][j]);
      text += '\n';
      drawn.values[i].erase(drawn.values[i].begin());
    }
    Rows found;
    const std::string error = error_of(
        [&] { found = rows_in(view_of(read_matrix(scratch.write(std::to_string(trial), text)).matrix)); });
    BOOST_TEST((found == drawn.values), text << error);
  }
}

BOOST_AUTO_TEST_SUITE_END()
