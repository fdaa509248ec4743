#pragma once

#include <functional>
#include <string>
#include <vector>

#include "commands/saved_model.hpp"
#include "feasibility/problem/problem.hpp"

namespace foursplit::cli {

/// Points from a table, in the model's order of entries.
struct Points {
  std::vector<double> values;
  std::size_t line_length;  ///< A point's size, or its columns if the table is one matrix.
  std::function<std::string(std::size_t)> place_of;
};

/// Streams a table with a point on each line, or reads one that is a single point in its shape.
void for_each_batch(const feasibility::ProblemSpec& problem, const Query& query,
                    FunctionRef<void(Points&)> consume);

}  // namespace foursplit::cli
