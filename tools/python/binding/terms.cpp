#include "foursplit/terms.hpp"

#include "casters.hpp"
#include "module.hpp"
#include "set_handle.hpp"

namespace foursplit::python {
namespace {

using py::overload_cast;

template <class Matrix>
void bind_terms_of_matrix(py::module_& module) {
  using namespace py::literals;
  module.def("least_squares", overload_cast<Matrix, const arma::mat&>(terms::least_squares), "a"_a, "b"_a);
  module.def("logistic", overload_cast<Matrix, Vector>(terms::logistic), "a"_a, "labels"_a);
  module.def("huber", overload_cast<Matrix, Vector, double>(terms::huber), "a"_a, "b"_a, "delta"_a);
  module.def("moreau_envelope", overload_cast<TermPtr, double, Matrix>(terms::moreau_envelope),
             "term"_a.none(false), "smoothing"_a, "a"_a);
}

TermPtr group_norm(const std::vector<std::vector<arma::uword>>& groups) {
  return terms::group_l1_norm({groups.begin(), groups.end()});
}

}  // namespace

void bind_terms(py::module_ module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace py::literals;
  bind_terms_of_matrix<Sparse>(module);
  bind_terms_of_matrix<Dense>(module);
  module.def("quadratic", terms::quadratic, "q"_a, "c"_a);
  module.def("squared_norm", overload_cast<>(terms::squared_norm));
  module.def("squared_norm", overload_cast<Dense>(terms::squared_norm), "center"_a);
  module.def("masked_squares", terms::masked_squares, "mask"_a, "values"_a);
  module.def(
      "squared_distance", [](const SetHandle& handle) { return terms::squared_distance(handle.set); },
      "set"_a);
  module.def("indicator", [](const SetHandle& handle) { return terms::indicator(handle.set); }, "set"_a);
  module.def("l1_norm", overload_cast<>(terms::l1_norm));
  module.def("l1_norm", overload_cast<Dense>(terms::l1_norm), "weights"_a);
  module.def("group_l1_norm", &group_norm, "groups"_a);
  module.def("l2_norm", terms::l2_norm);
  module.def("l0_norm", terms::l0_norm);
  module.def("mcp", terms::mcp, "penalty"_a, "gamma"_a = 3);
  module.def("scad", terms::scad, "penalty"_a, "a"_a = 3.7);
  module.def("capped_l1", terms::capped_l1, "cap"_a);
  module.def("trimmed_l1", terms::trimmed_l1, "k"_a);
  module.def("nuclear_norm", terms::nuclear_norm);
  module.def("total_variation", terms::total_variation);
  module.def("minus_log_determinant", overload_cast<>(terms::minus_log_determinant));
  module.def("minus_log_determinant", overload_cast<Dense>(terms::minus_log_determinant), "s"_a);
  module.def("shifted", terms::shifted, "term"_a.none(false), "center"_a);
  module.def("ky_fan_norm", terms::ky_fan_norm, "k"_a);
  module.def("matrix_ky_fan_norm", terms::matrix_ky_fan_norm, "k"_a);
  module.def("moreau_envelope", overload_cast<TermPtr, double>(terms::moreau_envelope), "term"_a.none(false),
             "smoothing"_a);
}

}  // namespace foursplit::python
