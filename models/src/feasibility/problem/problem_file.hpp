#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "feasibility/problem/problem.hpp"
#include "formats/grid.hpp"
#include "foursplit/facts.hpp"

namespace foursplit::detail::feasibility {

constexpr std::size_t most_problem_bytes = std::size_t{32} << 20U;

struct ProblemFile {
  ProblemSpec problem;
  std::optional<Grid> near;                       ///< As it was read, with its names and dialect.
  std::vector<std::filesystem::path> data_files;  ///< Those that the problem names.
  bool has_own_names = false;
};

/// A problem file's object.
struct Document {
  const Facts& object;
  std::string source;            ///< For messages.
  std::filesystem::path folder;  ///< To which its paths are relative.
};

/// Reads the keys and the data that they name; prepare() checks the values.
ProblemFile state_problem(const Document& document, std::optional<Grid> near,
                          const std::optional<Grid>& weights, const ReadOptions& options);
/// The same from files. `near` and `weights` may be empty.
ProblemFile read_problem(const std::filesystem::path& path, const std::filesystem::path& near,
                         const ReadOptions& options, const std::filesystem::path& weights = {});

}  // namespace foursplit::detail::feasibility
