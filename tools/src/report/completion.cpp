#include "report/completion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numeric>
#include <unordered_map>

#include "report/curves.hpp"
#include "report/sections.hpp"

namespace foursplit::cli {
namespace {

/// Counts fall into the bands 0, 1, 2–3, 4–7 and so on.
std::size_t band_of(std::size_t count) { return std::bit_width(count); }

std::string band_name(std::size_t band) {
  return band < 2 ? std::to_string(band) : fmt::format("{}–{}", 1ULL << (band - 1), (1ULL << band) - 1);
}

void add_structure(const MatrixCompletion& model, const std::vector<double>& singular_values, Page& page) {
  page.section("Structure");
  plot::Series values{.y = singular_values, .mark = plot::Mark::line_and_points};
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
  for (const std::int64_t count : model.row_counts()) ++rows_in_band[band_of(count)];
  plot::Bars bars{.title = "Rows by their number of training entries"};
  for (const auto& [band, rows] : rows_in_band) {
    bars.labels.push_back(band_name(band));
    bars.values.push_back(rows);
  }
  page.figure(plot::svg(bars));
}

/// One line for each weight of the unobserved entries, which only a model of choices varies.
std::vector<plot::Series> lines_by_weight(const Facts& tried, std::string_view measure, bool with_errors) {
  const bool is_weighted = tried.contains("unobserved_weight");
  std::map<double, std::map<double, std::size_t>> trials;
  for (std::size_t i = 0; i < tried.at("lambda").size(); ++i)
    trials[is_weighted ? tried.at("unobserved_weight").at(i).number() : 0]
          [tried.at("lambda").at(i).number()] = i;
  std::vector<plot::Series> lines;
  for (const auto& [weight, by_lambda] : trials) {
    plot::Series& line = lines.emplace_back(plot::Series{.mark = plot::Mark::line_and_points});
    if (is_weighted) line.name = fmt::format("unobserved weight {:.3g}", weight);
    for (const auto& [lambda, i] : by_lambda) {
      line.x.push_back(lambda);
      line.y.push_back(tried.at(measure).at(i).number());
      if (with_errors) line.errors.push_back(tried.at("standard_error").at(i).number());
    }
  }
  return lines;
}

void add_selection(const MatrixCompletion& model, const Facts& tried, Page& page) {
  page.section("Choice of λ₂");
  const bool implicit = model.options().implicit;
  plot::Chart chart{
      .title = implicit ? "Ranking of held-out choices by low rank alone" : "Error on held-out entries",
      .x = {.label = "λ₂", .log = true},
      .y = {implicit ? "NDCG@10" : "RMSE"},
      .series = lines_by_weight(tried, implicit ? "ndcg" : "rmse", true)};
  if (const std::optional<double> lambda = model.options().lambda) chart.marker = {*lambda, "this model"};
  page.figure(plot::svg(chart), fmt::format("{} is better. The bars are one standard error to either side.",
                                            implicit ? "Higher" : "Lower"));
  chart.title = "Rank along the path";
  chart.y = {.label = "rank", .whole = true};
  chart.series = lines_by_weight(tried, "rank", false);
  page.figure(plot::svg(chart));
}

void add_popularity(const MatrixCompletion& model, Page& page) {
  page.section("Choices");
  plot::Bars bars{.title = "Most chosen columns", .labels = model.column_ids()};
  for (const std::int64_t count : model.column_counts()) bars.values.push_back(static_cast<double>(count));
  add_largest_bars(
      bars, "By the number of rows that chose them. Recommending these to everyone is the baseline.", page);

  std::ranges::sort(bars.values, std::greater());
  plot::Series line{.x = {0}, .y = {0}};
  const double all = std::accumulate(bars.values.begin(), bars.values.end(), 0.0);
  double chosen = 0;
  for (std::size_t i = 0; i < bars.values.size(); ++i) {
    chosen += bars.values[i];
    if (i % (1 + bars.values.size() / 400) != 0 && i + 1 < bars.values.size()) continue;
    line.x.push_back(static_cast<double>(i + 1) / static_cast<double>(bars.values.size()));
    line.y.push_back(chosen / all);
  }
  page.figure(plot::svg(plot::Chart{.title = "How the choices are spread",
                                    .x = {"share of columns, most chosen first"},
                                    .y = {"share of choices"},
                                    .series = {line, {.x = {0, 1}, .y = {0, 1}, .mark = plot::Mark::guide}}}),
              "Equally popular columns would follow the dashed line.");
}

void add_errors(const MatrixCompletion& model, const Ratings& truth, Page& page) {
  struct Band {
    double squares = 0;
    std::size_t entries = 0;
  };
  const std::vector<std::string> rows = model.row_ids();
  const std::vector<std::int64_t> counts = model.row_counts();
  std::unordered_map<std::string_view, std::size_t> band_of_row;
  for (std::size_t i = 0; i < rows.size(); ++i) band_of_row[rows[i]] = band_of(counts[i]);
  const arma::vec predictions = model.predict(truth);
  std::map<std::size_t, Band> bands;
  Scatter scatter;
  for (std::int64_t e = 0; e < truth.size(); ++e) {
    const Rating entry = truth.at(e);
    const auto known = band_of_row.find(entry.row);
    Band& band = bands[known != band_of_row.end() ? known->second : 0];
    band.squares += std::pow(predictions[e] - entry.value, 2);
    ++band.entries;
    scatter.add(entry.value, predictions[e]);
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

void add_scores(const MatrixCompletion& model, const CompletionTest& test, Page& page) {
  const CompletionScores scores = model.score(test.truth, test.options);
  page.section(test.heading);
  page.facts(to_facts(scores));
  if (!model.options().implicit && test.truth.has_values()) add_errors(model, test.truth, page);
  if (scores.ranked_rows == 0) return;
  page.figure(
      plot::svg(plot::Bars{
          .title = fmt::format("The top {} of each row", scores.top),
          .labels = {"recall, this model", "recall, most popular", "NDCG, this model", "NDCG, most popular"},
          .values = {scores.recall, scores.popular_recall, scores.ndcg, scores.popular_ndcg}}),
      "Means over the known rows that want a known column. Higher is better.");
}

}  // namespace

void report_completion(const MatrixCompletion& model, const std::optional<CompletionTest>& test, Page& page) {
  const Facts facts = model.facts();
  page.section("Model");
  page.facts(model.summary());
  add_structure(model, facts.at("singular_values").numbers(), page);
  if (model.options().implicit) add_popularity(model, page);
  if (facts.contains("tried")) add_selection(model, facts.at("tried"), page);
  if (test) add_scores(model, *test, page);
  report_convergence(facts, model.history(), page);
}

}  // namespace foursplit::cli
