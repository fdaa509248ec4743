#pragma once

#include <map>
#include <string>
#include <vector>

#include "experiments.hpp"
#include "plot/plot.hpp"

namespace foursplit::paper {

/// The bounds on α of the paper's Figures 1 to 3, by file name.
std::map<std::string, plot::Chart> step_size_figures();

/// Iterations against τ for each problem, with adaptive mode's beside the name.
plot::Chart iterations_figure(const std::string& title, const std::vector<Experiment>& experiments);

}  // namespace foursplit::paper
