#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "feasibility/problem/problem.hpp"
#include "formats/grid.hpp"

namespace foursplit::detail::feasibility {

constexpr std::size_t most_problem_bytes = std::size_t{32} << 20U;

struct ProblemFile {
  ProblemSpec problem;
  std::optional<Grid> near;                       ///< As it was read, with its names and dialect.
  std::vector<std::filesystem::path> data_files;  ///< Those that the problem names.
};

/// Reads the keys and the data that they name; prepare() checks the values. `near` may be empty.
ProblemFile read_problem(const std::filesystem::path& path, const std::filesystem::path& near,
                         const ReadOptions& options);

}  // namespace foursplit::detail::feasibility
