#pragma once

#include <fmt/format.h>

#include <iterator>
#include <string>
#include <string_view>
#include <utility>

namespace foursplit::plot {

/// The colour of a series. They repeat after ten.
std::string_view colour(std::size_t index);

/// About how wide the text is drawn.
double text_width(std::string_view text);

/// The text, cut to that width with an ellipsis.
std::string fit_text(std::string_view text, double width);

/// An SVG document under construction. Text and neutral lines take the colour of the page's text.
class Canvas {
 public:
  static constexpr double width = 520;
  /// Where the space below the title begins.
  static constexpr double top = 34;

  Canvas(std::string_view title, double height);

  /// Adds markup as it is.
  template <class... Values>
  void add(fmt::format_string<Values...> format, Values&&... values) {
    markup_ += fmt::format(format, std::forward<Values>(values)...);
  }
  /// `anchor` is start, middle or end, and y is the middle of the letters.
  void text(double x, double y, std::string_view anchor, std::string_view text,
            std::string_view attributes = {});
  void rule(double x1, double y1, double x2, double y2, double opacity, std::string_view attributes = {});

  std::string finish();

 private:
  std::string markup_;
};

}  // namespace foursplit::plot
