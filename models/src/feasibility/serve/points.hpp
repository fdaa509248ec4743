#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "feasibility/problem/problem.hpp"
#include "formats/grid.hpp"

namespace foursplit::detail::feasibility {

/// Points from a table, in the model's order of entries.
struct Points {
  std::vector<double> values;
  std::size_t line_length;  ///< A point's size, or its columns if the table is one matrix.
  std::function<std::string(std::size_t)> place_of;
  std::vector<std::string> ids =
      {};  ///< For each line, the cells that are no entries, each with a comma after it.
};

/// Streams a table with a point on each line, or reads one that is a single point in its shape. Returns
/// warnings.
std::vector<std::string> for_each_batch(const ProblemSpec& problem, const std::filesystem::path& path,
                                        const ReadOptions& options, bool with_ids,
                                        FunctionRef<void(Points&)> consume);

/// The same for a table in memory, which is one batch.
std::vector<double> points_in(const ProblemSpec& problem, const Table& table);

}  // namespace foursplit::detail::feasibility
