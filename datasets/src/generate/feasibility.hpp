#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace foursplit::detail {

enum class ProblemFamily {
  sudoku,
  queens,
  sparse_recovery,
  correlation,
  portfolio,
  phase_retrieval,
  distance_matrix
};

/// In the order of the enumerators.
std::vector<std::string> problem_family_names();

/// Each family has its own defaults, and refuses the fields that it has no use for.
struct ProblemRecipe {
  ProblemFamily family = ProblemFamily::sudoku;
  std::optional<std::int64_t> size = std::nullopt;
  std::optional<std::int64_t> measurements = std::nullopt;
  std::optional<std::int64_t> k = std::nullopt;
  std::string puzzle = {};
  std::int64_t seed = 0;
};

struct GeneratedProblem {
  struct File {
    std::string role;  ///< A key of a set; "near" for --near; "planted" for a solution.
    std::string name;
    std::string bytes;
  };
  std::string text;  ///< The problem file.
  std::vector<File> files;
};

/// The names of the data files begin with `stem`. Throws an OptionError for an impossible recipe.
GeneratedProblem generate_problem(const ProblemRecipe& recipe, const std::string& stem);

}  // namespace foursplit::detail
