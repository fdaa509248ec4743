#pragma once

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
  void paragraph(std::string_view text);
  /// `svg` comes from plot::svg.
  void figure(const std::string& svg, std::string_view caption = {});
  /// An object's values under their keys, less those that are unset, empty or objects themselves.
  void facts(const Facts& object);
  /// Folded away under its title. The first row is the header.
  void table(std::string_view title, const std::vector<std::vector<std::string>>& rows);

  std::string finish();

 private:
  std::string html_;
  bool in_section_ = false;
};

/// As the page shows a number.
std::string display(double number);

}  // namespace foursplit::cli
