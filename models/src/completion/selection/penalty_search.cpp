#include "completion/selection/penalty_search.hpp"

#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

#include "completion/fit/policy.hpp"
#include "completion/selection/holdout.hpp"

namespace foursplit::detail::completion {
namespace {

using namespace policy::search;

constexpr double unknown_share = std::numeric_limits<double>::quiet_NaN();
/// Keeps the dual problem, and so the gap, defined for offsets without a penalty.
constexpr double vanishing_ridge = 1e-4;

/// The lowest point, in log λ, of the parabola through the best λ of a path and its two neighbours.
double valley_floor(const Curve& curve, double best) {
  const std::size_t at = std::ranges::find(curve.lambdas, best) - curve.lambdas.begin();
  if (at == 0 || at + 1 >= curve.lambdas.size()) return best;
  const double up = std::log(curve.lambdas[at - 1] / best);
  const double down = std::log(best / curve.lambdas[at + 1]);
  const double above = curve.scores[at - 1] - curve.scores[at];
  const double below = curve.scores[at + 1] - curve.scores[at];
  if (above <= 0 || below <= 0) return best;
  return best * std::exp((below * up * up - above * down * down) / (2 * (below * up + above * down)));
}

/// How many singular values stand before the last sharp drop, if a longer tail follows it. Otherwise 0.
std::size_t rank_before_drop(const std::vector<double>& values) {
  std::size_t rank = values.size() / 2;
  while (rank > 0 && values[rank - 1] < 2 * values[rank]) --rank;
  return rank;
}

/// Tries penalties and remembers the best.
class PenaltySearch {
 public:
  PenaltySearch(const Setup& setup, const Penalties& start, Monitor& monitor)
      : setup_(setup), monitor_(monitor), holdout_(setup), best_(start) {}

  /// The error of offsets alone has one valley, so this walks downhill from the middle of the grid.
  void choose_offset_ridge() {
    double least = holdout_.try_offsets(best_.offset_ridge).loss;
    for (const double factor : {2.0, 0.5}) {
      const double start = best_.offset_ridge;
      for (double ridge = start * factor;
           ridge >= least_offset_ridge && ridge <= most_offset_ridge && !monitor_.stop_reason();
           ridge *= factor) {
        const auto [loss, standard_error, count] = holdout_.try_offsets(ridge);
        // On few entries a small gain is luck.
        if (loss >= least - standard_error * std::min(1.0, 1e4 / (count * count + 1))) break;
        least = loss;
        best_.offset_ridge = ridge;
      }
      if (best_.offset_ridge != start) return;
    }
  }

  /// Follows the path down from the λ at which the rank is 0.
  void descend() {
    double previous = setup_.form.offsets ? holdout_.try_offsets(best_.offset_ridge).loss : 1;
    Penalties trial = best_;
    const double largest = trial.lambda = largest_lambda();
    attempt(trial);
    double factor = short_step;
    const std::size_t ending_rank = std::min(
        {least_ending_rank, setup_.settings.max_rank, setup_.data.rows.size() / 2, setup_.data.columns / 2});
    for (int misses = 0;
         misses < most_misses && trial.lambda > least_lambda_share * largest && !monitor_.stop_reason();) {
      trial.lambda *= factor;
      const bool gains = attempt(trial);
      if (!gains && best_.lambda == largest && holdout_.rank() < ending_rank) continue;
      misses = gains ? 0 : misses + 1;
      if (last_.loss > least_loss_ + std::max(plain_loss * least_loss_, last_.standard_error)) break;
      factor = last_.loss < fast_fall * previous ? long_step : short_step;
      previous = last_.loss;
    }
    if (setup_.may_lower_rank && !monitor_.stop_reason()) try_lower_rank(least_lambda_share * largest);
    // The spectral norm of noise grows as the root of its entries, of which the refit has more.
    best_.lambda = valley_floor(curve_, best_.lambda) * std::sqrt(parts / (parts - 1.0));
  }

  Selection finish() {
    Selection selection{best_, std::nullopt, std::move(curve_), max_rank_};
    if (!best_solutions_.empty()) selection.solution = std::move(best_solutions_[0]);
    return selection;
  }

 private:
  /// Any λ serves data that offsets explain in full.
  double largest_lambda() { return std::max(holdout_.largest_lambda(best_), 1e-3); }

  /// One λ must both keep noise out and spare the signal. Where the singular values tell the two apart, a
  /// limit on the rank does the first, and λ can fall further. That gives up convexity, so it must gain
  /// plainly.
  void try_lower_rank(double least_lambda) {
    const double loss_to_beat = least_loss_ - std::max(least_gain_of_rank, 3 * last_.standard_error);
    if (loss_to_beat <= 0) return;
    holdout_.resume(best_solutions_);
    const std::size_t rank = rank_before_drop(holdout_.singular_values());
    if (rank == 0) return;

    Penalties trial = best_;
    auto unlimited =
        std::tuple(best_, least_loss_, std::exchange(best_solutions_, {}), std::exchange(curve_, {}));
    holdout_.limit_rank(rank);
    while (attempt(trial) && trial.lambda > least_lambda && !monitor_.stop_reason()) trial.lambda /= 2;
    if (least_loss_ < loss_to_beat) {
      max_rank_ = rank;
    } else {
      std::tie(best_, least_loss_, best_solutions_, curve_) = std::move(unlimited);
    }
  }

  /// Returns whether these penalties are the best so far.
  bool attempt(const Penalties& penalties) {
    monitor_.progress("choosing the penalties", unknown_share);
    last_ = holdout_.try_penalties(penalties, monitor_);
    curve_.lambdas.push_back(penalties.lambda);
    curve_.unobserved_weights.push_back(penalties.unobserved_weight);
    curve_.scores.push_back(last_.loss);
    curve_.standard_errors.push_back(last_.standard_error);
    curve_.ranks.push_back(static_cast<double>(holdout_.rank()));
    if (!best_solutions_.empty() && last_.loss >= least_loss_ - 1e-6 * least_loss_) return false;
    least_loss_ = last_.loss;
    best_ = penalties;
    best_solutions_ = holdout_.solutions();
    return true;
  }

  const Setup& setup_;
  Monitor& monitor_;
  Holdout holdout_;
  Penalties best_;
  std::vector<Solution<float>> best_solutions_;
  double least_loss_ = 0;
  Score last_;
  Curve curve_;
  std::optional<std::size_t> max_rank_;
};

}  // namespace

Selection select_penalties(const Setup& setup, Monitor& monitor) {
  const CompletionOptions& options = setup.options;
  const Penalties start{
      // These limits change no answer, and keep every product within single precision.
      .lambda = std::clamp(options.lambda.value_or(1) / setup.unit / setup.weight_unit, 1e-12, 1e12),
      .offset_ridge = setup.form.offsets
                          ? std::clamp(options.offset_ridge ? *options.offset_ridge / setup.weight_unit
                                                            : first_offset_ridge,
                                       vanishing_ridge, 1e15)
                          : 0,
      .unobserved_weight = options.unobserved_weight.value_or(0)};
  const bool open_ridge = setup.form.offsets && !options.offset_ridge;
  if (options.lambda && !open_ridge) return {start, std::nullopt, {}};

  PenaltySearch search(setup, start, monitor);
  if (open_ridge) search.choose_offset_ridge();
  if (!options.lambda) search.descend();
  return search.finish();
}

}  // namespace foursplit::detail::completion
