#include "report/report.hpp"

#include "foursplit/regression.hpp"

namespace foursplit::cli {
namespace {

std::string with_origin(Page& page, const Facts& model) {
  page.section("Options");
  page.facts(model.at("options"));
  page.section("Origin");
  page.facts({{"foursplit version", model.at("version")}, {"data checksum", model.at("checksum")}});
  return page.finish();
}

}  // namespace

HtmlReport report_of(const SparseRegression& model, const std::optional<SampleSource>& data,
                     const RegressionPredictOptions& options, std::string_view subtitle) {
  Page page("Sparse regression", subtitle);
  std::vector<std::string> warnings = report_regression(model, data, options, page);
  return {with_origin(page, model.facts()), std::move(warnings)};
}

HtmlReport report_of(const MatrixCompletion& model, const std::optional<CompletionTest>& test,
                     std::string_view subtitle) {
  Page page("Matrix completion", subtitle);
  report_completion(model, test, page);
  return {with_origin(page, model.facts()), test ? test->truth.warnings() : std::vector<std::string>()};
}

HtmlReport report_of(const Feasibility& model, const std::optional<FeasibilityTest>& test,
                     std::string_view subtitle) {
  Page page("Feasibility", subtitle);
  report_feasibility(model, test, page);
  return {with_origin(page, model.facts()), test ? test->scores.warnings : std::vector<std::string>()};
}

}  // namespace foursplit::cli
