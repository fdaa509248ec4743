#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "completion/serve/model.hpp"

namespace foursplit::detail::completion {

/// Answers one kind of request to a model, for any number of rows. It starts no thread, and is safe from
/// many.
class Recommender {
 public:
  /// Rows that share one pass over the columns' factors.
  static constexpr std::size_t batch = 64;

  /// The model must outlive this.
  Recommender(const Model& model, const RecommendOptions& options);

  /// One list for each row, best first by the score before clipping, with the model's predictions.
  std::vector<std::vector<Scored>> rank(const std::vector<RowView>& rows) const;
  std::vector<Scored> similar(std::string_view column) const;

 private:
  bool allows(Index column) const;
  std::vector<std::vector<Scored>> rank_all_columns(std::vector<RowView> rows) const;
  /// The best of the allowed columns outside `seen`, each scored on its own.
  std::vector<Scored> best_by(FunctionRef<double(Index)> score, std::span<const Index> seen) const;

  const Model& model_;
  std::size_t top_;
  std::int64_t min_count_;
  bool keep_seen_;
  std::vector<Index> excluded_;
  std::optional<std::vector<Index>> candidates_;
};

}  // namespace foursplit::detail::completion
