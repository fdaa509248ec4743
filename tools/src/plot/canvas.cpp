#include "plot/canvas.hpp"

#include <array>

#include "core/text.hpp"
#include "plot/plot.hpp"

namespace foursplit::plot {
namespace {

/// For a byte of UTF-8. Letters of three bytes or more are mostly the wide ones of East Asia.
double advance(char byte) {
  const auto code = static_cast<unsigned char>(byte);
  if (code >= 0xE3) return 12;
  if (code >= 0x80 && code < 0xC0) return 0;
  return code >= 'A' && code <= 'Z' ? 8.6 : 7;
}

}  // namespace

std::string escape(std::string_view text) {
  std::string escaped;
  for (const char byte : detail::printable(text)) {
    if (std::string_view("<>&\"'").find(byte) == std::string_view::npos) {
      escaped += byte;
    } else {
      escaped += fmt::format("&#{};", static_cast<int>(byte));
    }
  }
  return escaped;
}

std::string_view colour(std::size_t index) {
  // Of middle lightness, so that each stands out from white and from near black.
  constexpr std::array<std::string_view, 10> palette = {"#3b82d6", "#dd6f1c", "#21a070", "#c75a9e",
                                                        "#8d72e1", "#a88d12", "#1f9db3", "#dc4f55",
                                                        "#7b9a2e", "#8a8f98"};
  return palette[index % palette.size()];
}

double text_width(std::string_view text) {
  double width = 0;
  for (const char byte : text) width += advance(byte);
  return width;
}

std::string fit_text(std::string_view text, double width) {
  if (text_width(text) <= width) return std::string(text);
  std::size_t length = 0;
  for (double used = 12; length < text.size(); ++length) {
    used += advance(text[length]);
    if (used > width && advance(text[length]) > 0) break;
  }
  return std::string(text.substr(0, length)) + "…";
}

Canvas::Canvas(std::string_view title, double height) {
  add(R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1:.0f}" width="{0}" height="{1:.0f}" role="img" )"
      R"(aria-label="{2}" font-family="system-ui,sans-serif" font-size="12" fill="currentColor">)",
      width, height, escape(title));
  // These rules match only where the picture is a file of its own.
  add("{}",
      "<style>svg:root{color:#1f2328;background:#fff}"
      "@media(prefers-color-scheme:dark){svg:root{color:#e2e6eb;background:#14171c}}</style>\n");
  text(6, 14, "start", fit_text(title, width * 0.92), R"(font-size="13" font-weight="600")");
}

void Canvas::text(double x, double y, std::string_view anchor, std::string_view text,
                  std::string_view attributes) {
  add(R"(<text x="{:.1f}" y="{:.1f}" dy=".35em" text-anchor="{}" {}>{}</text>)", x, y, anchor, attributes,
      escape(text));
}

void Canvas::rule(double x1, double y1, double x2, double y2, double opacity, std::string_view attributes) {
  add(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="currentColor" opacity="{}" {}/>)", x1, y1, x2, y2,
      opacity, attributes);
}

std::string Canvas::finish() { return std::move(markup_) + "</svg>\n"; }

}  // namespace foursplit::plot
