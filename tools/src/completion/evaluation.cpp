#include "completion/evaluation.hpp"

#include <cmath>

#include "completion/reading.hpp"
#include "frame/console.hpp"

namespace foursplit::cli {

Evaluation evaluate_file(const completion::Model& model, const Query& query) {
  const bool implicit = model.form.implicit;
  const std::int64_t top = query.top.value_or(implicit ? 10 : 0);
  const ValueColumn values = implicit  ? ValueColumn::unused
                             : top > 0 ? ValueColumn::optional
                                       : ValueColumn::required;
  RatingData truth =
      read_rating_data(query.data, reading_for(model, query.data, query.columns, query.samples.read, values));
  console::warn(truth.entries.warnings);
  const CompletionScores scores = completion::evaluate(model, truth, top);
  return {std::move(truth), scores, top};
}

Facts to_json(const Evaluation& evaluation) {
  const CompletionScores& scores = evaluation.scores;
  Facts result = {{"samples", scores.samples}, {"unseen", scores.unseen}};
  if (!std::isnan(scores.rmse)) result.update({{"rmse", scores.rmse}, {"mae", scores.mae}});
  if (evaluation.top == 0) return result;
  result.update({{"top", evaluation.top},
                 {"ranked_rows", scores.ranked_rows},
                 {"recall", scores.recall},
                 {"ndcg", scores.ndcg},
                 {"popular_recall", scores.popular_recall},
                 {"popular_ndcg", scores.popular_ndcg}});
  return result;
}

}  // namespace foursplit::cli
