#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "completion/evaluation.hpp"
#include "completion/serve/evaluate.hpp"
#include "completion/serve/model_file.hpp"
#include "frame/console.hpp"
#include "report/curves.hpp"
#include "report/sections.hpp"

namespace foursplit::cli {
namespace {

using completion::by_column;
using completion::by_row;
using completion::Model;

/// Counts fall into the bands 0, 1, 2–3, 4–7 and so on.
std::size_t band_of(std::size_t count) { return std::bit_width(count); }

std::string band_name(std::size_t band) {
  return band < 2 ? std::to_string(band) : fmt::format("{}–{}", 1ULL << (band - 1), (1ULL << band) - 1);
}

void add_structure(const Model& model, Page& page) {
  page.section("Structure");
  plot::Series values{.y = model.singular_values, .mark = plot::Mark::line_and_points};
  for (std::size_t i = 0; i < values.y.size(); ++i) values.x.push_back(static_cast<double>(i + 1));
  if (values.y.empty()) {
    page.paragraph("The model has rank 0, so it has no singular values.");
  } else {
    page.figure(plot::svg(plot::Chart{.title = "Singular values",
                                      .x = {.label = "number", .whole = true},
                                      .y = {.label = "singular value", .log = true},
                                      .series = {values}}),
                "Of the low-rank part of the model.");
  }

  std::map<std::size_t, double> rows_in_band;
  for (std::size_t row = 0; row < model.seen.size(); ++row) ++rows_in_band[band_of(model.seen.count(row))];
  plot::Bars bars{.title = "Rows by their number of training entries"};
  for (const auto& [band, rows] : rows_in_band) {
    bars.labels.push_back(band_name(band));
    bars.values.push_back(rows);
  }
  page.figure(plot::svg(bars));
}

/// One line for each weight of the unobserved entries, which only a model of choices varies.
std::vector<plot::Series> lines_by_weight(const Model& model, const std::vector<double>& values,
                                          const std::vector<double>& errors) {
  const completion::Curve& curve = model.curve;
  std::map<double, std::map<double, std::size_t>> trials;
  for (std::size_t i = 0; i < std::min(curve.lambdas.size(), values.size()); ++i) {
    const bool is_weighted = model.form.implicit && i < curve.unobserved_weights.size();
    trials[is_weighted ? curve.unobserved_weights[i] : 0][curve.lambdas[i]] = i;
  }
  std::vector<plot::Series> lines;
  for (const auto& [weight, by_lambda] : trials) {
    plot::Series& line = lines.emplace_back(plot::Series{.mark = plot::Mark::line_and_points});
    if (model.form.implicit) line.name = fmt::format("unobserved weight {:.3g}", weight);
    for (const auto& [lambda, i] : by_lambda) {
      line.x.push_back(lambda);
      line.y.push_back(values[i]);
      if (i < errors.size()) line.errors.push_back(errors[i]);
    }
  }
  return lines;
}

void add_selection(const Model& model, Page& page) {
  const completion::Curve& curve = model.curve;
  if (curve.lambdas.empty()) return;
  page.section("Choice of λ₂");
  const bool implicit = model.form.implicit;
  plot::Chart chart{.title = implicit ? "Ranking of held-out choices" : "Error on held-out entries",
                    .x = {.label = "λ₂", .log = true},
                    .y = {implicit ? "NDCG@10" : "RMSE"},
                    .series = lines_by_weight(model, curve.scores, curve.standard_errors)};
  if (model.options.lambda) chart.marker = {*model.options.lambda, "this model"};
  page.figure(plot::svg(chart), fmt::format("{} is better. The bars are one standard error to either side.",
                                            implicit ? "Higher" : "Lower"));
  chart.title = "Rank along the path";
  chart.y = {.label = "rank", .whole = true};
  chart.series = lines_by_weight(model, curve.ranks, {});
  page.figure(plot::svg(chart));
}

void add_popularity(const Model& model, Page& page) {
  page.section("Choices");
  plot::Bars bars{.title = "Most chosen columns"};
  for (std::size_t column = 0; column < model.column_counts.size(); ++column) {
    bars.labels.emplace_back(model.ids[by_column][column]);
    bars.values.push_back(model.column_counts[column]);
  }
  add_largest_bars(
      bars, "By the number of rows that chose them. Recommending these to everyone is the baseline.", page);

  std::ranges::sort(bars.values, std::greater());
  plot::Series line{.x = {0}, .y = {0}};
  double chosen = 0;
  for (std::size_t i = 0; i < bars.values.size(); ++i) {
    chosen += bars.values[i];
    if (i % (1 + bars.values.size() / 400) != 0 && i + 1 < bars.values.size()) continue;
    line.x.push_back(static_cast<double>(i + 1) / static_cast<double>(bars.values.size()));
    line.y.push_back(chosen / static_cast<double>(model.seen.entries()));
  }
  page.figure(plot::svg(plot::Chart{.title = "How the choices are spread",
                                    .x = {"share of columns, most chosen first"},
                                    .y = {"share of choices"},
                                    .series = {line, {.x = {0, 1}, .y = {0, 1}, .mark = plot::Mark::guide}}}),
              "Equally popular columns would follow the dashed line.");
}

void add_errors(const Model& model, const RatingData& truth, Page& page) {
  struct Band {
    double squares = 0;
    std::size_t entries = 0;
  };
  const std::vector<double> predictions = completion::predict_entries(model, truth);
  const std::vector<completion::Known> rows = model.match(truth, by_row);
  std::map<std::size_t, Band> bands;
  Scatter scatter;
  for (std::size_t e = 0; e < predictions.size(); ++e) {
    const completion::Known row = rows[truth.entries.rows[e]];
    Band& band = bands[band_of(row ? model.seen.count(*row) : 0)];
    band.squares += std::pow(predictions[e] - truth.entries.values[e], 2);
    ++band.entries;
    scatter.add(truth.entries.values[e], predictions[e]);
  }
  plot::Bars bars{.title = "RMSE by the row's number of training entries"};
  for (const auto& [number, band] : bands) {
    bars.labels.push_back(fmt::format("{} (n = {})", band_name(number), band.entries));
    bars.values.push_back(std::sqrt(band.squares / static_cast<double>(band.entries)));
  }
  page.figure(plot::svg(bars),
              "n counts this data's entries. A row that the model does not know is in band 0.");
  page.figure(plot::svg(scatter.chart()), scatter.caption());
}

void add_scores(const Model& model, const Query& query, Page& page) {
  const Evaluation evaluation = evaluate_file(model, query);
  const CompletionScores& scores = evaluation.scores;
  page.section(data_heading(query));
  page.facts(to_json(evaluation));
  if (!model.form.implicit && evaluation.truth.entries.has_values) add_errors(model, evaluation.truth, page);
  if (scores.ranked_rows == 0) return;
  page.figure(
      plot::svg(plot::Bars{
          .title = fmt::format("The top {} of each row", evaluation.top),
          .labels = {"recall, this model", "recall, most popular", "NDCG, this model", "NDCG, most popular"},
          .values = {scores.recall, scores.popular_recall, scores.ndcg, scores.popular_ndcg}}),
      "Means over the known rows that have an entry in a known column. Higher is better.");
}

}  // namespace

void report_completion(const ArchiveReader& archive, const Query& query, Page& page) {
  const std::shared_ptr<const Model> model = completion::read_model(archive);
  Facts summary;
  completion::describe(*model, summary);
  page.section("Model");
  page.facts(summary);
  add_structure(*model, page);
  if (model->form.implicit) add_popularity(*model, page);
  add_selection(*model, page);
  if (!query.data.empty()) add_scores(*model, query, page);
  report_convergence(model->record, page);
}

}  // namespace foursplit::cli
