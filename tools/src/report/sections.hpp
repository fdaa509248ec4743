#pragma once

#include <string>
#include <vector>

#include "foursplit/run.hpp"
#include "plot/plot.hpp"
#include "report/page.hpp"

namespace foursplit::cli {

/// How the fit ended, and its residuals.
void report_convergence(const Facts& model, const ResidualHistory& history, Page& page);

/// Draws the bars of largest magnitude, largest first, and says so if some are left out.
void add_largest_bars(const plot::Bars& bars, const std::string& caption, Page& page);

}  // namespace foursplit::cli
