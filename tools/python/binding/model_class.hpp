#pragma once

#include <sstream>

#include "casters.hpp"
#include "interruptible.hpp"
#include "options.hpp"

namespace foursplit::python {

/// A fitted model's class, with what every kind has. Python gets one only from a fit or a file.
template <class Model>
py::class_<Model> model_class(py::module_& module, const char* name) {
  return py::class_<Model>(module, name)
      .def("facts", &Model::facts)
      .def("arguments",
           [](const Model& model) {
             auto asked = model.requested_options();
             decltype(asked) defaults;
             return changed_arguments(option_table(asked), option_table(defaults));
           })
      .def(
          "save", [](const Model& model, const std::filesystem::path& path) { model.save(path); },
          WithoutGil())
      .def("to_bytes", [](const Model& model) {
        std::ostringstream stream;
        model.save(stream);
        return py::bytes(std::move(stream).str());
      });
}

/// Makes a model of these options, has `fit` fit it, and returns it with its report.
template <class Model, class Options, class Fit>
std::pair<Model, Facts> fit_model(Options options, const ProgressCallback& progress, const Fit& fit) {
  options.run.progress = progress;
  Model model;
  FitReport report;
  run_interruptibly(options.run, [&] {
    model = Model(options);
    report = fit(model);
  });
  return {std::move(model), to_facts(report)};
}

}  // namespace foursplit::python
