#include "regression/training/train.hpp"

#include <algorithm>

#include "common/facade.hpp"
#include "core/blas_threads.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "core/processor.hpp"
#include "core/text.hpp"
#include "regression/losses/family.hpp"
#include "regression/prediction/predict.hpp"
#include "regression/row_hashes.hpp"
#include "regression/terms/policy.hpp"
#include "regression/training/cautions.hpp"
#include "regression/training/fit_data.hpp"
#include "regression/training/fit_model.hpp"
#include "regression/training/held_out.hpp"
#include "regression/training/nested.hpp"
#include "samples/columns/exchange.hpp"

namespace foursplit::detail::regression {
namespace {

constexpr std::int64_t default_folds = 5;

/// Each process takes its own decisions from the reduced sums. Kernels that round differently would part
/// their ways, and leave them waiting for each other.
void require_same_kernels(const Reducer& reducer) {
  const std::vector<std::string> all = reducer.gather(
      fmt::format("vectors of {} bits and the BLAS kernels {}", 8 * vector_bytes(), quote(blas_kernels())));
  for (const std::string& other : all) {
    if (other == all.front()) continue;
    fail("all processes need the same kind of processor, but one has {}, and one {}", all.front(), other);
  }
}

ReferenceLevel reference_level(const RegressionOptions& options) {
  if (!options.intercept) return ReferenceLevel::none;
  return options.reference == Reference::first ? ReferenceLevel::first : ReferenceLevel::commonest;
}

Model unfitted_model(const TrainingSet& set, const RegressionOptions& options) {
  Model model{.options = options,
              .record = {.checksum = set.checksum()},
              .target = set.target_name,
              .more_targets = set.more_target_names,
              .event = set.event_name,
              .samples = set.total_rows,
              .features = columns_of(set.features)};
  // With a fixed k or EBIC the fit makes no folds unless it is told to.
  if ((options.held_out || options.nested) && !options.folds && set.fold_count == 0 &&
      (options.k || options.criterion != Criterion::cv)) {
    model.options.folds = default_folds;
  }
  return model;
}

/// The fitter has one output after the other.
std::vector<double> row_by_row(std::span<const double> by_output, std::size_t outputs) {
  const std::size_t rows = by_output.size() / outputs;
  std::vector<double> by_row(by_output.size());
  for (std::size_t at = 0; at < by_row.size(); ++at)
    by_row[at] = by_output[at % outputs * rows + at / outputs];
  return by_row;
}

std::uint64_t own_fingerprint(const TrainingSet& set, const Schema& schema, std::span<const double> targets) {
  const std::vector<Index> listed = set.features_of(schema);
  if (listed.size() == schema.features.size()) return fingerprint_of(set.features, listed, targets);
  return fingerprint_of(view_of(set.encode(schema)), targets);
}

std::optional<std::string> note_on_terms(const Model& model, Status status) {
  if (!model.terms.empty() || status == Status::time_limit || status == Status::interrupted)
    return std::nullopt;
  if (model.options.terms != ModelTerms::linear)
    return "the model is linear, since no curve or product validated clearly better";
  const bool is_small_table = model.schema.naming == Naming::header &&
                              model.features <= policy::screened_features &&
                              model.samples >= policy::rows_worth_terms &&
                              static_cast<double>(model.samples) <= policy::sampled_rows_for_terms;
  const RegressionOptions& options = model.options;
  if (!is_small_table || options.certify || options.lambda || !options.groups.empty()) return std::nullopt;
  return "the model is linear; `terms=interactions` also tries curves and products, which often predict "
         "better";
}

void append(std::vector<std::string>& all, const std::vector<std::string>& more) {
  all.insert(all.end(), more.begin(), more.end());
}

}  // namespace

Trained train(const Samples& samples, const RegressionOptions& options, const Reducer& reducer) {
  check_options(options);
  require_same_kernels(reducer);
  Monitor monitor(options.run);
  const ThreadScope threads(options.run.threads);
  const TrainingSet set(samples, reducer, reference_level(options));
  Model unfitted = unfitted_model(set, options);
  const FitData data(set, unfitted, reducer);
  FitReport report{.warnings = set.warnings, .notes = set.notes};
  append(report.warnings, cautions_before_fit(set, data, unfitted, reducer));
  const LossFamily& family = family_of(options.loss);
  if (set.has_two_targets() && family.targets == TargetKind::numbers && family.link == Link::identity)
    report.notes.emplace_back("the target has two values; `loss=logistic` would fit a classifier");

  Model model = unfitted;
  Fit fitted = fit_model(set, data.input(), model, reducer, monitor);
  std::optional<std::vector<double>> held_out;
  // Also on a process without rows, which has to join the others.
  if (fitted.cv_error) held_out = row_by_row(fitted.held_out, model.outputs());
  if (options.nested) {
    Nested nested = validate_nested(set, data.input(), unfitted, model, reducer, monitor);
    if (nested.stopped) {
      fitted.status = *nested.stopped;
    } else {
      held_out = std::move(nested.predictors);
    }
  }
  if (held_out) {
    const RegressionPredictions predictions = predictions_from(model, std::move(*held_out));
    model.residuals = residual_quantiles(model, set, data, predictions, reducer);
    if (options.held_out) model.held_out = for_every_sample(samples, set, predictions, reducer);
  }
  append(report.warnings, fitted.warnings);
  append(report.warnings, cautions_after_fit(set, data, model, fitted, reducer));

  if (const std::optional<std::string> note = note_on_terms(model, fitted.status))
    report.notes.push_back(*note);

  model.fingerprint = total(reducer, own_fingerprint(set, model.schema, data.plain_targets()));
  model.passes = fitted.passes;
  FitRecord& record = model.record;
  record.requested = option_values(options);
  report.status = record.status = fitted.status;
  report.objective = record.objective = fitted.objective;
  report.residual = record.residual = fitted.residual;
  report.iterations = record.iterations = monitor.iterations();
  record.history = monitor.history();
  report.seconds = monitor.seconds();
  return {std::move(model), std::move(report)};
}

}  // namespace foursplit::detail::regression
