#include "module.hpp"

#include <sstream>

#include "casters.hpp"
#include "foursplit/any_model.hpp"
#include "foursplit/version.hpp"
#include "options.hpp"

namespace foursplit::python {
namespace {

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 sets the signature.
void raise_as_value_error(std::exception_ptr thrown) {
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const Error& error) {
    PyErr_SetObject(PyExc_ValueError, text_of(with_argument_names(error.what())).ptr());
  }
}

void bind_module(py::module_& module) {
  py::register_local_exception_translator(raise_as_value_error);
  module.attr("version") = std::string(version());
  bind_options(module);
  bind_data(module);
  bind_regression(module);
  bind_completion(module);
  bind_feasibility(module);
  bind_solver(module);
  bind_sets(module.def_submodule("sets"));
  bind_terms(module.def_submodule("terms"));
  module.def("load", [](const std::filesystem::path& path) { return load_model(path); }, WithoutGil());
  module.def("from_bytes", [](const py::bytes& bytes) {
    std::istringstream stream(bytes);
    return load_model(stream);
  });
}

}  // namespace
}  // namespace foursplit::python

PYBIND11_MODULE(_core, module) { foursplit::python::bind_module(module); }
