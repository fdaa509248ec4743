#include <algorithm>
#include <cmath>

#include <nlohmann/json.hpp>
#include <numeric>

#include "cells/names.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "feasibility/commands.hpp"
#include "feasibility/predict.hpp"
#include "formats/grid.hpp"
#include "frame/console.hpp"
#include "input/options.hpp"
#include "write/csv.hpp"

namespace foursplit::cli {
namespace {

using feasibility::Model;
using feasibility::Problem;

/// Appended directly, since looking a key up in so long an object would take quadratic time.
Json by_name(const Problem& problem, std::span<const double> distances) {
  Json::object_t named;
  for (std::size_t i = 0; i < distances.size(); ++i) named.emplace_back(problem.sets[i].name, distances[i]);
  return named;
}

/// Where each of the model's names stands among the table's; in order, if either has none.
std::vector<std::size_t> match(const std::vector<std::string>& wanted, const std::vector<std::string>& given,
                               std::size_t count, const std::string& source) {
  std::vector<std::size_t> places(count);
  std::iota(places.begin(), places.end(), 0);
  if (wanted.empty() || given.empty() || wanted == given) return places;
  const NameIndex index(given);
  for (std::size_t i = 0; i < count; ++i) {
    const std::optional<std::size_t> place = index.find(wanted[i]);
    if (!place)
      fail("{}: the model needs {}, which is not there{}", source, quote(wanted[i]),
           suggest(wanted[i], given));
    places[i] = *place;
  }
  return places;
}

/// Points from a table, in the model's order of entries.
struct Batch {
  std::vector<double> values;
  std::size_t line_length;  ///< A point's size, or its columns if the table is one matrix.
  std::function<std::string(std::size_t)> place_of;
};

Batch rows_as_points(const Problem& problem, const Grid& grid) {
  const std::size_t size = problem.shape.size();
  if ((problem.entry_names.empty() || grid.column_names.empty()) && grid.columns != size) {
    fail("{}: it has {} columns, but a point of this model has {} entries", grid.source, grid.columns, size);
  }
  const std::vector<std::size_t> columns = match(problem.entry_names, grid.column_names, size, grid.source);
  Batch batch{{}, size, [&grid](std::size_t row) { return grid.places.describe(row); }};
  batch.values.reserve(grid.rows * size);
  for (std::size_t row = 0; row < grid.rows; ++row) {
    for (const std::size_t column : columns) batch.values.push_back(grid.values[row * grid.columns + column]);
  }
  return batch;
}

Batch matrix_as_point(const Problem& problem, const Grid& grid) {
  const auto [rows, columns] = problem.shape;
  if (grid.rows != rows) {
    fail("{}: it must be one {} × {} matrix, or have a point of {} entries on each line", grid.source, rows,
         columns, rows * columns);
  }
  const std::vector<std::size_t> order = match(problem.column_names, grid.column_names, columns, grid.source);
  Batch batch{{}, columns, [&grid](std::size_t) { return grid.source; }};
  for (const std::size_t row : match(problem.row_names, grid.row_names, rows, grid.source)) {
    for (const std::size_t column : order) batch.values.push_back(grid.values[row * columns + column]);
  }
  return batch;
}

/// Streams a table with a point on each line, or reads one that is a single point in its shape.
void for_each_batch(const Problem& problem, const Query& query, FunctionRef<void(Batch&)> consume) {
  const auto pass_on = [&](Batch batch) {
    for (std::size_t at = 0; at < batch.values.size(); ++at) {
      if (!(std::abs(batch.values[at]) > detail::sets::largest_number)) continue;
      fail("{}: the number {} is beyond the limit of ±{}", batch.place_of(at / problem.shape.size()),
           batch.values[at], detail::sets::largest_number);
    }
    consume(batch);
  };
  const auto [rows, columns] = problem.shape;
  const bool may_be_shaped = rows > 1 && (columns > 1 || !problem.row_names.empty());
  Grid matrix;
  console::warn(stream_grid(query.data, query.samples.read, [&](Grid& grid) {
    if (!may_be_shaped || grid.columns != problem.shape.columns)
      return pass_on(rows_as_points(problem, grid));
    if (matrix.rows == 0) {
      matrix = std::move(grid);
    } else if (matrix.rows <= problem.shape.rows) {
      matrix.rows += grid.rows;
      std::ranges::copy(grid.values, std::back_inserter(matrix.values));
      std::ranges::copy(grid.row_names, std::back_inserter(matrix.row_names));
    }
  }));
  if (matrix.rows > 0) pass_on(matrix_as_point(problem, matrix));
}

class SavedFeasibility final : public SavedModel {
 public:
  explicit SavedFeasibility(const ArchiveReader& archive) : model_(feasibility::read_model(archive)) {}

  Exit predict(const Query& query, Output& output) const override {
    const feasibility::Predictor predictor(model_, query.run, query.keep_given);
    Exit exit = Exit::done;
    for_each_batch(model_.problem, query, [&](Batch& batch) {
      const auto verdicts = predictor.repair(batch.values);
      for (std::size_t row = 0; row < verdicts.size(); ++row) {
        if (verdicts[row].status == Status::feasible) continue;
        exit = Exit::stopped_early;
        console::warn(fmt::format("{}: {}; the best point is printed, and misses by {:.3g}",
                                  batch.place_of(row),
                                  verdicts[row].status == Status::not_found ? "no feasible point was found"
                                                                            : "the time limit was reached",
                                  verdicts[row].max_distance));
      }
      std::string text;
      for (std::size_t at = 0; at < batch.values.size(); ++at) {
        append_number(text, batch.values[at]);
        text += (at + 1) % batch.line_length == 0 ? '\n' : ',';
      }
      output.write(text);
    });
    return exit;
  }

  Json evaluate(const Query& query) const override {
    const std::size_t size = model_.problem.shape.size();
    std::vector<feasibility::Member> members = model_.members;
    std::vector<double> largest(members.size(), 0.0);
    std::size_t samples = 0;
    std::size_t feasible = 0;
    for_each_batch(model_.problem, query, [&](const Batch& batch) {
      for (std::size_t row = 0; row < batch.values.size() / size; ++row, ++samples) {
        const auto point = std::span(batch.values).subspan(row * size, size);
        if (std::isnan(norm(point)))
          fail("{}: a point with an empty cell has no distance; predict fills it in", batch.place_of(row));
        const std::vector<double> distances = feasibility::measure(members, point);
        std::ranges::transform(largest, distances, largest.begin(),
                               [](double a, double b) { return std::max(a, b); });
        if (model_.max_distance(distances) <= model_.options.run.tolerance) ++feasible;
      }
    });
    if (samples == 0) fail("{}: it has no points", source_name(query.data));
    return {{"samples", samples},
            {"feasible", feasible},
            {"max_distance", model_.max_distance(largest)},
            {"distances", by_name(model_.problem, largest)}};
  }

  void inspect(Json& result) const override {
    describe_feasibility(model_, result);
    result["point"] = model_.point;
  }

 private:
  Model model_;
};

}  // namespace

void describe_feasibility(const Model& model, Json& result) {
  const auto [rows, columns] = model.problem.shape;
  result["shape"] = columns == 1 ? Json::array({rows}) : Json::array({rows, columns});
  result["max_distance"] = model.max_distance(model.distances);
  result["distances"] = by_name(model.problem, model.distances);
  result["near_distance"] = model.near_distance ? Json(*model.near_distance) : Json();
  result["max_iterations"] = model.options.run.max_iterations.value_or(0);
}

std::unique_ptr<SavedModel> open_feasibility(const ArchiveReader& archive) {
  return std::make_unique<SavedFeasibility>(archive);
}

}  // namespace foursplit::cli
