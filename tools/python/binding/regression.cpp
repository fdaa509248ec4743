#include "foursplit/regression.hpp"

#include "core/options.hpp"
#include "model_class.hpp"
#include "module.hpp"
#include "options.hpp"
#include "report/report.hpp"

namespace foursplit::python {
namespace {

using Groups = std::map<std::string, std::string>;

std::pair<SparseRegression, Facts> fit_regression(
    const Samples& samples, const py::dict& arguments, Groups groups,
    const std::map<std::string, std::pair<double, double>>& bounds, const ProgressCallback& progress) {
  auto options = options_of<RegressionOptions>(arguments);
  options.groups = std::move(groups);
  for (const auto& [name, ends] : bounds) options.feature_bounds[name] = {ends.first, ends.second};
  return fit_model<SparseRegression>(options, progress,
                                     [&](SparseRegression& model) { return model.fit(samples); });
}

Facts path_of(const SparseRegression& model) {
  Facts path = Facts::list();
  for (const PathStep& step : model.selection().path) {
    path.push_back({{"k", step.k},
                    {"ridge", step.ridge},
                    {"l1", step.l1},
                    {"objective", step.objective},
                    {"loss", step.loss},
                    {"cv_error", step.cv_error},
                    {"cv_standard_error", step.cv_standard_error},
                    {"ebic", step.ebic},
                    {"intercepts", step.intercepts},
                    {"coefficients", step.coefficients}});
  }
  return path;
}

std::string source_of(const SparseRegression& model, std::string_view language) {
  Language chosen = Language::sql;
  Option{"language", detail::choice(chosen, {"sql", "c", "python"})}.parse(language);
  return model.source(chosen);
}

void bind_predictions(py::module_& module) {
  using Made = RegressionPredictions;
  py::class_<Made>(module, "Predictions")
      .def(
          "values",
          [](const Made& made) { return py::array_t<double>({made.rows(), made.width}, made.values.data()); })
      .def("classes", [](const Made& made) { return array_of(made.classes); })
      .def("ends",
           [](const Made& made) { return py::make_tuple(array_of(made.lower), array_of(made.upper)); })
      .def_readonly("warnings", &Made::warnings);
}

}  // namespace

void bind_regression(py::module_& module) {
  bind_predictions(module);
  model_class<SparseRegression>(module, "Regression")
      .def_static("fit", &fit_regression)
      .def("predict",
           [](const SparseRegression& model, const Samples& samples, const py::dict& arguments) {
             const auto options = options_of<RegressionPredictOptions>(arguments);
             const py::gil_scoped_release released;
             return model.predictions(samples, options);
           })
      .def("evaluate",
           [](const SparseRegression& model, const Samples& samples, const py::dict& arguments) {
             const auto options = options_of<RegressionPredictOptions>(arguments);
             const py::gil_scoped_release released;
             const RegressionEvaluation evaluation = model.evaluate(samples, options);
             return std::pair(evaluation.scores, evaluation.warnings);
           })
      .def("held_out", &SparseRegression::held_out)
      .def("source", &source_of)
      .def("path", &path_of)
      .def("classes", &SparseRegression::classes)
      .def("inputs", &SparseRegression::inputs)
      .def("used_columns", &SparseRegression::used_columns)
      .def(
          "report",
          [](const SparseRegression& model, const std::optional<Samples>& samples,
             const std::string& subtitle) {
            auto [html, warnings] = cli::report_of(model, samples, {}, subtitle);
            return std::pair(std::move(html), std::move(warnings));
          },
          WithoutGil());
}

}  // namespace foursplit::python
