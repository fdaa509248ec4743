#include "foursplit/stated_problem.hpp"

#include "core/fail.hpp"
#include "core/text.hpp"
#include "feasibility/problem/problem_file.hpp"
#include "write/grid.hpp"

namespace foursplit {
namespace {

using namespace detail;
using feasibility::ProblemFile;

std::optional<Grid> numbers_in(const Table& table) {
  if (table.columns.empty()) return std::nullopt;
  const KnownColumns numbers;
  return grid_of(table, {.known = &numbers});
}

Grid grid_with(const ProblemFile& file, const std::vector<double>& point) {
  const feasibility::ProblemSpec& problem = file.problem;
  if (point.size() != problem.shape.size())
    fail("the point has {} entries, but the problem has {}", point.size(), problem.shape.size());
  const auto [rows, columns] = problem.shape;
  Grid grid{.rows = columns == 1 ? 1 : rows, .columns = columns == 1 ? rows : columns};
  if (file.near && (columns == 1 || file.near->columns == columns)) grid = *file.near;
  grid.values = point;
  if (!file.has_own_names) return grid;
  if (columns > 1) {
    grid.row_names = problem.row_names;
    grid.column_names = problem.column_names;
  } else if (grid.rows == 1) {
    grid.columns = rows;
    grid.column_names = problem.entry_names;
  } else {
    grid.rows = rows;
    grid.row_names = problem.entry_names;
  }
  if (!grid.row_names.empty() && !grid.corner) grid.corner = "";
  return grid;
}

}  // namespace

StatedProblem StatedProblem::read(const ProblemFiles& files, const ReadOptions& options) {
  StatedProblem stated;
  stated.file_ = std::make_shared<const ProblemFile>(
      feasibility::read_problem(files.problem, files.near, options, files.near_weights));
  return stated;
}

StatedProblem StatedProblem::from(const Facts& problem, const Table& near, const Table& near_weights) {
  StatedProblem stated;
  stated.file_ = std::make_shared<const ProblemFile>(feasibility::state_problem(
      {problem, "the problem", {}}, numbers_in(near), numbers_in(near_weights), {}));
  return stated;
}

const std::vector<std::filesystem::path>& StatedProblem::data_files() const { return file_->data_files; }

Table StatedProblem::table(const std::vector<double>& point) const {
  return table_of(grid_with(*file_, point));
}

std::string StatedProblem::text(const std::vector<double>& point) const {
  std::string text;
  append_grid(text, grid_with(*file_, point));
  return text;
}

}  // namespace foursplit
