#pragma once

#include <string>

#include "core/random.hpp"
#include "foursplit/error.hpp"
#include "foursplit/feasibility.hpp"
#include "generate/feasibility.hpp"
#include "support/support.hpp"

namespace foursplit::test {

inline arma::mat gaussian(detail::Random& random, arma::uword rows, arma::uword columns = 1) {
  return arma::mat(rows, columns).imbue([&] { return random.normal(); });
}

inline double gap(const arma::mat& first, const arma::mat& second) {
  return arma::norm(first - second, "fro");
}

/// The point of a fit that must be feasible.
inline arma::mat solved(const FeasibilityProblem& problem, const FeasibilityOptions& options = {}) {
  Feasibility model(options);
  BOOST_REQUIRE_EQUAL(to_string(model.fit(problem).status), "feasible");
  return model.point();
}

/// Writes a generated problem as p.json, beside its files p-*.
inline std::filesystem::path write_problem(const Scratch& scratch, const detail::ProblemRecipe& recipe) {
  const detail::GeneratedProblem problem = detail::generate_problem(recipe, "p");
  for (const auto& file : problem.files) scratch.write(file.name, file.bytes);
  return scratch.write("p.json", problem.text);
}

inline arma::mat read_csv(const std::filesystem::path& path) {
  arma::mat table;
  BOOST_REQUIRE(table.load(path.string(), arma::csv_ascii));
  return table;
}

}  // namespace foursplit::test
