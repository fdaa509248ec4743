#include "foursplit/solve.hpp"
#include "interruptible.hpp"
#include "module.hpp"
#include "options.hpp"

namespace foursplit::python {
namespace {

TermPtr term_of(std::function<double(const arma::mat&)> value,
                std::function<arma::mat(const arma::mat&)> gradient,
                std::function<arma::mat(const arma::mat&, double)> prox, std::pair<double, double> curvature,
                std::string name) {
  return make_term({std::move(name),
                    {curvature.first, curvature.second},
                    std::move(value),
                    std::move(gradient),
                    std::move(prox)});
}

py::tuple solve_terms(const std::array<std::optional<TermPtr>, 4>& terms, const arma::mat& start,
                      std::optional<double> alpha, const py::dict& arguments) {
  const auto term = [&terms](std::size_t slot) { return terms[slot].value_or(nullptr); };
  const Problem problem = {term(0), term(1), term(2), term(3)};
  SolveOptions options = {.run = options_of<RunOptions>(arguments), .alpha = alpha};
  Solution solution;
  run_interruptibly(options.run, [&] { solution = solve(problem, start, options); });
  return py::make_tuple(solution.point, solution.alpha, to_facts(solution));
}

}  // namespace

void bind_solver(py::module_& module) {
  using namespace py::literals;
  const auto times = [](const TermPtr& term, double factor) { return factor * term; };
  py::class_<Term, TermPtr>(module, "Term",
                            "A function of a vector or a matrix, for one of solve's four slots.")
      .def("__mul__", times, py::is_operator())
      .def("__rmul__", times, py::is_operator())
      .def("__neg__", [](const TermPtr& term) { return -term; })
      .def(
          "__add__", [](const TermPtr& left, const TermPtr& right) { return left + right; },
          py::is_operator())
      .def(
          "__sub__", [](const TermPtr& left, const TermPtr& right) { return left - right; },
          py::is_operator());
  module.def("make_term", &term_of);
  module.def("check_term", &check_term, "term"_a.none(false), "point"_a, "seed"_a, WithoutGil());
  module.def("solve", &solve_terms);
}

}  // namespace foursplit::python
