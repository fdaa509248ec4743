#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// Pictures as SVG text, for a file of its own or for an HTML page, legible on light and dark ground.
/// All text is escaped. Numbers that an axis cannot show, such as NaN or a logarithm's zero, are left out.
namespace foursplit::plot {

struct Axis {
  std::string label = {};
  bool log = false;
  bool whole = false;  ///< Ticks at integers alone.
};

enum class Mark { line, points, line_and_points, guide };

struct Series {
  std::string name = {};  ///< For the legend, if not empty.
  std::vector<double> x = {};
  std::vector<double> y = {};
  Mark mark = Mark::line;
  std::vector<double> errors = {};  ///< Half the height of each point's bar, or empty.
};

/// A labelled vertical line.
struct Marker {
  double x = 0;
  std::string label = {};
};

struct Chart {
  std::string title = {};
  Axis x = {};
  Axis y = {};
  std::vector<Series> series = {};
  std::optional<Marker> marker = std::nullopt;
};

/// Horizontal bars from zero, each with its value.
struct Bars {
  std::string title = {};
  std::vector<std::string> labels = {};
  std::vector<double> values = {};
};

/// A matrix as colours, with its nonzeros written out if it is small. In a large one a cell shows its block's
/// extreme.
struct HeatMap {
  std::string title = {};
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<double> values = {};  ///< Row by row.
};

std::string svg(const Chart& chart);
std::string svg(const Bars& bars);
std::string svg(const HeatMap& map);

/// Text that is safe between tags and inside quotes, in XML and HTML.
std::string escape(std::string_view text);

}  // namespace foursplit::plot
