#pragma once

#include <cstdint>
#include <filesystem>
#include <iosfwd>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "foursplit/armadillo.hpp"
#include "foursplit/completion_options.hpp"
#include "foursplit/error.hpp"
#include "foursplit/id_lists.hpp"
#include "foursplit/ratings.hpp"

namespace foursplit {
namespace detail {
class ArchiveReader;
}
namespace detail::completion {
struct Model;
struct NewRow;
}  // namespace detail::completion

/// What `recommend --json` prints for a list. With labels, each column also has its title, or null.
Facts to_facts(const RankedList& list, const Labels& labels = {});

/// A row that a model has not seen, placed among those that it has. It keeps its model alive.
class FoldedRow {
 public:
  double predict(std::string_view column) const;
  std::vector<Recommendation> recommend(const RecommendOptions& options = {}) const;
  /// As MatrixCompletion::explain.
  std::vector<Recommendation> explain(std::string_view column) const;

 private:
  friend class MatrixCompletion;
  FoldedRow() = default;

  std::shared_ptr<const detail::completion::Model> model_;
  std::shared_ptr<const detail::completion::NewRow> row_;
};

/// A low-rank matrix fitted to some of its entries. Ids are text, and index i of an Armadillo matrix has the
/// id i + 1. Copies share the fitted state, and the const methods are safe to call from many threads. Before
/// a fit they throw, but for options().
class MatrixCompletion {
 public:
  /// Throws an OptionError that names a field out of its range.
  explicit MatrixCompletion(CompletionOptions options = {});

  /// Like read_ratings, but with values exactly where the purpose needs them. Once fitted, the model knows
  /// its columns by their names in training, and reads the file as it read that one unless the options
  /// differ.
  Ratings read(const std::filesystem::path& path, Purpose purpose, const RatingOptions& options = {}) const;

  /// A fit that throws leaves the earlier one in place.
  FitReport fit(const Ratings& ratings);
  /// NaN is a hole.
  FitReport fit(const arma::mat& grid);
  /// The stored entries are the observed ones. Armadillo stores no zeros: give those as Ratings.
  FitReport fit(const arma::sp_mat& observed);
  /// Goes on from an earlier fit, which may be this one; ids may come and go. Each `auto` keeps what that fit
  /// chose.
  FitReport fit(const Ratings& ratings, const MatrixCompletion& earlier);

  /// Within the bounds. An unknown id falls back on the offsets that are known.
  double predict(std::string_view row, std::string_view column) const;
  /// One value for each pair, in order.
  arma::vec predict(const Ratings& pairs) const;
  /// For each pair a row: its value, and the ends of an interval that holds this share of such entries. It
  /// throws if the fit held no entries out.
  arma::mat predict_intervals(const Ratings& pairs, double level) const;
  /// The grid with its holes filled. Rows other than those of the fit are folded in.
  arma::mat predict(const arma::mat& grid) const;
  /// Fills a table's holes in place, those of its categories too, and returns the warnings.
  std::vector<std::string> fill(Table& table, const FillOptions& options = {}) const;

  /// Whether a file is one for fill_file, and not one of pairs.
  bool holds_grid(const std::filesystem::path& path, const RatingOptions& options = {}) const;
  /// These two take constant memory. The first hands over one value for each pair, in order.
  FilePredictions predict_file(const std::filesystem::path& path, const PredictionConsumer& consume,
                               const RatingOptions& options = {}) const;
  /// The same with three numbers for each pair, as in predict_intervals.
  FilePredictions predict_file(const std::filesystem::path& path, double level,
                               const PredictionConsumer& consume, const RatingOptions& options = {}) const;
  /// Writes the grid with its holes filled to each stream, and returns the warnings. Each gets its own draw.
  std::vector<std::string> fill_file(const std::filesystem::path& path,
                                     const std::vector<std::ostream*>& filled,
                                     const FillOptions& options = {}) const;

  /// Best first, by the score before clipping. An unknown row gets the ranking for a row with no data.
  std::vector<Recommendation> recommend(std::string_view row, const RecommendOptions& options = {}) const;
  /// The other columns by the cosine of their factor with this one's. Throws if the column is unknown.
  std::vector<Recommendation> similar(std::string_view column, const RecommendOptions& options = {}) const;
  /// From pairs of a column and its value or count. Unknown columns are passed over.
  FoldedRow fold_in(const std::vector<std::pair<std::string, double>>& entries) const;
  /// These two are for a model of choices. The first folds in a row's choices in training, and these besides.
  FoldedRow add_history(std::string_view row,
                        const std::vector<std::pair<std::string, double>>& entries) const;
  /// The row's own choices that add most to this column's score, and how much. None for an unknown id.
  std::vector<Recommendation> explain(std::string_view row, std::string_view column) const;
  /// Warnings that count the ids in a request which the model does not know.
  std::vector<std::string> review(const RecommendOptions& options) const;
  /// A list for each row, made on the threads and handed over in order on the calling one. Returns the
  /// warnings.
  std::vector<std::string> recommend_rows(const std::vector<std::string>& rows, const ListConsumer& consume,
                                          const ListOptions& options = {}) const;
  /// The same for each row of these entries, folded in.
  std::vector<std::string> recommend_new(const Ratings& entries, const ListConsumer& consume,
                                         const ListOptions& options = {}) const;

  /// Scores rankings too if `top` is positive.
  CompletionScores evaluate(const Ratings& truth, std::int64_t top = 0) const;
  CompletionScores score(const Ratings& truth, const ScoreOptions& options = {}) const;
  /// Fills the holes of one file's grid, and scores them alone, by column, against the other's cells.
  Facts score_holes(const std::filesystem::path& given, const std::filesystem::path& truth,
                    const ReadOptions& options = {}) const;

  /// A row for each id. With no row or column scaled, an entry is mean() + its two offsets + the product of
  /// its two factors, before clipping.
  arma::mat row_factors() const;
  arma::mat column_factors() const;
  arma::vec row_offsets() const;
  arma::vec column_offsets() const;
  double mean() const;
  std::vector<std::string> row_ids() const;
  std::vector<std::string> column_ids() const;
  /// The number of observed entries of each.
  std::vector<std::int64_t> row_counts() const;
  std::vector<std::int64_t> column_counts() const;
  std::int64_t rank() const;
  /// The relative duality gap of the convex fit: the objective is within this share of its least value. If
  /// the search chose to limit the rank, that is the least among matrices with the same row space or the same
  /// column space.
  double gap() const;
  /// The size, what was chosen, the rank and the gap, as `train --json` prints them.
  Facts summary() const;
  /// What `inspect --json` prints.
  Facts facts() const;
  const ResidualHistory& history() const;

  /// After a fit, each `auto` holds what was chosen. Another fit chooses again.
  const CompletionOptions& options() const;
  /// As they were given, before any `auto` was resolved.
  const CompletionOptions& requested_options() const { return options_; }

  void save(const std::filesystem::path& path) const;
  void save(std::ostream& stream) const;
  static MatrixCompletion load(const std::filesystem::path& path);
  static MatrixCompletion load(std::istream& stream);
  /// For the library's own use.
  static MatrixCompletion load(const detail::ArchiveReader& archive);

 private:
  FitReport fit_from(const Ratings& ratings, const detail::completion::Model* earlier);
  const detail::completion::Model& fitted() const;

  CompletionOptions options_;
  std::shared_ptr<const detail::completion::Model> model_;
};

}  // namespace foursplit
