#include <algorithm>
#include <array>
#include <cmath>

#include "plot/canvas.hpp"
#include "plot/plot.hpp"
#include "plot/scale.hpp"

namespace foursplit::plot {
namespace {

constexpr std::size_t most_cells_a_side = 160;
/// Of each sign. A shade is an opacity, so that zero is the page's own colour.
constexpr int shades = 16;
constexpr double left = 6;

HeatMap reduced(const HeatMap& map) {
  const std::size_t block_rows = (map.rows - 1) / most_cells_a_side + 1;
  const std::size_t block_columns = (map.columns - 1) / most_cells_a_side + 1;
  HeatMap small{.rows = (map.rows - 1) / block_rows + 1, .columns = (map.columns - 1) / block_columns + 1};
  small.values.resize(small.rows * small.columns);
  for (std::size_t i = 0; i < std::min(map.values.size(), map.rows * map.columns); ++i) {
    double& cell =
        small.values[i / map.columns / block_rows * small.columns + i % map.columns / block_columns];
    if (std::isfinite(map.values[i]) && std::abs(map.values[i]) > std::abs(cell)) cell = map.values[i];
  }
  return small;
}

int shade_of(double value, double largest) {
  return value == 0 ? 0 : static_cast<int>(std::round(value / largest * shades));
}

std::string paint_of(int shade) {
  return fmt::format(R"(fill="{}" fill-opacity="{:.3f}")", colour(shade < 0 ? 1 : 0),
                     0.9 * std::abs(shade) / shades);
}

/// One path for each shade, of runs of cells, in units of a cell.
void draw_cells(Canvas& canvas, const HeatMap& map, double largest) {
  std::array<std::string, 2 * shades + 1> paths;
  for (std::size_t row = 0; row < map.rows; ++row) {
    const auto shade_at = [&](std::size_t column) {
      return shade_of(map.values[row * map.columns + column], largest);
    };
    for (std::size_t begin = 0, end = 0; begin < map.columns; begin = end) {
      while (end < map.columns && shade_at(end) == shade_at(begin)) ++end;
      paths.at(shade_at(begin) + shades) += fmt::format("M{} {}H{}v1H{}z", begin, row, end, begin);
    }
  }
  for (int shade = -shades; shade <= shades; ++shade) {
    const std::string& path = paths.at(shade + shades);
    if (shade != 0 && !path.empty()) canvas.add("\n<path d=\"{}\" {}/>", path, paint_of(shade));
  }
}

void draw_key(Canvas& canvas, double y, double least, double most, double largest) {
  constexpr double start = 80;
  const int first = shade_of(least, largest);
  const int last = shade_of(most, largest);
  const int step = 160 / (last - first + 1);
  for (int shade = first; shade <= last; ++shade) {
    canvas.add(R"(<path d="M{} {:.0f}h{}v10h-{}z" {}/>)", start + step * (shade - first), y - 5, step, step,
               paint_of(shade));
  }
  canvas.text(start - 6, y, "end", short_number(least));
  canvas.text(start + step * (last - first + 1) + 6, y, "start", short_number(most));
}

}  // namespace

std::string svg(const HeatMap& map) {
  if (map.rows == 0 || map.columns == 0) return Canvas(map.title, Canvas::top).finish();
  const HeatMap cells = reduced(map);
  const double least = std::min(std::ranges::min(cells.values), 0.0);
  const double most = std::max(std::ranges::max(cells.values), 0.0);
  const double largest = std::max(-least, most);
  const double cell_width = std::min((Canvas::width - 2 * left) / static_cast<double>(cells.columns), 56.0);
  const double cell_height = std::min({cell_width, 480 / static_cast<double>(cells.rows), 32.0});
  const double width = cell_width * static_cast<double>(cells.columns);
  const double height = cell_height * static_cast<double>(cells.rows);

  Canvas canvas(map.title, Canvas::top + height + 34);
  canvas.add(R"x(<g transform="translate({} {}) scale({:.4f} {:.4f})" shape-rendering="crispEdges">)x", left,
             Canvas::top, cell_width, cell_height);
  draw_cells(canvas, cells, largest);
  canvas.add(R"(</g><path d="M{} {}h{:.1f}v{:.1f}H{}z" fill="none" stroke="currentColor" opacity=".4"/>)",
             left, Canvas::top, width, height, left);
  const auto label = [&](double value) {
    return short_number(std::abs(value) < 1e-6 * largest ? 0 : value, 2);
  };
  const auto fits = [&](double value) { return text_width(label(value)) < cell_width; };
  if (cell_height >= 15 && std::ranges::all_of(cells.values, fits)) {
    for (std::size_t row = 0; row < cells.rows; ++row) {
      for (std::size_t column = 0; column < cells.columns; ++column) {
        if (cells.values[row * cells.columns + column] == 0) continue;
        canvas.text(left + cell_width * (static_cast<double>(column) + 0.5),
                    Canvas::top + cell_height * (static_cast<double>(row) + 0.5), "middle",
                    label(cells.values[row * cells.columns + column]));
      }
    }
  }
  if (largest > 0) draw_key(canvas, Canvas::top + height + 18, least, most, largest);
  return canvas.finish();
}

}  // namespace foursplit::plot
