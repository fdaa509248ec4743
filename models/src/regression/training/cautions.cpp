#include "regression/training/cautions.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "cells/names.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "regression/held_out_error.hpp"
#include "regression/losses/family.hpp"
#include "regression/training/leaks.hpp"
#include "samples/training/ranges.hpp"

namespace foursplit::detail::regression {
namespace {

using Warning = std::optional<std::string>;

/// As logarithms, offsets that lie further apart stand for exposures that differ 10¹⁰ times.
constexpr double widest_log_offsets = 23;

Warning check_offsets(const TrainingSet& set, const Model& model, const Reducer& reducer) {
  const Link link = model.options.log_target ? Link::log : family_of(model.options.loss).link;
  if (link == Link::identity || !set.has_offsets()) return std::nullopt;
  const Index only = 0;
  const Bounds range = column_ranges(DenseView{set.offsets.size(), 1, set.offsets.data()}, {&only, 1},
                                     set.weights, reducer)[0];
  const std::string remedy =
      fmt::format("the offset runs from {:.6g} to {:.6g}; `offset` takes {}", range.lower, range.upper,
                  link == Link::log ? "the logarithm of an exposure" : "log-odds");
  if (link == Link::log && std::isinf(std::exp(range.upper)))
    fail("{}: the exponential of the offset overflows: {}", set.source, remedy);
  if (range.upper - range.lower <= widest_log_offsets) return std::nullopt;
  return "the offset will outweigh every feature: " + remedy;
}

Warning check_classes(const TrainingSet& set, const FitData& data, const Model& model,
                      const Reducer& reducer) {
  if (!model.is_classifier()) return std::nullopt;
  std::vector<double> counts(model.classes.size());
  for (std::size_t row = 0; row < data.plain_targets().size(); ++row) {
    if (set.weights.empty() || set.weights[row] > 0)
      ++counts[static_cast<std::size_t>(data.plain_targets()[row])];
  }
  reducer.sum(counts);
  std::vector<std::string> lone;
  for (std::size_t c = 0; c < counts.size(); ++c) {
    if (counts[c] == 1) lone.push_back(model.classes[c]);
  }
  if (lone.empty()) return std::nullopt;
  return "a class of one row cannot be both learnt and validated, and may be a mistyped label: " +
         list_names(lone);
}

Warning check_against_null(const Model& model) {
  const Selection& selection = model.selection;
  if (!is_no_better_than_null(selection, model.samples).value_or(false)) return std::nullopt;
  const auto [error, noise] = held_out_error(selection);
  return fmt::format(
      "the model is no better than no features, within the noise: its held-out error is {:.4g} ± {:.2g}, "
      "against {:.4g}",
      error, noise, *selection.null_error);
}

Warning name_columns(const TrainingSet& set, std::span<const Index> columns, std::string_view text) {
  if (columns.empty()) return std::nullopt;
  std::vector<std::string> names;
  for (const Index column : columns) names.push_back(set.feature_name(column));
  return fmt::format("{}: {}", text, list_names(names));
}

Warning check_copies(const TrainingSet& set, const FitData& data, const Model& model,
                     const Reducer& reducer) {
  if (!model.selection.cv_error || set.fold_count > 0) return std::nullopt;
  const std::optional<double> share = share_of_copies(data.input(), set.total_rows, reducer);
  if (!share) return std::nullopt;
  return fmt::format(
      "{:.0f}% of the rows repeat another, target and all, so the held-out error may be too low; remove the "
      "copies, or hold them out together with `fold_column`",
      100 * *share);
}

Warning check_held_out(const Model& model) {
  if (!model.options.held_out || model.held_out.rows() > 0) return std::nullopt;
  return "`held_out` has no predictions, since not all folds were fitted";
}

std::vector<std::string> about(const TrainingSet& set, std::initializer_list<Warning> warnings) {
  std::vector<std::string> found;
  for (const Warning& warning : warnings) {
    if (warning) found.push_back(set.source + ": " + *warning);
  }
  return found;
}

}  // namespace

std::vector<std::string> cautions_before_fit(const TrainingSet& set, const FitData& data, const Model& model,
                                             const Reducer& reducer) {
  return about(set, {check_offsets(set, model, reducer), check_classes(set, data, model, reducer)});
}

std::vector<std::string> cautions_after_fit(const TrainingSet& set, const FitData& data, const Model& model,
                                            const Fit& fit, const Reducer& reducer) {
  const std::vector<Index> counters =
      find_row_counters(set.features, set.features_of(model.schema), set.total_rows, reducer);
  return about(
      set,
      {name_columns(set, counters,
                    "the model uses a column that counts the rows, which says nothing of new data unless it "
                    "is a time; `ignore` or `id` leaves it out"),
       name_columns(set, fit.dropped, "left out, since double precision cannot tell them from others"),
       name_columns(set, fit.wild,
                    fmt::format("one cell outweighs the rest of its column{}; if it is a code for a missing "
                                "value, give it to `missing`",
                                fit.cv_error ? ", so cv_error leaves its row out" : "")),
       check_held_out(model), check_copies(set, data, model, reducer), check_against_null(model)});
}

}  // namespace foursplit::detail::regression
