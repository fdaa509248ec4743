#pragma once

#include <nlohmann/json.hpp>
#include <sstream>
#include <string>
#include <vector>

#include "support/support.hpp"

namespace foursplit::test {

using Cells = std::vector<std::vector<std::string>>;

inline Cells cells(const std::string& text, char separator = ',') {
  Cells lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) {
    std::istringstream parts(line);
    lines.emplace_back();
    for (std::string cell; std::getline(parts, cell, separator);) lines.back().push_back(cell);
  }
  return lines;
}

/// Runs commands that must succeed.
struct Harness {
  std::string ok(const std::string& arguments) const {
    const Scratch::Outcome outcome = folder.run("foursplit " + arguments);
    BOOST_REQUIRE_MESSAGE(outcome.status == 0, arguments << ": " << outcome.err);
    return outcome.out;
  }
  nlohmann::json json(const std::string& arguments) const {
    return nlohmann::json::parse(ok(arguments + " --json"));
  }

  Scratch folder;
};

}  // namespace foursplit::test
