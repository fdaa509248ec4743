// The methods of Feasibility that stream a table of points.

#include <algorithm>
#include <cmath>
#include <ostream>

#include "cells/number_text.hpp"
#include "common/facade.hpp"
#include "core/parallel.hpp"
#include "feasibility/problem/tables.hpp"
#include "feasibility/serve/points.hpp"
#include "feasibility/serve/predict.hpp"
#include "foursplit/feasibility.hpp"
#include "input/options.hpp"
#include "sets/adapter.hpp"

namespace foursplit {
namespace {

using namespace detail;
using namespace detail::feasibility;

std::string lines_of(const Points& batch, const std::vector<Predictor::Verdict>& verdicts, bool with_status) {
  const std::size_t size = batch.values.size() / verdicts.size();
  std::string text;
  for (std::size_t at = 0; at < batch.values.size(); ++at) {
    if (at % batch.line_length == 0 && !batch.ids.empty()) text += batch.ids[at / batch.line_length];
    append_number(text, batch.values[at]);
    const bool ends_line = (at + 1) % batch.line_length == 0;
    if (ends_line && with_status) {
      text += fmt::format(",{},", to_string(verdicts[at / size].status));
      append_number(text, verdicts[at / size].near_distance);
    }
    text += ends_line ? '\n' : ',';
  }
  return text;
}

std::string explain(const Predictor::Verdict& verdict) {
  if (verdict.status == Status::feasible) return std::string(nearest_fill_warning);
  return fmt::format(
      "{}; the best point is printed, and misses by {:.3g}",
      verdict.status == Status::not_found ? "no feasible point was found" : "the time limit was reached",
      verdict.max_distance);
}

/// The greatest length among these points.
double longest(In points, std::size_t size) {
  double length = 0;
  for (std::size_t at = 0; at < points.size(); at += size)
    length = std::max(length, length_of(points.subspan(at, size)));
  return length;
}

class Scorer {
 public:
  explicit Scorer(const Model& model)
      : model_(model), members_(model.members), largest_(members_.size(), 0.0) {}

  void add(In points, FunctionRef<std::string(std::size_t)> place_of) {
    const std::size_t size = model_.problem.shape.size();
    length_ = std::max(length_, longest(points, size));
    for (std::size_t row = 0; row < points.size() / size; ++row, ++scores_.samples) {
      const In point = points.subspan(row * size, size);
      if (std::isnan(norm(point)))
        fail("{}: a point with an empty cell has no distance; predict fills it in", place_of(row));
      const std::vector<double> distances = measure(members_, point);
      std::ranges::transform(largest_, distances, largest_.begin(),
                             [](double a, double b) { return std::max(a, b); });
      if (model_.max_distance(distances) <= model_.options.run.tolerance) ++scores_.feasible;
    }
  }

  FeasibilityScores finish(const std::string& source, std::vector<std::string> warnings) {
    if (scores_.samples == 0) fail("{}: it has no points", source);
    scores_.max_distance = model_.max_distance(largest_);
    for (std::size_t i = 0; i < largest_.size(); ++i)
      scores_.distances.emplace_back(model_.problem.sets[i].name, largest_[i]);
    scores_.warnings = std::move(warnings);
    warn_if_loose(model_.options.run.tolerance.value_or(0), length_, scores_.warnings);
    return std::move(scores_);
  }

 private:
  const Model& model_;
  std::vector<Member> members_;
  std::vector<double> largest_;
  double length_ = 0;
  FeasibilityScores scores_;
};

}  // namespace

std::int64_t Feasibility::predict_file(const std::filesystem::path& path, std::ostream& output,
                                       const RepairFileOptions& options) const {
  const Model& model = require_fitted(model_);
  const ThreadScope threads(options.run.threads);
  const auto warn = [&](const std::string& warning) {
    if (options.warn) options.warn(warning);
  };
  std::vector<double> weights;
  if (!options.near_weights.empty()) {
    ReadOptions read = options.read;
    read.format.reset();
    weights = as_weights(model.problem, read_grid(options.near_weights, read));
  }
  const Predictor predictor(model, options.run, options.keep_given, std::move(weights));
  std::int64_t unsolved = 0;
  double length = 0;
  std::vector<std::string> warnings =
      for_each_batch(model.problem, path, options.read, options.with_ids, [&](Points& batch) {
        const std::vector<Predictor::Verdict> verdicts = predictor.repair(batch.values);
        length = std::max(length, longest(batch.values, model.problem.shape.size()));
        for (std::size_t row = 0; row < verdicts.size(); ++row) {
          const bool is_solved = verdicts[row].status == Status::feasible;
          if (!is_solved) ++unsolved;
          if (!is_solved || verdicts[row].kept_nearest_fill)
            warn(batch.place_of(row) + ": " + explain(verdicts[row]));
        }
        if (!verdicts.empty() && !(output << lines_of(batch, verdicts, options.with_status)))
          fail("the points could not be written");
      });
  warn_if_loose(predictor.tolerance(), length, warnings);
  std::ranges::for_each(warnings, warn);
  return unsolved;
}

FeasibilityScores Feasibility::score_file(const std::filesystem::path& path,
                                          const ReadOptions& options) const {
  const Model& model = require_fitted(model_);
  const ThreadScope threads(options.threads);
  Scorer scorer(model);
  std::vector<std::string> warnings =
      for_each_batch(model.problem, path, options, false,
                     [&](const Points& batch) { scorer.add(batch.values, batch.place_of); });
  return scorer.finish(source_name(path), std::move(warnings));
}

FeasibilityScores Feasibility::score(const arma::mat& points) const {
  const Model& model = require_fitted(model_);
  if (points.n_cols != model.problem.shape.size()) {
    fail("the points have {} columns, but the model's have {} entries", points.n_cols,
         model.problem.shape.size());
  }
  const std::vector<double> rows = detail::sets::numbers_of(points).values;
  check_point(rows);
  const ThreadScope threads(1);
  Scorer scorer(model);
  scorer.add(rows, [](std::size_t row) { return fmt::format("row {}", row); });
  return scorer.finish("the matrix", {});
}

arma::mat Feasibility::points_of(const Table& table) const {
  const ProblemSpec& problem = require_fitted(model_).problem;
  const std::vector<double> values = points_in(problem, table);
  return detail::sets::matrix_of({values.size() / problem.shape.size(), problem.shape.size()}, values);
}

Facts to_facts(const FeasibilityScores& scores) {
  Facts distances = Facts::object();
  for (const auto& [name, distance] : scores.distances) distances.add(name, distance);
  return {{"samples", scores.samples},
          {"feasible", scores.feasible},
          {"max_distance", scores.max_distance},
          {"distances", std::move(distances)}};
}

}  // namespace foursplit
