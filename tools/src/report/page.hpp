#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "foursplit/facts.hpp"

namespace foursplit::cli {

/// An HTML document that needs no other file and runs no script. All text is escaped.
class Page {
 public:
  Page(std::string_view title, std::string_view subtitle);

  /// What follows is laid out under this heading, side by side where there is room.
  void section(std::string_view heading);
  /// A section that comes after all others, folded away.
  void appendix(std::string_view heading);
  void paragraph(std::string_view text);
  /// A paragraph that stands out.
  void caution(std::string_view text);
  /// `svg` comes from plot::svg.
  void figure(const std::string& svg, std::string_view caption = {});
  /// An object's values under their keys, less those that are unset, empty or objects themselves.
  void facts(const Facts& object);
  /// Folded away under its title, unless `open`. The first row is the header.
  void table(std::string_view title, const std::vector<std::vector<std::string>>& rows, bool open = false);

  std::string finish();

 private:
  void end_section();

  std::string html_;
  std::string appendices_;
  std::optional<std::size_t> appendix_start_;  ///< In `html_`, until the appendix ends.
  bool in_section_ = false;
};

/// As the page shows a number.
std::string display(double number);

}  // namespace foursplit::cli
