#pragma once

#include <pybind11/pybind11.h>

namespace foursplit::python {

void bind_options(pybind11::module_& module);
void bind_data(pybind11::module_& module);
void bind_regression(pybind11::module_& module);
void bind_completion(pybind11::module_& module);
void bind_feasibility(pybind11::module_& module);
void bind_solver(pybind11::module_& module);
void bind_terms(pybind11::module_ module);
void bind_sets(pybind11::module_ module);

}  // namespace foursplit::python
