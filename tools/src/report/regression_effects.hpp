#pragma once

#include "foursplit/facts.hpp"
#include "report/page.hpp"

namespace foursplit::cli {

/// Draws SparseRegression::effects(), in a section for the curves and one for the interactions.
void report_effects(const Facts& effects, bool has_several_outputs, Page& page);

}  // namespace foursplit::cli
