#include <sstream>

#include "archive/archive.hpp"
#include "completion/serve/model_file.hpp"
#include "feasibility/model.hpp"
#include "feasibility/problem/problem_file.hpp"
#include "regression/prediction/predict.hpp"
#include "targets.hpp"

namespace foursplit::fuzz {
namespace {

using namespace detail;

// A model that loads is also used, since its loader vouches for the sizes and indices that prediction trusts.

void use_regression(const ArchiveReader& archive) {
  const regression::Model model = regression::read_model(archive);
  regression::facts_of(model);
  const std::optional<double> interval = model.residuals.empty() ? std::nullopt : std::optional(0.9);
  for (const char* rows : {"soil,x,a,b\nsand,1,2,3\nchalk,,1,0\n", "1 0:1 7:2\n", "1,2\n"}) {
    accepts([&] {
      stream_samples(file_with(rows), {.read = {.threads = 1}}, model.schema, {}, [&](const Batch& batch) {
        const RegressionPredictions made =
            regression::Predictor(model, {.interval = interval}).predict(batch);
        require(!model.is_classifier() || made.classes[0] < std::ssize(model.classes),
                "a prediction is a class");
      });
    });
  }
}

void use_completion(const ArchiveReader& archive) {
  const auto model = completion::read_model(archive);
  for (Index row = 0; row < model->size(0); ++row) {
    for (Index column = 0; column < model->size(1); ++column) model->predict(model->row(row), column);
  }
}

void use_feasibility(const ArchiveReader& archive) {
  const feasibility::Model model = feasibility::read_model(archive);
  Vector scratch;
  for (const feasibility::Member& member : model.members) member.part_of(model.point, scratch);
  model.max_distance(model.distances);
}

}  // namespace

void model(std::string_view bytes) {
  accepts([&] {
    std::istringstream stream{std::string(bytes)};
    const ArchiveReader archive(stream);
    if (archive.kind() == "completion") return use_completion(archive);
    if (archive.kind() == "feasibility") return use_feasibility(archive);
    use_regression(archive);
  });
}

void problem(std::string_view bytes) {
  static const bool has_data = !file_with("1,1,1\n", "A.csv").empty() && !file_with("2\n", "b.csv").empty();
  // A problem names files. Without a slash, however it is written, they stay inside the run's folder.
  if (!has_data || bytes.find('/') != std::string_view::npos ||
      bytes.find("\\u002") != std::string_view::npos)
    return;
  accepts([&] {
    const std::filesystem::path near =
        bytes.size() % 4 == 0 ? file_with(",a,b,c\nr,1,,3\ns,4,5,6\n", "near") : "";
    const feasibility::ProblemFile file = feasibility::read_problem(file_with(bytes), near, {.threads = 1});
    feasibility::prepare(file.problem);
    feasibility::prepare_cost(file.problem);
  });
}

}  // namespace foursplit::fuzz
