#include "regression/fit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"
#include "regression/search/budget.hpp"
#include "regression/search/robust_scale.hpp"
#include "regression/search/search.hpp"
#include "regression/search/sharpen.hpp"
#include "regression/selection/selection.hpp"
#include "regression/selection/shrinkage.hpp"
#include "regression/splitting/penalised.hpp"

namespace foursplit::detail::regression {
namespace {

/// The search's time grows with the cube of the size.
constexpr std::int64_t default_max_k = 500;
constexpr std::int64_t default_max_coefficients = 1000;
constexpr double unknown_share = std::numeric_limits<double>::quiet_NaN();
/// Folds and half-samples fitted between two reports of progress.
constexpr std::size_t fits_per_batch = 16;

bool tunes_shrinkage(const RegressionOptions& options) {
  return (options.tune_ridge && !options.ridge) || (options.tune_l1 && !options.l1);
}

void refuse_conflicts(const FitInput& input, const RegressionOptions& options, const Reducer& reducer) {
  if (options.lambda && tunes_shrinkage(options))
    fail_option("`lambda` needs numbers for `ridge` and `l1`, not auto");
  if (options.lambda && !options.k)
    fail_option("`lambda` needs a fixed `k`: the penalty spares the k largest coefficients");
  if (options.lambda && options.path)
    fail_option("`lambda` solves one problem as it stands, so it has no `path`");
  const LossFamily& family = family_of(options.loss);
  if (!family.has_bounded_curvature && options.run.steps == Steps::proven)
    fail_option("no step is proven for `loss={}`, whose gradient has no Lipschitz constant", family.name);
  if (!family.is_smooth && options.lambda)
    fail_option("`lambda` needs a smooth loss, and `loss={}` has a kink", family.name);
  if (!family.is_sum_over_rows && reducer.size() > 1)
    fail_option("`loss={}` needs all rows in one process: it is no sum over rows", family.name);
  // A process with no rows has no offsets either.
  double offsets = input.offsets.empty() ? 0 : 1;
  reducer.max({&offsets, 1});
  if (input.classes > 2 && offsets > 0) {
    fail_option("`offset` needs two classes: added to all of {} it would change nothing", input.classes);
  }
}

void centre(std::span<double> values) {
  const double mean = total(values) / static_cast<double>(values.size());
  for (double& value : values) value -= mean;
}

class FitRun {
 public:
  FitRun(const Data& data, std::shared_ptr<const LossFunction> loss, AgreedStop& stop)
      : data_(data), options_(data.options), stop_(stop), whole_(data, std::move(loss), data.weights) {}

  Fit run() {
    choose();
    stop_.monitor().progress("fitting", unknown_share);
    const Answer answer = fit_as(choice_, whole_, stop_);
    describe(answer);
    if (options_.k && wants_folds()) validate_chosen();
    if (options_.path) trace_path(answer.solution);
    if (options_.stability > 0) count_selections();
    result_.status = stop_.status();
    result_.passes = data_.passes();
    return std::move(result_);
  }

 private:
  bool wants_folds() const { return options_.folds || data_.input.fold_count > 0; }
  std::size_t group_count() const { return std::max<std::size_t>(whole_.design().usable_groups().size(), 1); }

  /// Whether there are at least two folds.
  bool find_folds() {
    if (!folds_) folds_.emplace(data_);
    if (folds_->used.size() >= 2) return true;
    if (wants_folds()) fail("cross-validation needs rows of positive weight in at least two folds");
    return false;
  }

  void choose() {
    choice_.penalty = given_penalty(options_);
    if (!options_.k) {
      choose_size();
    } else {
      choice_.k = choice_.searched = static_cast<std::size_t>(*options_.k);
      if (!tunes_shrinkage(options_) || !find_folds()) return;
      validation_.emplace(whole_, *folds_, candidate_penalties(whole_), stop_);
      choice_ = choose_shrinkage(whole_, *validation_, choice_.k, stop_);
    }
    if (options_.path) return;
    list_sizes_tried();
    validation_.reset();
  }

  void choose_size() {
    const auto outputs = static_cast<std::int64_t>(data_.layout.outputs());
    const std::int64_t usual =
        std::clamp<std::int64_t>(default_max_coefficients / outputs, 10, default_max_k);
    const std::size_t max_k = std::min<std::size_t>(options_.max_k.value_or(usual), group_count());
    scan_ = scan_ebic(whole_, choice_.penalty, max_k, stop_);
    if (options_.criterion == Criterion::cv && find_folds()) {
      whole_.rest(!budget_for(whole_, 1).sees_all);
      validation_.emplace(whole_, *folds_, candidate_penalties(whole_), stop_);
      choice_ = choose_by_validation(whole_, *validation_, scan_, max_k, stop_);
      if (choice_.cv_error && scan_.beats_no_features) try_full_search();
    } else {
      choice_.k = scan_.k;
      choice_.searched = scan_.scores.empty() ? 1 : scan_.scores.rbegin()->first;
      choice_.at_edge = choice_.k == max_k;
      if (wants_folds()) validate_chosen();
    }
    if (choice_.at_edge && max_k < group_count()) {
      result_.warnings.push_back(fmt::format(
          "the best size is at the limit of {} features; a larger `max_k` may predict better", max_k));
    }
  }

  /// The criterion's curve, without models.
  void list_sizes_tried() {
    constexpr double none = std::numeric_limits<double>::quiet_NaN();
    const auto add = [&](std::size_t k, const Penalty& penalty, std::optional<Estimate> error,
                         std::optional<double> score) {
      result_.path.push_back(
          {static_cast<std::int64_t>(k), penalty.ridge, penalty.l1, none, none, error, score});
    };
    if (!validation_) {
      for (const auto& [k, score] : scan_.scores) add(k, choice_.penalty, std::nullopt, score);
      return;
    }
    const Validation::PenaltyPath& chosen = validation_->tracks()[choice_.track];
    // The chosen track may have left the smallest sizes to the first one.
    const Validation::PenaltyPath& first = validation_->tracks().front();
    const auto own = chosen.errors.upper_bound(0);
    for (const auto& [k, error] : first.errors) {
      if (k > 0 && own != chosen.errors.end() && k < own->first) add(k, first.penalty, error, std::nullopt);
    }
    for (const auto& [k, error] : chosen.errors) {
      if (k > 0) add(k, chosen.penalty, k == choice_.k ? choice_.cv_error : error, std::nullopt);
    }
  }

  /// Gives a second chance to the evidence's subset, if growing a model on fewer rows has missed it.
  void try_full_search() {
    // Its error as least squares estimates it, if its features were known beforehand.
    const double rows = whole_.design().samples();
    const auto k = static_cast<double>(scan_.k);
    const double hoped = 2 * scan_.loss / whole_.total_weight() * (rows + k) / (rows - k);
    if (!whole_.is_quadratic() || !(hoped < choice_.cv_error->mean / 1.5)) return;

    ModelChoice rival{
        .k = scan_.k, .penalty = given_penalty(options_), .searched = std::max(choice_.searched, scan_.k)};
    const std::vector<double> losses = fold_losses(rival);
    if (stop_.stopped()) return;
    rival.cv_error = folds_->estimate(losses);
    // A fold has fewer rows, and may miss what all of them reveal. One that finds it predicts far better.
    const std::vector<double>& to_beat = validation_->tracks()[choice_.track].losses.at(choice_.k);
    bool confirmed = rival.cv_error->mean < choice_.cv_error->mean;
    for (std::size_t fold = 0; fold < losses.size() && rows >= 15.0 * static_cast<double>(losses.size());
         ++fold) {
      confirmed = confirmed || losses[fold] < to_beat[fold] / 3;
    }
    if (confirmed) choice_ = rival;
  }

  Answer fit_as(const ModelChoice& choice, Problem& problem, AgreedStop& stop) const {
    return options_.lambda ? penalised_fit(problem, choice.k, *options_.lambda, choice.penalty, stop)
                           : sharpened(problem, best_subset(problem, choice.k, choice.penalty, stop),
                                       choice.k, choice.penalty, stop);
  }

  Linear in_data_units(const Solution& solution) const {
    Linear model = whole_.design().in_data_units(solution);
    const std::size_t classes = model.intercepts.size();
    if (!whole_.loss()->ignores_shift()) return model;
    // Only the differences between the classes matter, unless a penalty or a bound says otherwise.
    centre(model.intercepts);
    if (classes == 1) return model;
    const bool is_bounded =
        options_.nonnegative || std::isfinite(options_.bounds.lower) || std::isfinite(options_.bounds.upper);
    if (is_bounded || choice_.penalty.ridge > 0 || choice_.penalty.l1 > 0 || options_.lambda) return model;
    for (std::size_t i = 0; i < model.columns.size(); ++i)
      centre(std::span(model.coefficients).subspan(i * classes, classes));
    return model;
  }

  void describe(const Answer& answer) {
    const Solution& solution = answer.solution;
    result_.model = in_data_units(solution);
    result_.objective = solution.objective + whole_.loss()->saturated_value(data_.weights);
    result_.residual = answer.residual;
    result_.k = static_cast<std::int64_t>(choice_.k);
    result_.ridge = choice_.penalty.ridge;
    result_.l1 = choice_.penalty.l1;
    result_.cv_error = choice_.cv_error;
    result_.huber_delta = whole_.loss()->huber_delta();
    if (whole_.is_quadratic()) result_.rss = 2 * solution.loss;
    const std::string_view warning = whole_.loss()->perfect_fit_warning();
    if (!warning.empty() && choice_.penalty.l1 == 0 && solution.loss < 1e-3 * whole_.base().loss)
      result_.warnings.emplace_back(warning);
  }

  /// Runs `count` fits, a batch at a time, until told to stop.
  void in_batches(std::string_view stage, std::size_t count,
                  FunctionRef<void(std::size_t, AgreedStop&)> task) {
    const std::size_t batch = std::max(fits_per_batch, data_.reducer.size() == 1 ? thread_count() : 1);
    for (std::size_t done = 0; done < count && !stop_.stopped(); done += batch) {
      stop_.monitor().progress(stage, static_cast<double>(done) / static_cast<double>(count));
      stop_.for_each(std::min(batch, count - done), [&](std::size_t index, AgreedStop& stop) {
        if (!stop.stopped()) task(done + index, stop);
      });
    }
  }

  /// Repeats the whole search in each fold.
  std::vector<double> fold_losses(const ModelChoice& choice) {
    std::vector<double> losses(folds_->used.size());
    in_batches("cross-validating", losses.size(), [&](std::size_t index, AgreedStop& stop) {
      Split split(whole_, *folds_, index);
      const Solution solution = fit_as(choice, split.training, stop).solution;
      losses[index] = split.held_out.losses({&solution, 1}).front();
    });
    return losses;
  }

  void validate_chosen() {
    find_folds();
    const std::vector<double> losses = fold_losses(choice_);
    if (!stop_.stopped()) result_.cv_error = choice_.cv_error = folds_->estimate(losses);
  }

  void trace_path(const Solution& chosen) {
    const std::size_t last = std::min<std::size_t>(options_.max_k.value_or(choice_.searched), group_count());
    if (!validation_ && wants_folds())
      validation_.emplace(whole_, *folds_, std::vector{choice_.penalty}, stop_);
    const double constant = whole_.loss()->saturated_value(data_.weights);
    Solution current = whole_.base();
    for (std::size_t k = 1; k <= last && !stop_.stopped(); ++k) {
      stop_.monitor().progress("fitting each size", static_cast<double>(k - 1) / static_cast<double>(last));
      Solution next = best_subset_near(whole_, current, k, choice_.penalty, stop_);
      next = sharpened(whole_, {std::move(next)}, k, choice_.penalty, stop_).solution;
      if (chosen.groups.size() <= k && chosen.objective <= next.objective * (1 + 1e-9)) next = chosen;
      // A penalty could buy a lower objective with a higher loss; the smaller model then stands.
      if (k == 1 || next.loss <= current.loss) current = std::move(next);
      result_.path.push_back({.k = static_cast<std::int64_t>(k),
                              .ridge = choice_.penalty.ridge,
                              .l1 = choice_.penalty.l1,
                              .objective = current.objective + constant,
                              .loss = current.loss + constant,
                              .cv_error = path_error(k),
                              .ebic = ebic(whole_, current),
                              .model = in_data_units(current)});
    }
  }

  std::optional<Estimate> path_error(std::size_t k) {
    if (!validation_) return std::nullopt;
    validation_->measure(choice_.track, k);
    if (k == choice_.k) return choice_.cv_error;
    const auto& errors = validation_->tracks()[choice_.track].errors;
    return errors.contains(k) ? std::optional(errors.at(k)) : std::nullopt;
  }

  void count_selections() {
    const FoldAssigner assigner(data_);
    std::vector<std::optional<std::vector<Index>>> selections(static_cast<std::size_t>(options_.stability));
    in_batches("refitting on half-samples", selections.size(), [&](std::size_t index, AgreedStop& stop) {
      // Two fits in a row share one deal and take a half each, which steadies the shares.
      const std::vector<Index> halves = assigner.assign(2, mix(options_.run.seed, index / 2 + 1));
      Problem half(data_, whole_.loss(), weights_where(data_, halves, index % 2, true));
      const Solution solution =
          half.design().samples() > 0 ? fit_as(choice_, half, stop).solution : half.base();
      if (!stop.stopped()) selections[index] = half.design().in_data_units(solution).columns;
    });
    std::erase(selections, std::nullopt);
    if (selections.empty()) return;
    result_.stability.assign(data_.all_columns.size(), 0.0);
    for (const auto& columns : selections) {
      for (const Index column : *columns) ++result_.stability[column];
    }
    for (double& share : result_.stability) share /= static_cast<double>(selections.size());
  }

  const Data& data_;
  const RegressionOptions& options_;
  AgreedStop& stop_;
  Problem whole_;
  std::optional<Folds> folds_;
  std::optional<Validation> validation_;
  EbicScan scan_;
  ModelChoice choice_;
  Fit result_;
};

}  // namespace

Fit fit(const FitInput& input, const RegressionOptions& options, const Reducer& reducer, Monitor& monitor) {
  refuse_conflicts(input, options, reducer);
  const ThreadScope threads(options.run.threads);
  const Data data(input, options, reducer);
  AgreedStop stop(monitor, reducer);
  return FitRun(data, scaled_loss(data, stop), stop).run();
}

}  // namespace foursplit::detail::regression
