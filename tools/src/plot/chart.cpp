#include <algorithm>
#include <cmath>

#include "plot/canvas.hpp"
#include "plot/plot.hpp"
#include "plot/scale.hpp"

namespace foursplit::plot {
namespace {

constexpr double plot_height = 230;
constexpr double legend_line = 18;
constexpr double right = Canvas::width - 20;
constexpr double bottom = Canvas::top + plot_height;
constexpr double legend_top = bottom + 56;
constexpr std::string_view dashes = R"(stroke-dasharray="5 4")";

std::vector<double> all_x(const Chart& chart) {
  std::vector<double> values;
  for (const Series& series : chart.series) values.insert(values.end(), series.x.begin(), series.x.end());
  if (chart.marker) values.push_back(chart.marker->x);
  return values;
}

std::vector<double> all_y(const Chart& chart) {
  std::vector<double> values;
  for (const Series& series : chart.series) {
    values.insert(values.end(), series.y.begin(), series.y.end());
    for (std::size_t i = 0; i < std::min(series.errors.size(), series.y.size()); ++i) {
      values.insert(values.end(), {series.y[i] - series.errors[i], series.y[i] + series.errors[i]});
    }
  }
  return values;
}

struct LegendEntry {
  std::size_t series = 0;
  std::string name;
  double x = 0;
  double y = 0;
};

/// The names flow in lines below the chart.
std::vector<LegendEntry> lay_out_legend(const Chart& chart) {
  std::vector<LegendEntry> entries;
  double x = 12;
  double y = legend_top;
  for (std::size_t i = 0; i < chart.series.size(); ++i) {
    if (chart.series[i].name.empty()) continue;
    const std::string name = fit_text(chart.series[i].name, 220);
    const double width = 22 + text_width(name) + 12;
    if (x + width > Canvas::width) {
      x = 12;
      y += legend_line;
    }
    entries.push_back({i, name, x, y});
    x += width;
  }
  return entries;
}

class Painter {
 public:
  explicit Painter(const Chart& chart)
      : chart_(chart),
        x_(chart.x, all_x(chart)),
        y_(chart.y, all_y(chart)),
        legend_(lay_out_legend(chart)),
        canvas_(chart.title, legend_.empty() ? legend_top - 8 : legend_.back().y + 14) {
    for (const Tick& tick : y_.ticks()) left_ = std::max(left_, 32 + text_width(tick.label));
  }

  std::string paint() {
    draw_axes();
    for (std::size_t i = 0; i < chart_.series.size(); ++i) {
      canvas_.add("\n<g {}>", pen(i));
      draw(chart_.series[i]);
      canvas_.add("</g>");
    }
    if (chart_.marker && x_.shows(chart_.marker->x)) draw(*chart_.marker);
    for (const auto& [series, name, x, y] : legend_) {
      canvas_.add(R"(<path d="M{:.1f} {:.1f}h16" stroke-width="3" {}/>)", x, y, pen(series));
      canvas_.text(x + 22, y, "start", name);
    }
    return canvas_.finish();
  }

 private:
  double place_x(double value) const { return left_ + x_.share(value) * (right - left_); }
  double place_y(double value) const { return bottom - y_.share(value) * plot_height; }

  std::string pen(std::size_t series) const {
    if (chart_.series[series].mark != Mark::guide)
      return fmt::format(R"(fill="none" stroke="{}")", colour(series));
    return fmt::format(R"(fill="none" stroke="currentColor" opacity=".55" {})", dashes);
  }

  void draw_axes() {
    double free_from = 0;
    for (const auto& [value, label] : x_.ticks()) {
      const double x = place_x(value);
      const double half = text_width(label) / 2;
      canvas_.rule(x, Canvas::top, x, bottom, 0.1);
      if (x - half < free_from || x + half > Canvas::width) continue;
      canvas_.text(x, bottom + 12, "middle", label, R"(opacity=".75")");
      free_from = x + half + 6;
    }
    for (const auto& [value, label] : y_.ticks()) {
      canvas_.rule(left_, place_y(value), right, place_y(value), 0.1);
      canvas_.text(left_ - 6, place_y(value), "end", label, R"(opacity=".75")");
    }
    canvas_.rule(left_, bottom, right, bottom, 0.5);
    canvas_.rule(left_, Canvas::top, left_, bottom, 0.5);
    canvas_.text((left_ + right) / 2, bottom + 33, "middle", fit_text(chart_.x.label, right - left_));
    canvas_.text(-(Canvas::top + bottom) / 2, 12, "middle", fit_text(chart_.y.label, plot_height + 30),
                 "transform=\"rotate(-90)\"");
  }

  /// Points are round caps of lines without length, which keeps thousands of them small.
  void draw(const Series& series) {
    std::string line;
    std::string points;
    std::string error_bars;
    const std::size_t count = std::min(series.x.size(), series.y.size());
    const auto is_shown = [&](std::size_t i) {
      return i < count && x_.shows(series.x[i]) && y_.shows(series.y[i]);
    };
    const bool has_points = series.mark == Mark::points || series.mark == Mark::line_and_points;
    for (std::size_t i = 0; i < count; ++i) {
      if (!is_shown(i)) continue;
      const std::string at = fmt::format("{:.1f} {:.1f}", place_x(series.x[i]), place_y(series.y[i]));
      const bool is_joined = i > 0 && is_shown(i - 1);
      line += (is_joined ? "L" : "M") + at;
      if (has_points || (!is_joined && !is_shown(i + 1))) points += "M" + at + "h0";
      if (i < series.errors.size() && std::isfinite(series.errors[i])) {
        error_bars +=
            fmt::format("M{:.1f} {:.1f}V{:.1f}", place_x(series.x[i]),
                        place_y(series.y[i] - series.errors[i]), place_y(series.y[i] + series.errors[i]));
      }
    }
    if (!error_bars.empty()) canvas_.add(R"(<path d="{}" opacity=".6"/>)", error_bars);
    if (series.mark != Mark::points && !line.empty()) {
      canvas_.add(R"(<path d="{}" stroke-width="{}" stroke-linejoin="round"/>)", line,
                  series.mark == Mark::guide ? 1 : 1.8);
    }
    if (!points.empty()) {
      canvas_.add(R"(<path d="{}" stroke-width="{}" stroke-linecap="round"/>)", points,
                  count > 400  ? 2.5
                  : count > 60 ? 4
                               : 6);
    }
  }

  void draw(const Marker& marker) {
    const double x = place_x(marker.x);
    const bool on_left = x > (left_ + right) / 2;
    canvas_.rule(x, Canvas::top, x, bottom, 0.7, dashes);
    canvas_.text(x + (on_left ? -5 : 5), Canvas::top + 7, on_left ? "end" : "start", marker.label);
  }

  const Chart& chart_;
  Scale x_;
  Scale y_;
  std::vector<LegendEntry> legend_;
  Canvas canvas_;
  double left_ = 48;
};

}  // namespace

std::string svg(const Chart& chart) { return Painter(chart).paint(); }

}  // namespace foursplit::plot
