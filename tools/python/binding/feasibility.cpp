#include "foursplit/feasibility.hpp"

#include "model_class.hpp"
#include "module.hpp"
#include "options.hpp"
#include "report/report.hpp"

namespace foursplit::python {
namespace {

std::pair<Feasibility, Facts> fit_feasibility(const Facts& problem, const Table& near,
                                              const Table& near_weights, const py::dict& arguments,
                                              const ProgressCallback& progress) {
  return fit_model<Feasibility>(options_of<FeasibilityOptions>(arguments), progress, [&](Feasibility& model) {
    return model.fit_stated(StatedProblem::from(problem, near, near_weights));
  });
}

py::tuple repair(const Feasibility& model, const Table& points, bool keep_given,
                 const std::optional<arma::mat>& near_weights, const py::dict& arguments) {
  RepairOptions options = {keep_given, options_of<RunOptions>(arguments), near_weights.value_or(arma::mat())};
  Repairs repairs;
  run_interruptibly(options.run, [&] { repairs = model.predict(model.points_of(points), options); });
  std::vector<std::string_view> statuses(repairs.statuses.size());
  std::ranges::transform(repairs.statuses, statuses.begin(), [](Status status) { return to_string(status); });
  return py::make_tuple(matrix_of(repairs.points), statuses);
}

}  // namespace

void bind_feasibility(py::module_& module) {
  model_class<Feasibility>(module, "Feasibility")
      .def_static("fit", &fit_feasibility)
      .def("point", &Feasibility::point)
      .def("repair", &repair)
      .def(
          "evaluate",
          [](const Feasibility& model, const Table& points) {
            return foursplit::to_facts(model.score(model.points_of(points)));
          },
          WithoutGil())
      .def(
          "report",
          [](const Feasibility& model, const std::string& subtitle) {
            return cli::report_of(model, std::nullopt, subtitle).html;
          },
          WithoutGil());
}

}  // namespace foursplit::python
