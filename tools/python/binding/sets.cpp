#include "foursplit/sets.hpp"

#include "casters.hpp"
#include "module.hpp"
#include "set_handle.hpp"

namespace foursplit::python {
namespace {

using Projection = std::function<arma::mat(const arma::mat&)>;

class PythonSet final : public Set {
 public:
  PythonSet(Projection projection, bool convex) : projection_(std::move(projection)), convex_(convex) {}

  void project(const arma::mat& point, arma::mat& nearest) const override {
    const arma::mat projected = projection_(point);
    if (arma::size(projected) != arma::size(point))
      throw Error("a set's projection changed the point's shape");
    nearest = projected;
  }
  bool is_convex() const override { return convex_; }

 private:
  Projection projection_;
  bool convex_;
};

template <class... Arguments>
auto handle_of(SetPtr (*make)(Arguments...)) {
  return [make](Arguments... arguments) { return SetHandle{make(arguments...)}; };
}

sets::Norm norm_of(double order) {
  if (order == 1) return sets::Norm::one;
  if (order == 2) return sets::Norm::two;
  if (order == arma::datum::inf) return sets::Norm::infinity;
  throw Error("`norm` must be 1, 2 or infinity");
}

arma::mat projection_of(const SetHandle& handle, Dense point) {
  handle.set->check_shape(point.n_rows, point.n_cols);
  arma::mat nearest(arma::size(point));
  handle.set->project(point, nearest);
  return nearest;
}

template <class Matrix>
void bind_sets_of_matrix(py::module_& module) {
  using namespace py::literals;
  module.def("affine", handle_of<Matrix, Vector>(sets::affine), "matrix"_a, "rhs"_a);
  module.def("halfspaces", handle_of<Matrix, Vector>(sets::halfspaces), "matrix"_a, "rhs"_a);
  module.def("linear", handle_of<Matrix, Vector, Vector>(sets::linear), "matrix"_a, "lower"_a = py::tuple(),
             "upper"_a = py::tuple());
}

}  // namespace

void bind_sets(py::module_ module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace py::literals;
  const py::tuple empty;
  py::class_<SetHandle>(module, "Set", "A closed set of vectors or matrices.")
      .def(py::init([](Projection project, bool convex) {
             return SetHandle{std::make_shared<PythonSet>(std::move(project), convex)};
           }),
           "project"_a.none(false), "convex"_a = false)
      .def("project", &projection_of, "point"_a, WithoutGil());

  bind_sets_of_matrix<Sparse>(module);
  bind_sets_of_matrix<Dense>(module);
  module.def("box", handle_of<double, double>(sets::box), "lower"_a, "upper"_a);
  module.def("box", handle_of<Dense, Dense>(sets::box), "lower"_a, "upper"_a);
  module.def("zero_or_between", handle_of<double, double>(sets::zero_or_between), "lower"_a, "upper"_a);
  module.def("zero_or_between", handle_of<Dense, Dense>(sets::zero_or_between), "lower"_a, "upper"_a);
  module.def("diagonal", handle_of<double>(sets::diagonal), "values"_a);
  module.def("diagonal", handle_of<Vector>(sets::diagonal), "values"_a);
  module.def("nonnegative", handle_of(sets::nonnegative));
  module.def("fixed", handle_of(sets::fixed), "values"_a);
  module.def(
      "ball",
      [](double radius, Vector center, double norm, const std::optional<arma::mat>& matrix) {
        return SetHandle{matrix ? sets::ball(*matrix, radius, center, norm_of(norm))
                                : sets::ball(radius, center, norm_of(norm))};
      },
      "radius"_a, "center"_a = empty, "norm"_a = 2, "matrix"_a = py::none());
  module.def("sphere", handle_of(sets::sphere), "radius"_a, "center"_a = empty);
  module.def("simplex", handle_of(sets::simplex), "total"_a = 1);
  module.def("symmetric", handle_of(sets::symmetric));
  module.def(
      "psd",
      [](std::optional<std::int64_t> rank, double least) { return SetHandle{sets::psd({rank, least})}; },
      "rank"_a = py::none(), "min_eigenvalue"_a = 0);
  module.def("factor", handle_of(sets::factor), "rank"_a);
  module.def("sparse", handle_of(sets::sparse), "k"_a);
  module.def("low_rank", handle_of(sets::low_rank), "rank"_a);
  module.def("binary", handle_of(sets::binary));
  module.def("integer", handle_of(sets::integer));
  module.def("finite", handle_of(sets::finite), "values"_a);
  module.def("one_hot", handle_of(sets::one_hot), "groups"_a);
  module.def("orthogonal", handle_of(sets::orthogonal));
  module.def("magnitudes", handle_of(sets::magnitudes), "matrix"_a, "values"_a);
  module.def(
      "any_of",
      [](const std::vector<SetHandle>& handles) {
        std::vector<SetPtr> members(handles.size());
        std::ranges::transform(handles, members.begin(), &SetHandle::set);
        return SetHandle{sets::any_of(members)};
      },
      "members"_a);
  module.def(
      "on",
      [](const sets::Entries& entries, const SetHandle& handle) {
        return SetHandle{sets::on(entries, handle.set)};
      },
      "entries"_a, "set"_a);
  module.def(
      "on",
      [](const sets::Entries& rows, const sets::Entries& columns, const SetHandle& handle) {
        return SetHandle{sets::on(rows, columns, handle.set)};
      },
      "rows"_a, "columns"_a, "set"_a);
}

}  // namespace foursplit::python
