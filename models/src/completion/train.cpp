#include "completion/train.hpp"

#include <cmath>

#include "common/facade.hpp"
#include "completion/averaging/average.hpp"
#include "completion/choices/fit.hpp"
#include "completion/choices/options.hpp"
#include "completion/described_ids.hpp"
#include "completion/fit/dense.hpp"
#include "completion/fit/observations.hpp"
#include "completion/fit/prepare.hpp"
#include "completion/options.hpp"
#include "completion/review_columns.hpp"
#include "completion/warm_start.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"
#include "ratings/bad_values.hpp"

namespace foursplit::detail::completion {
namespace {

void digest_data(Model& model, const Observations& data) {
  model.row_digests.resize(data.rows.size());
  parallel_blocks(data.rows.size(), 1024, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      for (std::size_t e = data.rows.starts[i]; e < data.rows.starts[i + 1]; ++e) {
        model.row_digests[i] += digest(data.rows.others[e], data.values[e]);
      }
    }
  });
  std::uint64_t& checksum = model.record.checksum;
  for (const std::uint64_t row : model.row_digests) checksum = mix(checksum, row);
  for (const Dictionary& ids : model.ids) {
    for (std::size_t i = 0; i < ids.size(); ++i) {
      for (const char byte : ids[i]) checksum = checksum * 257 + static_cast<unsigned char>(byte);
      checksum = mix(checksum, i);
    }
  }
}

void take_fit(Model& model, const Setup& setup, Fit&& fit) {
  CompletionOptions& options = model.options = setup.options;
  options.run = without_hooks(options.run);
  options.auto_average = false;
  options.lambda = options.lambda.value_or(fit.penalties.lambda * setup.unit * setup.weight_unit);
  if (setup.form.offsets)
    options.offset_ridge = options.offset_ridge.value_or(fit.penalties.offset_ridge * setup.weight_unit);
  if (setup.form.implicit) options.unobserved_weight = fit.penalties.unobserved_weight;
  model.record.status = fit.outcome.status;
  model.record.objective = fit.outcome.objective * setup.settings.objective_unit;
  model.record.residual = fit.residual;
  model.gap = fit.outcome.gap;
  model.curve = std::move(fit.curve);
  model.singular_values = std::move(fit.singular_values);
  model.convex_rank = model.singular_values.size();
  model.rank_is_chosen = setup.settings.rank_is_chosen;
  for (double& lambda : model.curve.lambdas) lambda *= setup.weight_unit;
  for (auto* values :
       {&model.curve.lambdas, &model.curve.scores, &model.curve.standard_errors, &model.singular_values}) {
    for (double& value : *values) value *= setup.unit;
  }
  model.units = setup.units;
  model.mean = setup.mean;
  model.unit = setup.unit;
  model.weight_unit = setup.weight_unit;
  model.mean_row_count =
      static_cast<double>(setup.data.rows.entries()) / static_cast<double>(setup.data.rows.size());
  model.form = setup.form;
  model.penalties = fit.penalties;
  model.solution = std::move(fit.solution);
}

void take_average(Model& model, Averaged&& averaged, std::vector<std::string>& notes) {
  model.options.average = averaged.planned_sweeps;
  model.spread = std::move(averaged.spread);
  if (averaged.convex_error) model.convex_error = *averaged.convex_error * model.unit;
  if (averaged.average_error) model.average_error = *averaged.average_error * model.unit;
  if (!averaged.average) return;
  Average& average = *averaged.average;
  if (average.sweeps < averaged.planned_sweeps) {
    notes.push_back(fmt::format("the averaging was stopped after {} of {} sweeps", average.sweeps,
                                averaged.planned_sweeps));
  }
  model.solution = std::move(average.solution);
  model.prior = std::move(average.prior);
  model.singular_values = std::move(average.singular_values);
  for (double& value : model.singular_values) value *= model.unit;
  for (std::size_t j = 0; j < model.units.centers.size(); ++j)
    model.units.centers[j] = model.units.to_data(average.shift, j);
  model.mean += average.shift * model.unit;
}

/// Whoever gives λ, or asks for the dense reference, wants that convex problem solved and no more.
void settle_defaults(CompletionOptions& options) {
  const bool is_plain = options.lambda || needs_dense(options.run);
  if (!options.average && (options.implicit || (is_plain && !options.auto_average))) options.average = 0;
  if (!options.row_scaling.has_value() && (options.implicit || is_plain)) options.row_scaling = false;
}

/// The convex fit, the averaging, and all that they leave in the model. The fit may change the observations.
void fit_model(Model& model, Observations observations, const RatingData& data, CompletionOptions options,
               const Start& start, Monitor& monitor, FitReport& report) {
  const Triplets& entries = data.entries;
  const Categories categories = categories_of(data.table);
  const Both<LineFeatures> features = features_of(options, model.ids, report.notes);
  Preparation prepared;
  if (!options.implicit)
    prepared =
        prepare_values(observations, entries, data.layout.is_grid, categories, options, report.warnings);
  Setup setup = make_setup(observations, options, data.layout.is_grid, categories);
  if (!model.grid.bounds.empty()) setup.bounds = model.grid.bounds;
  loosen_bounds(prepared.row_sizes, setup.bounds);
  setup.weight_unit = prepared.weight_unit;
  setup.settings.objective_unit *= prepared.weight_unit;
  setup.settings.splitting = start.splitting;
  std::optional<Solution<float>> solution;
  if (start.earlier != nullptr) {
    inherit_rank(setup, *start.earlier);
    solution = carry_over(*start.earlier, model.ids, setup);
  }

  Fit fit = options.implicit
                ? fit_choices(observations, entries, setup, std::move(solution), monitor, model.choices)
                : tune_and_fit(setup, std::move(solution), monitor);
  report.warnings.insert(report.warnings.end(), fit.warnings.begin(), fit.warnings.end());
  Averaged averaged = options.implicit ? Averaged() : average(setup, features, fit, monitor);
  if (options.average != 0) fit.outcome.status = monitor.stop_reason().value_or(fit.outcome.status);
  if (averaged.spread.empty() && start.earlier != nullptr)
    averaged.spread = carry_over_spread(*start.earlier, model.ids, setup);
  take_fit(model, setup, std::move(fit));
  take_average(model, std::move(averaged), report.notes);

  model.row_sizes = std::move(prepared.row_sizes);
  model.seen = prepared.all_rows ? std::move(*prepared.all_rows) : Lines(observations.rows);
  model.column_counts = count_columns(model.seen, observations.columns);
  place_described_ids(model, observations);
}

}  // namespace

Trained train(const RatingData& given, CompletionOptions options, const Start& start) {
  check(options);
  Facts requested = option_values(options);
  if (start.earlier != nullptr) {
    inherit(options, start.earlier->options);
    inherit_choice_options(options, start.earlier->options, !given.entries.times.empty());
  }
  settle_defaults(options);
  FitReport report;
  review_columns(given.entries, options, report.notes);
  const std::optional<RatingData> kept =
      without_bad_values(given, options.implicit ? Bounds{.lower = 0} : options.bounds, report.warnings);
  const RatingData& data = kept ? *kept : given;
  const Triplets& entries = data.entries;
  if (entries.values.empty()) fail("{}: there is no entry to fit", entries.source);
  GridColumns grid = describe_columns(data, options);
  check_values(entries, options, grid.bounds);
  const ThreadScope threads(options.run.threads);
  Monitor monitor(options.run);
  Observations observations = observe(entries, options, report.warnings);

  const auto model = std::make_shared<Model>();
  model->ids = {entries.row_ids, entries.column_ids};
  model->layout = data.layout;
  model->grid = std::move(grid);
  model->header = entries.names;
  model->used_columns = entries.use.names;
  model->reading = data.options;
  model->record.requested = std::move(requested);
  digest_data(*model, observations);
  fit_model(*model, std::move(observations), data, options, start, monitor, report);

  report.iterations = model->record.iterations = monitor.iterations();
  model->record.history = monitor.history();
  report.status = model->record.status;
  report.objective = model->record.objective;
  report.residual = model->record.residual;
  report.seconds = monitor.seconds();
  return {model, std::move(report)};
}

}  // namespace foursplit::detail::completion
