#include <algorithm>
#include <cmath>

#include "commands/feasibility/commands.hpp"
#include "commands/feasibility/points.hpp"
#include "core/fail.hpp"
#include "feasibility/predict.hpp"
#include "frame/console.hpp"
#include "input/options.hpp"
#include "write/csv.hpp"

namespace foursplit::cli {
namespace {

using feasibility::Model;
using feasibility::ProblemSpec;

Facts by_name(const ProblemSpec& problem, std::span<const double> distances) {
  Facts named = Facts::object();
  for (std::size_t i = 0; i < distances.size(); ++i) named.add(problem.sets[i].name, distances[i]);
  return named;
}

class SavedFeasibility final : public SavedModel {
 public:
  explicit SavedFeasibility(const ArchiveReader& archive) : model_(feasibility::read_model(archive)) {}

  Exit predict(const Query& query, Output& output) const override {
    const feasibility::Predictor predictor(model_, query.run, query.keep_given);
    Exit exit = Exit::done;
    for_each_batch(model_.problem, query, [&](Points& batch) {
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

  Facts evaluate(const Query& query) const override {
    const std::size_t size = model_.problem.shape.size();
    std::vector<feasibility::Member> members = model_.members;
    std::vector<double> largest(members.size(), 0.0);
    std::size_t samples = 0;
    std::size_t feasible = 0;
    for_each_batch(model_.problem, query, [&](const Points& batch) {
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

  void inspect(Facts& result) const override {
    describe_feasibility(model_, result);
    result["point"] = model_.point;
  }

 private:
  Model model_;
};

}  // namespace

void describe_feasibility(const Model& model, Facts& result) {
  const auto [rows, columns] = model.problem.shape;
  result["shape"] = columns == 1 ? Facts::list({rows}) : Facts::list({rows, columns});
  result["max_distance"] = model.max_distance(model.distances);
  result["distances"] = by_name(model.problem, model.distances);
  result["near_distance"] = model.near_distance ? Facts(*model.near_distance) : Facts();
  result["max_iterations"] = model.options.run.max_iterations.value_or(0);
}

std::unique_ptr<SavedModel> open_feasibility(const ArchiveReader& archive) {
  return std::make_unique<SavedFeasibility>(archive);
}

}  // namespace foursplit::cli
