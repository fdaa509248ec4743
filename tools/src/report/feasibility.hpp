#pragma once

#include <optional>
#include <string>

#include "foursplit/feasibility.hpp"
#include "report/page.hpp"

namespace foursplit::cli {

/// A model's scores on other points, for a section with this heading.
struct FeasibilityTest {
  std::string heading;
  FeasibilityScores scores;
};

void report_feasibility(const Feasibility& model, const std::optional<FeasibilityTest>& test, Page& page);

}  // namespace foursplit::cli
