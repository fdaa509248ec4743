#include <algorithm>
#include <cmath>

#include "plot/canvas.hpp"
#include "plot/plot.hpp"
#include "plot/scale.hpp"

namespace foursplit::plot {

std::string svg(const Bars& bars) {
  constexpr double line = 20;
  constexpr double widest_label = 220;
  constexpr double right = Canvas::width - 76;
  const std::size_t count = std::min(bars.labels.size(), bars.values.size());
  double label_width = 0;
  double lower = 0;
  double upper = 0;
  for (std::size_t i = 0; i < count; ++i) {
    label_width = std::min(std::max(label_width, text_width(bars.labels[i])), widest_label);
    if (!std::isfinite(bars.values[i])) continue;
    lower = std::min(lower, bars.values[i]);
    upper = std::max(upper, bars.values[i]);
  }
  const double left = label_width + 20;
  const double half_range = upper / 2 - lower / 2;
  const auto place = [&](double value) {
    return half_range > 0 ? left + (value / 2 - lower / 2) / half_range * (right - left) : left;
  };

  const double bottom = Canvas::top + line * static_cast<double>(count);
  Canvas canvas(bars.title, bottom + 8);
  for (std::size_t i = 0; i < count; ++i) {
    const double y = Canvas::top + line * (static_cast<double>(i) + 0.5);
    const double value = bars.values[i];
    canvas.add("\n<g><title>{}</title>", escape(bars.labels[i]));
    canvas.text(left - 8, y, "end", fit_text(bars.labels[i], widest_label));
    if (std::isfinite(value)) {
      canvas.add(R"(<path d="M{:.1f} {:.1f}H{:.1f}" stroke="{}" stroke-width="13"/>)", place(0), y,
                 place(value), colour(value < 0 ? 1 : 0));
    }
    canvas.text(Canvas::width - 6, y, "end", short_number(value), R"(opacity=".75")");
    canvas.add("</g>");
  }
  canvas.rule(place(0), Canvas::top, place(0), bottom, 0.5);
  return canvas.finish();
}

}  // namespace foursplit::plot
