#include "foursplit/completion.hpp"

#include <cmath>

#include "common/facade.hpp"
#include "completion/choices/fold_in.hpp"
#include "completion/grid/fill.hpp"
#include "completion/grid/hole_scores.hpp"
#include "completion/grid/reading.hpp"
#include "completion/options.hpp"
#include "completion/serve/evaluate.hpp"
#include "completion/serve/facts.hpp"
#include "completion/serve/fold_in.hpp"
#include "completion/serve/intervals.hpp"
#include "completion/serve/lists.hpp"
#include "completion/serve/model_file.hpp"
#include "completion/serve/predict_file.hpp"
#include "completion/serve/reading.hpp"
#include "completion/serve/recommend.hpp"
#include "completion/train.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"

namespace foursplit {
namespace {

using namespace detail;
using namespace detail::completion;

const std::string matrix_name = "the matrix";

void check_finite(double value, std::size_t row, std::size_t column) {
  if (!std::isfinite(value))
    fail("{} holds {} in row {}, column {}", matrix_name, value, row + 1, column + 1);
}

Grid grid_of(const arma::mat& matrix) {
  Grid grid{.rows = matrix.n_rows, .columns = matrix.n_cols, .source = matrix_name};
  grid.values.reserve(matrix.n_elem);
  for (std::size_t i = 0; i < grid.rows; ++i) {
    for (std::size_t j = 0; j < grid.columns; ++j) {
      if (!std::isnan(grid.values.emplace_back(matrix.at(i, j)))) check_finite(matrix.at(i, j), i, j);
    }
  }
  return grid;
}

RatingData entries_of(const arma::sp_mat& matrix) {
  Triplets entries{.row_ids = numbered_ids(matrix.n_rows),
                   .column_ids = numbered_ids(matrix.n_cols),
                   .source = matrix_name};
  entries.places.begin_file(0, {matrix_name, "column"});
  for (auto entry = matrix.begin(); entry != matrix.end(); ++entry) {
    check_finite(*entry, entry.row(), entry.col());
    entries.places.add(entries.values.size(), entry.col() + 1);
    entries.rows.push_back(static_cast<Index>(entry.row()));
    entries.columns.push_back(static_cast<Index>(entry.col()));
    entries.values.push_back(*entry);
  }
  return {std::move(entries), {}};
}

std::vector<Recommendation> reasons_for(const Model& model, const RowView& row, std::string_view column) {
  const Known known = model.ids[by_column].find(column);
  const auto reasons = explain(model, row, known ? std::vector<Scored>{{*known}} : std::vector<Scored>());
  return known ? named(model, reasons[0]) : std::vector<Recommendation>();
}

arma::mat factors_of(const Model& model, std::size_t side) {
  const Block<float>& factors = model.solution.factors[side];
  const double root = std::sqrt(model.unit);
  arma::mat result(factors.rows(), factors.columns());
  for (std::size_t i = 0; i < factors.rows(); ++i) {
    for (std::size_t k = 0; k < factors.columns(); ++k) result.at(i, k) = root * factors[i][k];
  }
  return result;
}

arma::vec offsets_of(const Model& model, std::size_t side) {
  return model.unit * arma::conv_to<arma::vec>::from(model.solution.offsets[side]);
}

/// Format 1 does not say what was `auto`, but a setting that the search varied was.
void reopen_searched(const Curve& curve, CompletionOptions& options) {
  const auto varies = [](const std::vector<double>& tried) {
    return std::ranges::adjacent_find(tried, std::not_equal_to()) != tried.end();
  };
  if (varies(curve.lambdas)) {
    options.lambda = std::nullopt;
    options.average = std::nullopt;
    options.row_scaling = std::nullopt;
  }
  if (varies(curve.unobserved_weights)) options.unobserved_weight = std::nullopt;
}

Facts entry_of(const Recommendation& column, const Labels& labels) {
  Facts entry = {{"column", column.column}, {"score", column.score}};
  const auto found = labels.find(column.column);
  if (!labels.empty()) entry.add("label", found != labels.end() ? Facts(found->second) : Facts());
  return entry;
}

}  // namespace

Facts to_facts(const RankedList& list, const Labels& labels) {
  Facts entries = Facts::list();
  for (std::size_t place = 0; place < list.columns.size(); ++place) {
    Facts entry = entry_of(list.columns[place], labels);
    if (place < list.reasons.size()) {
      Facts reasons = Facts::list();
      for (const Recommendation& reason : list.reasons[place]) reasons.push_back(entry_of(reason, labels));
      entry.add("because", std::move(reasons));
    }
    entries.push_back(std::move(entry));
  }
  return {{"row", list.row}, {"recommendations", std::move(entries)}};
}

double FoldedRow::predict(std::string_view column) const {
  return model_->predict(row_->view(), model_->ids[by_column].find(column));
}

std::vector<Recommendation> FoldedRow::recommend(const RecommendOptions& options) const {
  return named(*model_, Recommender(*model_, options).rank({row_->view()})[0]);
}

std::vector<Recommendation> FoldedRow::explain(std::string_view column) const {
  return reasons_for(*model_, row_->view(), column);
}

MatrixCompletion::MatrixCompletion(CompletionOptions options) : options_(std::move(options)) {
  check(options_);
}

Ratings MatrixCompletion::read(const std::filesystem::path& path, Purpose purpose,
                               const RatingOptions& options) const {
  if (model_ || purpose != Purpose::fitting) return share(read_for(fitted(), path, options, purpose));
  return share(
      read_rating_data(path, options, options_.implicit ? ValueColumn::optional : ValueColumn::required));
}

FitReport MatrixCompletion::fit(const Ratings& ratings) { return fit_from(ratings, nullptr); }
FitReport MatrixCompletion::fit(const arma::mat& grid) { return fit(share(cells_of(grid_of(grid)))); }
FitReport MatrixCompletion::fit(const arma::sp_mat& observed) { return fit(share(entries_of(observed))); }
FitReport MatrixCompletion::fit(const Ratings& ratings, const MatrixCompletion& earlier) {
  return fit_from(ratings, &earlier.fitted());
}

FitReport MatrixCompletion::fit_from(const Ratings& ratings, const Model* earlier) {
  Trained trained = train(data_of(ratings), options_, {.earlier = earlier});
  model_ = std::move(trained.model);
  return std::move(trained.report);
}

double MatrixCompletion::predict(std::string_view row, std::string_view column) const {
  const Model& model = fitted();
  return model.predict(model.row(model.ids[by_row].find(row)), model.ids[by_column].find(column));
}

arma::vec MatrixCompletion::predict(const Ratings& pairs) const {
  const ThreadScope threads(options_.run.threads);
  return predict_entries(fitted(), data_of(pairs));
}

arma::mat MatrixCompletion::predict_intervals(const Ratings& pairs, double level) const {
  const Intervals intervals(fitted(), level);
  const RatingData& data = data_of(pairs);
  const Both<std::vector<Known>> known = {model_->match(data, by_row), model_->match(data, by_column)};
  arma::mat result(data.entries.values.size(), 3);
  for (std::size_t e = 0; e < result.n_rows; ++e) {
    const auto numbers =
        intervals.at(known[by_row][data.entries.rows[e]], known[by_column][data.entries.columns[e]]);
    for (std::size_t k = 0; k < numbers.size(); ++k) result.at(e, k) = numbers[k];
  }
  return result;
}

arma::mat MatrixCompletion::predict(const arma::mat& grid) const {
  const ThreadScope threads(options_.run.threads);
  const Grid given = grid_of(grid);
  const Grid filled = GridFiller(fitted(), given).fill({});
  return arma::mat(filled.values.data(), filled.columns, filled.rows).t();
}

std::vector<std::string> MatrixCompletion::fill(Table& table, const FillOptions& options) const {
  const ThreadScope threads(options_.run.threads);
  return fill_table(fitted(), table, options);
}

bool MatrixCompletion::holds_grid(const std::filesystem::path& path, const RatingOptions& options) const {
  return reading_for(fitted(), path, options, ValueColumn::unused).read.format == Format::grid;
}

FilePredictions MatrixCompletion::predict_file(const std::filesystem::path& path,
                                               const PredictionConsumer& consume,
                                               const RatingOptions& options) const {
  return predict_pairs(fitted(), path, options, std::nullopt, consume);
}

FilePredictions MatrixCompletion::predict_file(const std::filesystem::path& path, double level,
                                               const PredictionConsumer& consume,
                                               const RatingOptions& options) const {
  return predict_pairs(fitted(), path, options, level, consume);
}

std::vector<std::string> MatrixCompletion::fill_file(const std::filesystem::path& path,
                                                     const std::vector<std::ostream*>& filled,
                                                     const FillOptions& options) const {
  return completion::fill_file(fitted(), path, options, filled);
}

std::vector<Recommendation> MatrixCompletion::recommend(std::string_view row,
                                                        const RecommendOptions& options) const {
  const Model& model = fitted();
  return named(model, Recommender(model, options).rank({model.row(model.ids[by_row].find(row))})[0]);
}

std::vector<Recommendation> MatrixCompletion::similar(std::string_view column,
                                                      const RecommendOptions& options) const {
  return named(fitted(), Recommender(fitted(), options).similar(column));
}

FoldedRow MatrixCompletion::fold_in(const std::vector<std::pair<std::string, double>>& entries) const {
  std::vector<Rating> ratings;
  ratings.reserve(entries.size());
  for (const auto& [column, value] : entries) ratings.push_back({"", column, value});
  const Ratings data(ratings);
  const NewRows rows(fitted(), data_of(data));
  FoldedRow folded;
  folded.model_ = model_;
  folded.row_ = std::make_shared<const NewRow>(entries.empty() ? NewRow() : rows.fold_in(0));
  return folded;
}

FoldedRow MatrixCompletion::add_history(std::string_view row,
                                        const std::vector<std::pair<std::string, double>>& entries) const {
  FoldedRow folded = fold_in(entries);
  const RowView known = model_->row(model_->ids[by_row].find(row));
  folded.row_ = std::make_shared<const NewRow>(join_histories(*model_, known, folded.row_->view()));
  return folded;
}

std::vector<Recommendation> MatrixCompletion::explain(std::string_view row, std::string_view column) const {
  const Model& model = fitted();
  return reasons_for(model, model.row(model.ids[by_row].find(row)), column);
}

std::vector<std::string> MatrixCompletion::review(const RecommendOptions& options) const {
  return review_request(fitted(), options);
}

std::vector<std::string> MatrixCompletion::recommend_rows(const std::vector<std::string>& rows,
                                                          const ListConsumer& consume,
                                                          const ListOptions& options) const {
  const ThreadScope threads(options_.run.threads);
  return list_rows(fitted(), rows, options, consume);
}

std::vector<std::string> MatrixCompletion::recommend_new(const Ratings& entries, const ListConsumer& consume,
                                                         const ListOptions& options) const {
  const ThreadScope threads(options_.run.threads);
  return list_new_rows(fitted(), data_of(entries), options, consume);
}

CompletionScores MatrixCompletion::evaluate(const Ratings& truth, std::int64_t top) const {
  return score(truth, {.top = top});
}

CompletionScores MatrixCompletion::score(const Ratings& truth, const ScoreOptions& options) const {
  const ThreadScope threads(options_.run.threads);
  return completion::evaluate(fitted(), data_of(truth), options);
}

Facts MatrixCompletion::score_holes(const std::filesystem::path& given, const std::filesystem::path& truth,
                                    const ReadOptions& options) const {
  const ThreadScope threads(options_.run.threads);
  const Grid with_holes = read_grid_for(fitted(), given, options);
  return completion::score_holes(fitted(), with_holes, read_grid_for(fitted(), truth, options));
}

arma::mat MatrixCompletion::row_factors() const { return factors_of(fitted(), by_row); }
arma::mat MatrixCompletion::column_factors() const { return factors_of(fitted(), by_column); }
arma::vec MatrixCompletion::row_offsets() const { return offsets_of(fitted(), by_row); }
arma::vec MatrixCompletion::column_offsets() const { return offsets_of(fitted(), by_column); }
double MatrixCompletion::mean() const { return fitted().mean; }
std::vector<std::string> MatrixCompletion::row_ids() const { return strings_of(fitted().ids[by_row]); }
std::vector<std::string> MatrixCompletion::column_ids() const { return strings_of(fitted().ids[by_column]); }
std::int64_t MatrixCompletion::rank() const { return static_cast<std::int64_t>(fitted().solution.rank()); }
double MatrixCompletion::gap() const { return fitted().gap; }
const CompletionOptions& MatrixCompletion::options() const { return model_ ? model_->options : options_; }

Facts MatrixCompletion::summary() const { return summary_of(fitted()); }
Facts MatrixCompletion::facts() const { return facts_of(fitted()); }
const ResidualHistory& MatrixCompletion::history() const { return fitted().record.history; }

std::vector<std::int64_t> MatrixCompletion::row_counts() const {
  std::vector<std::int64_t> counts(fitted().size(by_row));
  for (std::size_t i = 0; i < counts.size(); ++i) counts[i] = std::ssize(model_->seen[i]);
  return counts;
}

std::vector<std::int64_t> MatrixCompletion::column_counts() const {
  return {fitted().column_counts.begin(), fitted().column_counts.end()};
}

void MatrixCompletion::save(const std::filesystem::path& path) const { save_model(kind, fitted(), path); }
void MatrixCompletion::save(std::ostream& stream) const { save_model(kind, fitted(), stream); }
MatrixCompletion MatrixCompletion::load(const std::filesystem::path& path) {
  return load(ArchiveReader(path));
}
MatrixCompletion MatrixCompletion::load(std::istream& stream) { return load(ArchiveReader(stream)); }

MatrixCompletion MatrixCompletion::load(const ArchiveReader& archive) {
  MatrixCompletion result;
  const Model& model = *(result.model_ = read_model(archive));
  archive.decode(kind, [&] {
    result.options_ = detail::requested_options(model);
    if (model.record.requested.is_null()) reopen_searched(model.curve, result.options_);
    check(result.options_);
  });
  return result;
}

const Model& MatrixCompletion::fitted() const { return require_fitted(model_); }

}  // namespace foursplit
