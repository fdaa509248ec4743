#include "regression/selection/selection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <numeric>

#include "regression/search/budget.hpp"
#include "regression/selection/path.hpp"
#include "regression/selection/size_rule.hpp"

namespace foursplit::detail::regression {
namespace {

using PenaltyPath = Validation::PenaltyPath;

/// Takes the tracks leg by leg until none can matter. On large data it runs only those near the lead, and the
/// others join in from their neighbours' models when their turn comes.
class PathScan {
 public:
  PathScan(const Problem& problem, Validation& validation, std::size_t ebic_k)
      : problem_(problem),
        validation_(validation),
        tracks_(validation.tracks()),
        ebic_k_(ebic_k),
        is_thrifty_(!budget_for(problem, 1).thorough),
        is_out_(tracks_.size(), false),
        least_error_(tracks_.front().errors.at(0).mean) {
    if (is_thrifty_) leader_ = 0;
  }

  std::size_t size() const { return size_; }
  bool is_over() const { return !leader_ && contenders(SIZE_MAX).empty(); }

  /// Once stopped, it stays where it was.
  void run_leg(std::size_t to, bool is_last, AgreedStop& stop) {
    // While the error falls steeply no model of that size will be chosen, so the leader goes on alone.
    if (leader_) {
      const bool needs_plain = *leader_ != 0 && is_owed(0, size_);
      validation_.advance(needs_plain ? std::vector<std::size_t>{0, *leader_} : std::vector{*leader_}, size_,
                          to);
    }
    const bool is_alone = leader_ && !is_last && SizeRule(problem_, tracks_).is_steep(least_error_, to);
    while (!is_alone && !stop.stopped()) {
      const std::vector<std::size_t> next = contenders(to);
      if (next.empty()) break;
      validation_.advance(next, size_, to);
      rung_ = best_rung(to);
    }
    if (stop.stopped()) return;

    size_ = to;
    const SizeRule rule(problem_, tracks_);
    for (std::size_t track = 0; track < tracks_.size(); ++track) {
      if (has_reached(track, to)) is_out_[track] = !rule.may_matter(track, to) && !is_owed(track, to);
    }
    const std::size_t best = rule.best().track;
    const bool leads = is_thrifty_ && !is_out_[best] && rule.is_steep(least_error_, to);
    leader_ = leads ? std::optional(best) : std::nullopt;
    least_error_ = rule.best().error;
  }

 private:
  bool has_reached(std::size_t track, std::size_t size) const { return tracks_[track].errors.contains(size); }
  /// The first track must reach the size that the evidence proposed.
  bool is_owed(std::size_t track, std::size_t size) const { return track == 0 && size < ebic_k_; }
  /// The first track and those that add l1 to it are a ladder. At one size, the error has one dip along it.
  bool is_rung(std::size_t track) const {
    return tracks_[track].penalty.ridge == tracks_.front().penalty.ridge;
  }

  std::size_t best_rung(std::size_t size) const {
    const auto error = [&](std::size_t track) { return tracks_[track].errors.rbegin()->second.mean; };
    std::size_t best = rung_;
    for (std::size_t track = 0; track < tracks_.size(); ++track) {
      if (is_rung(track) && has_reached(track, size) && error(track) < error(best) * (1 - 1e-9)) best = track;
    }
    return best;
  }

  /// The tracks that have yet to run to this size.
  std::vector<std::size_t> contenders(std::size_t size) const {
    std::vector<std::size_t> found;
    for (std::size_t track = 0; track < tracks_.size(); ++track) {
      const bool is_near = !is_rung(track) || (track + 1 >= rung_ && track <= rung_ + 1);
      // Under a quadratic loss the tracks share their passes, so all at once cost least.
      const bool is_wanted = !is_thrifty_ || problem_.is_quadratic() || is_near || is_owed(track, size_);
      if (is_wanted && !is_out_[track] && !has_reached(track, size)) found.push_back(track);
    }
    return found;
  }

  const Problem& problem_;
  Validation& validation_;
  const std::vector<PenaltyPath>& tracks_;
  std::size_t ebic_k_;
  bool is_thrifty_;
  std::vector<bool> is_out_;
  std::optional<std::size_t> leader_;
  std::size_t rung_ = 0;  ///< The best of the ladder at the latest size.
  double least_error_;
  std::size_t size_ = 0;
};

}  // namespace

ModelChoice choose_by_validation(const Problem& problem, Validation& validation, const EbicScan& scan,
                                 std::size_t max_k, AgreedStop& stop) {
  const std::vector<PenaltyPath>& tracks = validation.tracks();
  PathScan paths(problem, validation, scan.k);
  while (paths.size() < max_k && !paths.is_over() && !stop.stopped()) {
    const std::size_t next = next_path_size(problem, paths.size(), max_k);
    stop.monitor().progress(fmt::format("cross-validating up to {} features", next),
                            std::numeric_limits<double>::quiet_NaN());
    paths.run_leg(next, next == max_k, stop);
  }
  const std::size_t size = paths.size();
  // Stopped too early for the folds to have a say.
  if (size < scan.k) return {.k = scan.k, .penalty = tracks.front().penalty};
  validation.measure(0, scan.k);

  // Bisects the gap that the legs left below the choice.
  SizeRule::Entry chosen = SizeRule(problem, tracks).verdict(scan);
  while (!stop.stopped() && !(chosen.track == 0 && chosen.k == scan.k)) {
    const std::size_t below = std::prev(tracks[chosen.track].errors.find(chosen.k))->first;
    if (chosen.k - below <= std::max<std::size_t>(1, chosen.k / 12)) break;
    validation.measure(chosen.track, (below + chosen.k) / 2);
    chosen = SizeRule(problem, tracks).verdict(scan);
  }
  const bool at_edge =
      !paths.is_over() && size == max_k && 10 * SizeRule(problem, tracks).best().k > 9 * size;
  const PenaltyPath& track = tracks[chosen.track];
  return {chosen.k, track.penalty, track.errors.at(chosen.k), chosen.track, size, at_edge};
}

ModelChoice choose_shrinkage(const Problem& problem, Validation& validation, std::size_t k,
                             AgreedStop& stop) {
  const std::vector<PenaltyPath>& tracks = validation.tracks();
  std::vector<std::size_t> running(tracks.size());
  std::iota(running.begin(), running.end(), 0);
  const std::size_t last = std::min(k, problem.design().usable_groups().size());
  for (std::size_t size = 0; size < last && !running.empty() && !stop.stopped();) {
    const std::size_t next = next_path_size(problem, size, last);
    stop.monitor().progress("choosing the shrinkage", static_cast<double>(size) / static_cast<double>(last));
    validation.advance(running, size, next);
    std::erase_if(running, [&](std::size_t track) { return tracks[track].is_full; });
    size = next;
  }
  std::size_t best = 0;
  const auto error = [&](std::size_t track) { return tracks[track].errors.rbegin()->second; };
  for (std::size_t track = 1; track < tracks.size(); ++track) {
    if (error(track).mean < error(best).mean * (1 - 1e-9)) best = track;
  }
  return {k, tracks[best].penalty, stop.stopped() ? std::nullopt : std::optional(error(best)), best, k};
}

}  // namespace foursplit::detail::regression
