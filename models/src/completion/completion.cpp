#include "foursplit/completion.hpp"

#include <cmath>

#include "completion/options.hpp"
#include "completion/serve/evaluate.hpp"
#include "completion/serve/fold_in.hpp"
#include "completion/serve/model_file.hpp"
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

std::vector<Recommendation> named(const Model& model, const std::vector<Scored>& list) {
  std::vector<Recommendation> result;
  result.reserve(list.size());
  for (const auto& [column, score] : list)
    result.push_back({std::string(model.ids[by_column][column]), score});
  return result;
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

template <class Destination>
void save_to(const Model& model, Destination& destination) {
  ArchiveWriter archive(kind);
  write_model(archive, model);
  archive.save(destination);
}

}  // namespace

double FoldedRow::predict(std::string_view column) const {
  return model_->predict(row_->view(), model_->ids[by_column].find(column));
}

std::vector<Recommendation> FoldedRow::recommend(const RecommendOptions& options) const {
  return named(*model_, Recommender(*model_, options).rank({row_->view()})[0]);
}

MatrixCompletion::MatrixCompletion(CompletionOptions options) : options_(std::move(options)) {
  check(options_);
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

arma::mat MatrixCompletion::predict(const arma::mat& grid) const {
  const ThreadScope threads(options_.run.threads);
  Grid filled = grid_of(grid);
  fill_grid(fitted(), filled);
  return arma::mat(filled.values.data(), filled.columns, filled.rows).t();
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

CompletionScores MatrixCompletion::evaluate(const Ratings& truth, std::int64_t top) const {
  const ThreadScope threads(options_.run.threads);
  return completion::evaluate(fitted(), data_of(truth), top);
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

void MatrixCompletion::save(const std::filesystem::path& path) const { save_to(fitted(), path); }
void MatrixCompletion::save(std::ostream& stream) const { save_to(fitted(), stream); }
MatrixCompletion MatrixCompletion::load(const std::filesystem::path& path) {
  return adopt(read_model(ArchiveReader(path)));
}
MatrixCompletion MatrixCompletion::load(std::istream& stream) {
  return adopt(read_model(ArchiveReader(stream)));
}

MatrixCompletion MatrixCompletion::adopt(std::shared_ptr<const Model> model) {
  MatrixCompletion result(model->options);
  result.model_ = std::move(model);
  return result;
}

const Model& MatrixCompletion::fitted() const {
  if (!model_) fail("the model has not been fitted");
  return *model_;
}

}  // namespace foursplit
