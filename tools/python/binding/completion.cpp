#include "foursplit/completion.hpp"

#include "model_class.hpp"
#include "module.hpp"
#include "options.hpp"
#include "report/report.hpp"

namespace foursplit::python {
namespace {

using Ranking = std::vector<std::pair<std::string, double>>;
using RankingWithWarnings = std::pair<Ranking, std::vector<std::string>>;

Ranking ranking_of(const std::vector<Recommendation>& list) {
  Ranking ranking;
  for (const auto& [column, score] : list) ranking.emplace_back(column, score);
  return ranking;
}

RecommendOptions request_of(const py::dict& arguments) {
  auto request = options_of<RecommendOptions>(arguments);
  request.only_candidates = arguments.contains("candidates");
  return request;
}

std::pair<MatrixCompletion, Facts> fit_completion(const Ratings& ratings, const py::dict& arguments,
                                                  std::optional<SideFeatures> row_features,
                                                  std::optional<SideFeatures> column_features,
                                                  const MatrixCompletion* earlier,
                                                  const ProgressCallback& progress) {
  auto options = options_of<CompletionOptions>(arguments);
  options.row_features = std::move(row_features);
  options.column_features = std::move(column_features);
  options.bounds_by_column = !arguments.contains("bounds");
  return fit_model<MatrixCompletion>(options, progress, [&](MatrixCompletion& model) {
    return earlier != nullptr ? model.fit(ratings, *earlier) : model.fit(ratings);
  });
}

RankingWithWarnings recommend(const MatrixCompletion& model, const std::optional<std::string>& row,
                              const std::optional<Ranking>& history, const py::dict& arguments) {
  const RecommendOptions request = request_of(arguments);
  const py::gil_scoped_release released;
  if (!history) return {ranking_of(model.recommend(row.value(), request)), model.review(request)};
  const FoldedRow folded = row ? model.add_history(*row, *history) : model.fold_in(*history);
  return {ranking_of(folded.recommend(request)), model.review(request)};
}

RankingWithWarnings similar(const MatrixCompletion& model, std::string_view column,
                            const py::dict& arguments) {
  const RecommendOptions request = request_of(arguments);
  return {ranking_of(model.similar(column, request)), model.review(request)};
}

std::vector<std::string> fill(const MatrixCompletion& model, Table& table, bool round,
                              std::optional<std::int64_t> seed, const py::dict& arguments) {
  const FillOptions options = {.round = round,
                               .draw = seed.has_value(),
                               .seed = seed.value_or(0),
                               .read = options_of<ReadOptions>(arguments)};
  const py::gil_scoped_release released;
  return model.fill(table, options);
}

}  // namespace

void bind_completion(py::module_& module) {
  using Model = MatrixCompletion;
  model_class<Model>(module, "Completion")
      .def_static("fit", &fit_completion)
      .def("predict", py::overload_cast<const Ratings&>(&Model::predict, py::const_), WithoutGil())
      .def("predict_intervals", &Model::predict_intervals, WithoutGil())
      .def("fill", &fill)
      .def("recommend", &recommend)
      .def("similar", &similar)
      .def("explain", [](const Model& model, std::string_view row,
                         std::string_view column) { return ranking_of(model.explain(row, column)); })
      .def(
          "evaluate",
          [](const Model& model, const Ratings& truth, std::optional<std::int64_t> top, bool keep_seen) {
            return foursplit::to_facts(model.score(truth, {.top = top, .keep_seen = keep_seen}));
          },
          WithoutGil())
      .def("row_ids", &Model::row_ids)
      .def("column_ids", &Model::column_ids)
      .def("row_factors", [](const Model& model) { return matrix_of(model.row_factors()); })
      .def("column_factors", [](const Model& model) { return matrix_of(model.column_factors()); })
      .def(
          "report",
          [](const Model& model, const std::optional<Ratings>& truth, const std::string& subtitle) {
            std::optional<cli::CompletionTest> test;
            if (truth) test = {"On the given data", *truth};
            return cli::report_of(model, test, subtitle).html;
          },
          WithoutGil());
}

}  // namespace foursplit::python
