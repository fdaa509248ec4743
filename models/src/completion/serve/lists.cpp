#include "completion/serve/lists.hpp"

#include <fmt/format.h>

#include "cells/names.hpp"
#include "completion/choices/fold_in.hpp"
#include "completion/serve/recommend.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "ratings/bad_values.hpp"

namespace foursplit::detail::completion {
namespace {

std::vector<std::string> unknown_among(const Dictionary& known, const std::vector<std::string>& ids) {
  std::vector<std::string> unknown;
  for (const std::string& id : ids) {
    if (!known.find(id)) unknown.push_back(id);
  }
  return unknown;
}

/// view_of(index, room) gives a row, and may keep what the view points to in `room`.
void rank_in_batches(const Model& model, std::size_t count, FunctionRef<std::string_view(std::size_t)> id_of,
                     FunctionRef<RowView(std::size_t, NewRow&)> view_of, const ListOptions& options,
                     const ListConsumer& consume) {
  constexpr std::size_t batch = Recommender::batch;
  const Recommender recommender(model, options.request);
  const std::size_t stretch = batch * thread_count() * (options.request.top > 100 ? 1 : 16);
  for (std::size_t first = 0; first < count; first += stretch) {
    std::vector<RankedList> lists(std::min(stretch, count - first));
    parallel_blocks(lists.size(), batch, [&](std::size_t begin, std::size_t end) {
      std::vector<NewRow> room(end - begin);
      std::vector<RowView> views;
      for (std::size_t i = begin; i < end; ++i) views.push_back(view_of(first + i, room[i - begin]));
      const std::vector<std::vector<Scored>> ranked = recommender.rank(views);
      for (std::size_t i = begin; i < end; ++i) {
        lists[i] = {std::string(id_of(first + i)), named(model, ranked[i - begin])};
        if (!options.explain) continue;
        for (const auto& reasons : explain(model, views[i - begin], ranked[i - begin]))
          lists[i].reasons.push_back(named(model, reasons));
      }
    });
    consume(lists);
  }
}

}  // namespace

std::vector<Recommendation> named(const Model& model, const std::vector<Scored>& list) {
  std::vector<Recommendation> result;
  result.reserve(list.size());
  for (const auto& [column, score] : list)
    result.push_back({std::string(model.ids[by_column][column]), score});
  return result;
}

std::vector<std::string> review_request(const Model& model, const RecommendOptions& request) {
  std::vector<std::string> warnings;
  for (const auto& [ids, name] :
       {std::pair(&request.exclude, "ids to exclude"), {&request.candidates, "candidates"}}) {
    const std::vector<std::string> unknown = unknown_among(model.ids[by_column], *ids);
    if (unknown.empty()) continue;
    warnings.push_back(fmt::format("the model does not know {} of the {} {}: {}", unknown.size(), ids->size(),
                                   name, list_names(unknown)));
  }
  return warnings;
}

std::vector<std::string> list_rows(const Model& model, const std::vector<std::string>& rows,
                                   const ListOptions& options, const ListConsumer& consume) {
  if (options.add_history) fail_option("`add_history` is for the entries of `new` rows");
  rank_in_batches(
      model, rows.size(), [&](std::size_t i) { return std::string_view(rows[i]); },
      [&](std::size_t i, NewRow&) { return model.row(model.ids[by_row].find(rows[i])); }, options, consume);
  std::vector<std::string> warnings = review_request(model, options.request);
  const std::vector<std::string> unknown = unknown_among(model.ids[by_row], rows);
  if (unknown.size() == 1) {
    warnings.push_back(fmt::format("the model has no row {}; it gets the ranking for a row with no data",
                                   quote(unknown[0])));
  } else if (!unknown.empty()) {
    warnings.push_back(fmt::format(
        "the model does not know {} of the {} rows, which get the ranking for a row with no data: {}",
        unknown.size(), rows.size(), list_names(unknown)));
  }
  return warnings;
}

std::vector<std::string> list_new_rows(const Model& model, const RatingData& data, const ListOptions& options,
                                       const ListConsumer& consume) {
  std::vector<std::string> warnings = review_request(model, options.request);
  const std::optional<RatingData> kept =
      model.form.implicit ? without_bad_values(data, {.lower = 0}, warnings) : std::nullopt;
  const Dictionary& ids = (kept ? *kept : data).entries.row_ids;
  const NewRows rows(model, kept ? *kept : data);
  const auto fold_in = [&](std::size_t i, NewRow& room) {
    room = rows.fold_in(i);
    if (options.add_history)
      room = join_histories(model, model.row(model.ids[by_row].find(ids[i])), room.view());
    return room.view();
  };
  rank_in_batches(model, ids.size(), [&](std::size_t i) { return ids[i]; }, fold_in, options, consume);
  warnings.insert(warnings.end(), rows.warnings().begin(), rows.warnings().end());
  return warnings;
}

}  // namespace foursplit::detail::completion
