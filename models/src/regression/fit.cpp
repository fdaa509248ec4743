#include "regression/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "regression/certify/certify.hpp"
#include "regression/data/wild_cells.hpp"
#include "regression/policy.hpp"
#include "regression/search/budget.hpp"
#include "regression/search/quasi_newton.hpp"
#include "regression/search/robust_scale.hpp"
#include "regression/search/search.hpp"
#include "regression/search/sharpen.hpp"
#include "regression/selection/candidates.hpp"
#include "regression/selection/ebic.hpp"
#include "regression/selection/selection.hpp"
#include "regression/selection/stability.hpp"
#include "regression/splitting/penalised.hpp"

namespace foursplit::detail::regression {
namespace {

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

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

/// One fit from start to end: the choice, the model, and what was asked about it.
class FitRun {
 public:
  FitRun(Data& data, std::shared_ptr<const LossFunction> loss, AgreedStop& stop)
      : data_(data), options_(data.options), stop_(stop), whole_(data, std::move(loss), data.weights) {
    if (options_.certify) require_certifiable(whole_);
    // Least squares finds its subset whatever the cells, so only its folds need to know.
    const bool validates = !options_.k || wants_folds() || tunes_shrinkage(options_);
    if (validates || !whole_.is_quadratic()) data.wild = find_wild_cells(whole_);
    if (validates) data.least_variances = least_fold_variances(whole_.design(), data.wild);
  }

  Fit run() {
    choose();
    stop_.monitor().progress("fitting", unknown);
    Answer answer = fit_chosen();
    if (wants_folds() && (options_.k || !choice_.held_out)) validate_chosen();
    describe_validation();

    if (options_.stability > 0) {
      const auto fit_half = [&](Problem& half, AgreedStop& stop) { return fit_on(half, stop).solution; };
      result_.stability =
          selection_shares(whole_, static_cast<std::size_t>(options_.stability), fit_half, stop_);
    }
    // A proof may use up the time, so what does not depend on it comes first.
    const bool is_cut_short = options_.certify && !prove(answer);
    describe(answer);
    if (options_.path) {
      trace_path(answer.solution);
    } else {
      list_sizes_tried();
    }
    result_.status = is_cut_short && !stop_.stopped() ? Status::time_limit : stop_.status();
    result_.passes = data_.passes();
    return std::move(result_);
  }

 private:
  bool wants_folds() const { return options_.folds || data_.input.fold_count > 0; }
  std::size_t group_count() const { return std::max<std::size_t>(whole_.design().usable_groups().size(), 1); }

  /// Whether there are at least two folds.
  bool find_folds() {
    if (!folds_) folds_.emplace(data_);
    if (folds_->count() >= 2) return true;
    if (wants_folds()) fail("cross-validation needs rows of positive weight in at least two folds");
    return false;
  }

  void choose() {
    if (!options_.k) {
      const bool validates = options_.criterion == Criterion::cv && find_folds();
      choice_ = validates ? choose_by_validation(whole_, *folds_, stop_) : choose_by_ebic(whole_, stop_);
      return;
    }
    const auto k = static_cast<std::size_t>(*options_.k);
    choice_ = tunes_shrinkage(options_) && find_folds()
                  ? choose_shrinkage(whole_, *folds_, k, stop_)
                  : ModelChoice{.k = k, .penalty = whole_.given_penalty(), .searched = k};
  }

  Answer fit_on(Problem& problem, AgreedStop& stop) const {
    if (options_.lambda) return penalised_fit(problem, choice_.k, *options_.lambda, choice_.penalty, stop);
    return sharpened(problem, best_subset(problem, choice_.k, choice_.penalty, stop), choice_.k,
                     choice_.penalty, stop);
  }

  /// On all rows. It settles what the choice had to leave to them.
  Answer fit_chosen() {
    Answer answer = fit_on(whole_, stop_);
    const double ridge = policy::separated_ridge * whole_.penalty_unit();
    const bool is_unshrunk = !options_.ridge && !options_.lambda && choice_.penalty.l1 == 0 &&
                             choice_.penalty.ridge < ridge && !choice_.held_out;
    const std::size_t outputs = data_.layout.outputs();
    if (is_unshrunk &&
        nearly_separates(whole_, answer.solution.loss, answer.solution.values.size() - outputs)) {
      choice_.penalty.ridge = ridge;
      answer = fit_on(whole_, stop_);
    }
    if (choice_.example && stop_.stopped()) {
      Refit other = quasi_newton(whole_, *choice_.example, choice_.penalty, fold_accuracy(whole_), stop_);
      if (other.solution.objective < answer.solution.objective)
        answer = {std::move(other.solution), other.residual};
    }
    if (choice_.is_net) choice_.k = std::max<std::size_t>(answer.solution.groups.size(), 1);
    return answer;
  }

  /// Returns whether the proof came to its end.
  bool prove(Answer& answer) {
    const Certificate certificate = certify(whole_, answer, choice_.k, choice_.penalty, stop_);
    result_.lower_bound = certificate.lower_bound;
    result_.is_certified = certificate.is_certified;
    if (certificate.is_finished && !certificate.is_certified)
      result_.warnings.emplace_back(
          "some columns are too nearly dependent for a proof; a small `ridge` would part them");
    return certificate.is_finished;
  }

  Linear in_data_units(const Solution& solution) const {
    Linear model = whole_.design().in_data_units(solution);
    const std::size_t classes = model.intercepts.size();
    if (!whole_.loss()->ignores_shift()) return model;
    // Only the differences between the classes matter, unless a penalty or a bound says otherwise.
    centre(model.intercepts);
    if (classes == 1) return model;
    const bool is_bounded = data_.any_bound([](double bound) { return std::isfinite(bound); });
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
    result_.huber_delta = whole_.loss()->huber_delta();
    if (whole_.is_quadratic()) result_.rss = 2 * solution.loss;
    const std::string_view warning = whole_.loss()->perfect_fit_warning();
    if (!warning.empty() && choice_.penalty.l1 == 0 && solution.loss < 1e-3 * whole_.base().loss)
      result_.warnings.emplace_back(warning);
    if (choice_.at_edge && size_limit(whole_) < group_count()) {
      result_.warnings.push_back(
          fmt::format("the best size is at the limit of {} features; a larger `max_k` may predict better",
                      size_limit(whole_)));
    }
    if (choice_.penalty.ridge == 0 && choice_.penalty.l1 == 0 && !options_.lambda && !stop_.stopped())
      result_.dropped = dependent_columns(whole_, solution, choice_.k);
  }

  /// Repeats the whole search in each fold.
  void validate_chosen() {
    find_folds();
    const auto fit_fold = [&](Problem& training, AgreedStop& stop) {
      return fit_on(training, stop).solution;
    };
    if (auto held_out = cross_validate(whole_, *folds_, fit_fold, stop_))
      choice_.held_out = std::move(held_out);
  }

  void describe_validation() {
    if (!choice_.held_out) return;
    result_.cv_error = choice_.held_out->error;
    result_.null_error = choice_.held_out->null_error;
    result_.held_out.assign(choice_.held_out->predictors.begin(), choice_.held_out->predictors.end());
    result_.fold_models = std::move(choice_.held_out->models);
    result_.wild = data_.wild.columns;
    if (!data_.wild.has_target) return;
    result_.warnings.emplace_back(
        "one target outweighs all the others, so cv_error leaves its row out; it still pulls the fit, which "
        "`loss=huber` would resist");
  }

  /// The criterion's curve, without models.
  void list_sizes_tried() {
    for (const TriedSize& size : choice_.tried) {
      // A net has a size of its own on all the rows, and stands at that.
      const bool is_chosen = choice_.is_net && size.penalty == choice_.penalty;
      if (choice_.is_net && !is_chosen && size.k == choice_.k) continue;
      result_.path.push_back({static_cast<std::int64_t>(is_chosen ? choice_.k : size.k), size.penalty.ridge,
                              size.penalty.l1, unknown, unknown, size.cv_error, size.ebic});
    }
    std::ranges::sort(result_.path, {}, &PathPoint::k);
  }

  /// The held-out error of each size from 1, under the chosen penalty.
  std::vector<Estimate> path_errors(std::size_t last) {
    if (!choice_.held_out) return {};
    Validation validation(whole_, *folds_, stop_);
    Candidate current = validation.null();
    current.penalty = choice_.penalty;
    std::vector<Estimate> errors;
    for (std::size_t k = 1; k <= last; ++k) {
      std::vector<Candidate> grown = grow_subsets(validation, current, k);
      if (grown.empty()) break;
      current = std::move(grown.back());
      errors.push_back(k == choice_.k ? choice_.held_out->error : current.error);
    }
    return errors;
  }

  void trace_path(const Solution& chosen) {
    const std::size_t last =
        std::min<std::size_t>(options_.max_k.value_or(std::max(choice_.searched, choice_.k)), group_count());
    const std::vector<Estimate> errors = path_errors(last);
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
                              .cv_error = k <= errors.size() ? std::optional(errors[k - 1]) : std::nullopt,
                              .ebic = ebic(whole_, current),
                              .model = in_data_units(current)});
    }
  }

  const Data& data_;
  const RegressionOptions& options_;
  AgreedStop& stop_;
  Problem whole_;
  std::optional<Folds> folds_;
  ModelChoice choice_;
  Fit result_;
};

}  // namespace

Fit fit(const FitInput& input, const RegressionOptions& options, const Reducer& reducer, Monitor& monitor) {
  refuse_conflicts(input, options, reducer);
  const ThreadScope threads(options.run.threads);
  Data data(input, options, reducer);
  AgreedStop stop(monitor, reducer);
  return FitRun(data, scaled_loss(data, stop), stop).run();
}

}  // namespace foursplit::detail::regression
