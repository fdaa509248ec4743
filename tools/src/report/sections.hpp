#pragma once

#include <string>
#include <vector>

#include "commands/saved_model.hpp"
#include "common/fit_record.hpp"
#include "plot/plot.hpp"
#include "report/page.hpp"

namespace foursplit::cli {

/// Each adds its kind's sections, with one on the query's data if it names any.
void report_regression(const ArchiveReader& archive, const Query& query, Page& page);
void report_completion(const ArchiveReader& archive, const Query& query, Page& page);
void report_feasibility(const ArchiveReader& archive, const Query& query, Page& page);

/// How the fit ended, and its residuals.
void report_convergence(const Facts& model, const ResidualHistory& history, Page& page);
void report_convergence(const FitRecord& record, Page& page);

/// "On test.csv".
std::string data_heading(const Query& query);

/// Draws the bars of largest magnitude, largest first, and says so if some are left out.
void add_largest_bars(const plot::Bars& bars, const std::string& caption, Page& page);

}  // namespace foursplit::cli
