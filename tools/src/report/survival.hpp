#pragma once

#include <string>
#include <vector>

#include "plot/plot.hpp"

namespace foursplit::cli {

struct SurvivalRow {
  double risk = 0;
  double time = 0;
  double weight = 1;
  bool is_event = false;  ///< Otherwise the time is censored.
};

/// A Kaplan–Meier curve for each third of the rows' weight, by risk. Equal risks stay together, so there may
/// be fewer. There must be a row.
plot::Chart survival_chart(std::vector<SurvivalRow> rows, const std::string& time_label);

}  // namespace foursplit::cli
