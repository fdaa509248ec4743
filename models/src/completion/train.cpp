#include "completion/train.hpp"

#include <cmath>

#include "common/facade.hpp"
#include "completion/choices/fit.hpp"
#include "completion/choices/options.hpp"
#include "completion/fit/observations.hpp"
#include "completion/options.hpp"
#include "completion/review_columns.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"
#include "ratings/bad_values.hpp"

namespace foursplit::detail::completion {
namespace {

void inherit(CompletionOptions& options, const CompletionOptions& earlier) {
  if (options.implicit != earlier.implicit) {
    fail("the model to start from was fitted {} `implicit`, and so must this one be",
         earlier.implicit ? "with" : "without");
  }
  for (const auto member : {&CompletionOptions::lambda, &CompletionOptions::offset_ridge,
                            &CompletionOptions::unobserved_weight}) {
    if (!(options.*member)) options.*member = earlier.*member;
  }
  if (!options.max_rank) options.max_rank = earlier.max_rank;
  if (!options.column_scaling.has_value()) options.column_scaling = earlier.column_scaling;
}

/// The earlier solution for the ids that remain, in the new units. New ids start at zero.
Solution<float> carry_over(const Model& earlier, const Both<Dictionary>& ids, const Setup& setup) {
  Solution<float> solution({ids[by_row].size(), ids[by_column].size()});
  if (earlier.options.column_scaling != setup.options.column_scaling) return solution;
  const double ratio = earlier.unit / setup.unit;
  if (ratio > 1e3) return solution;  // So far off a start is worse than none.
  const std::size_t rank =
      std::min({earlier.solution.rank(), setup.settings.max_rank, ids[by_row].size(), ids[by_column].size()});
  const auto root = static_cast<float>(std::sqrt(ratio));
  for (const std::size_t side : {by_row, by_column}) {
    Block<float>& factors = solution.factors[side] = Block<float>(ids[side].size(), rank);
    for (std::size_t i = 0; i < factors.rows(); ++i) {
      const Known old = earlier.ids[side].find(ids[side][i]);
      if (!old) continue;
      for (std::size_t k = 0; k < rank; ++k) factors[i][k] = root * earlier.solution.factors[side][*old][k];
      if (setup.form.offsets)
        solution.offsets[side][i] = static_cast<float>(ratio * earlier.solution.offsets[side][*old]);
    }
  }
  return solution;
}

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
  options.lambda = options.lambda.value_or(fit.penalties.lambda * setup.unit);
  if (setup.form.offsets) options.offset_ridge = options.offset_ridge.value_or(fit.penalties.offset_ridge);
  if (setup.form.implicit) options.unobserved_weight = fit.penalties.unobserved_weight;
  model.record.status = fit.outcome.status;
  model.record.objective = fit.outcome.objective * setup.unit * setup.unit;
  model.record.residual = fit.residual;
  model.gap = fit.outcome.gap;
  model.curve = std::move(fit.curve);
  model.singular_values = std::move(fit.singular_values);
  for (auto* values :
       {&model.curve.lambdas, &model.curve.scores, &model.curve.standard_errors, &model.singular_values}) {
    for (double& value : *values) value *= setup.unit;
  }
  model.units = setup.units;
  model.mean = setup.mean;
  model.unit = setup.unit;
  model.form = setup.form;
  model.penalties = fit.penalties;
  model.solution = std::move(fit.solution);
}

}  // namespace

Trained train(const RatingData& given, CompletionOptions options, const Start& start) {
  check(options);
  Facts requested = option_values(options);
  if (start.earlier != nullptr) {
    inherit(options, start.earlier->options);
    inherit_choice_options(options, start.earlier->options, !given.entries.times.empty());
  }
  FitReport report;
  review_columns(given.entries, options, report.notes);
  const std::optional<RatingData> kept =
      without_bad_values(given, options.implicit ? Bounds{.lower = 0} : options.bounds, report.warnings);
  const RatingData& data = kept ? *kept : given;
  const Triplets& entries = data.entries;
  if (entries.values.empty()) fail("{}: there is no entry to fit", entries.source);
  check_values(entries, options);
  const ThreadScope threads(options.run.threads);
  Monitor monitor(options.run);
  Observations observations = observe(entries, options, report.warnings);

  const auto model = std::make_shared<Model>();
  model->ids = {entries.row_ids, entries.column_ids};
  model->layout = data.layout;
  model->header = entries.names;
  model->used_columns = entries.use.names;
  model->reading = data.options;
  model->record.requested = std::move(requested);
  Setup setup = make_setup(observations, options, data.layout.is_grid);
  setup.settings.splitting = start.splitting;
  std::optional<Solution<float>> solution;
  if (start.earlier != nullptr) solution = carry_over(*start.earlier, model->ids, setup);
  Fit result = options.implicit
                   ? fit_choices(observations, entries, setup, std::move(solution), monitor, model->choices)
                   : tune_and_fit(setup, std::move(solution), monitor);
  report.warnings.insert(report.warnings.end(), result.warnings.begin(), result.warnings.end());
  take_fit(*model, setup, std::move(result));

  digest_data(*model, observations);
  model->column_counts = count_columns(observations.rows, observations.columns);
  model->seen = std::move(observations.rows);
  report.iterations = model->record.iterations = monitor.iterations();
  model->record.history = monitor.history();
  report.status = model->record.status;
  report.objective = model->record.objective;
  report.residual = model->record.residual;
  report.seconds = monitor.seconds();
  return {model, std::move(report)};
}

}  // namespace foursplit::detail::completion
