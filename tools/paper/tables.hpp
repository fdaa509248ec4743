#pragma once

#include <string>
#include <vector>

#include "experiments.hpp"

namespace foursplit::paper {

/// The paper's Tables 1 to 3 in Markdown, with a row for each problem and a column for each method.
std::string markdown_tables(const std::vector<Experiment>& completion,
                            const std::vector<Experiment>& regression);

/// Every run, with its step, time and objective.
std::string csv_of_runs(const std::vector<Experiment>& experiments);

}  // namespace foursplit::paper
