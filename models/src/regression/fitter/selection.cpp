#include "regression/fitter/selection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "regression/fitter/climb.hpp"

namespace foursplit::detail::regression {
namespace {

using Track = Validation::Track;

constexpr double infinity = std::numeric_limits<double>::infinity();

/// One size on one track.
struct Entry {
  std::size_t track = 0;
  std::size_t k = 0;
  double error = infinity;
};

/// The least of hundreds of noisy errors is partly luck, and luck favours unstable small subsets. So the
/// judge starts from the lasso, and leaves it only for a model that is clearly better or that the evidence
/// proposed without seeing the folds.
class Judge {
 public:
  Judge(const Problem& problem, const std::vector<Track>& tracks)
      : problem_(problem), tracks_(tracks), null_error_(tracks.front().errors.at(0).mean) {
    for (std::size_t track = 0; track < tracks.size(); ++track) {
      for (const auto& [k, error] : tracks[track].errors) {
        if (k > 0 && is_lower(error.mean, best_.error)) best_ = {track, k, error.mean};
      }
      const auto& [k, error] = *tracks[track].errors.rbegin();
      const bool is_lasso = tracks[track].penalty.l1 > tracks.front().penalty.l1;
      if (is_lasso && is_lower(error.mean, lasso_.error)) lasso_ = {track, k, error.mean};
    }
    const Response& response = *problem.response();
    double noise = best_.error;
    if (response.loss() == Loss::logistic) noise = std::min(1.0, 3 * noise);
    if (response.loss() == Loss::huber) noise = std::min(noise, std::pow(response.huber_delta(), 2));
    const double size = has_lasso() ? tracks[lasso_.track].groups : static_cast<double>(best_.k);
    const auto parameters = std::max(size, 1.0) * static_cast<double>(problem.layout().outputs());
    luck_ = noise * std::sqrt(parameters) / problem.design().samples();
    const double explained = std::max(null_error_ - best_.error, 0.0);
    // A model of hundreds of features is worth more to shorten, above all a classifier: its last features add
    // more confidence than accuracy.
    const double thrift = response.loss() == Loss::logistic ? std::clamp(size / 75, 1.0, 4.0)
                                                            : std::clamp(size / 150, 1.0, 2.0);
    tie_ = std::min(0.0025 * std::min(noise, best_.error), 0.05 * explained) +
           thrift * std::min(luck_, 0.02 * explained) + 1e-12 * null_error_;
  }

  const Entry& best() const { return best_; }

  /// Whether a track could still matter, if it went on for a while as it has of late.
  bool may_matter(std::size_t index, std::size_t size) const {
    const Track& track = tracks_[index];
    if (track.is_full) return false;
    if (size < 8 || (index == best_.track && size < best_.k + 4 && size < 20)) return true;
    const double now = track.errors.at(size).mean;
    const double fall = std::prev(track.errors.upper_bound(size * 2 / 3))->second.mean - now;
    const bool is_lasso = track.penalty.l1 > tracks_.front().penalty.l1;
    const double target =
        is_lasso ? std::min(best_.error + clear_lead * luck_, lasso_.error + luck_) : best_.error + luck_;
    // Far above the best track's shrinkage, a track is near its end, and its pace will slacken.
    const double hope = best_.track > 0 && index > best_.track + 1 && size > 50 ? 1 : 2;
    return std::abs(fall) > std::max(tie_ / 2, luck_ / 8) && now - hope * std::max(fall, 0.0) < target;
  }

  Entry verdict(const Evidence& evidence) const {
    const auto& plain = tracks_.front().errors;
    if (evidence.beats_no_features && plain.contains(evidence.k)) {
      const double error = plain.at(evidence.k).mean;
      const double limit = has_lasso() ? std::min(lasso_.error + luck_ / 2, best_.error + clear_lead * luck_)
                                       : best_.error + luck_ / 2;
      if (error <= limit + 1e-12 * null_error_) return {0, evidence.k, error};
    }
    if (!has_lasso() || best_.error < lasso_.error - clear_lead * luck_) return smallest_tie();
    // The more columns for each row, the more easily noise beats the mean.
    const double crowding =
        static_cast<double>(problem_.design().usable_groups().size()) / problem_.design().samples();
    if (!evidence.beats_no_features &&
        null_error_ - lasso_.error < (0.3 + std::log1p(crowding) / 4) * luck_) {
      return most_cautious();
    }
    return trimmed_lasso();
  }

 private:
  static constexpr double clear_lead = 3;

  bool has_lasso() const { return lasso_.error < infinity; }
  bool is_lower(double error, double other) const {
    return error < other * (1 - 1e-10) - 1e-13 * null_error_;
  }

  Entry smallest_tie() const {
    Entry chosen = best_;
    for (std::size_t track = 0; track < tracks_.size(); ++track) {
      for (const auto& [k, error] : tracks_[track].errors) {
        if (k == 0 || k > chosen.k || error.mean > best_.error + tie_) continue;
        if (k < chosen.k || is_lower(error.mean, chosen.error)) chosen = {track, k, error.mean};
      }
    }
    return chosen;
  }

  /// The lasso cut to the least size from which on it nearly ties with itself.
  Entry trimmed_lasso() const {
    Entry chosen = lasso_;
    const auto& errors = tracks_[lasso_.track].errors;
    for (auto entry = errors.rbegin(); entry->first > 0 && entry->second.mean <= lasso_.error + tie_;
         ++entry) {
      chosen = {lasso_.track, entry->first, entry->second.mean};
    }
    return chosen;
  }

  Entry most_cautious() const {
    const auto track = std::ranges::max_element(tracks_, {}, [](const Track& one) { return one.penalty.l1; });
    return {static_cast<std::size_t>(track - tracks_.begin()), 1, track->errors.at(1).mean};
  }

  const Problem& problem_;
  const std::vector<Track>& tracks_;
  double null_error_;
  Entry best_;
  Entry lasso_;      ///< The best end of a track with a chosen l1.
  double luck_ = 0;  ///< About half the standard deviation of the difference of two good models' errors.
  double tie_ = 0;   ///< What a smaller model may lose.
};

}  // namespace

Choice choose_by_validation(const Problem& problem, Validation& validation, const Evidence& evidence,
                            std::size_t max_k, Control& control) {
  const std::vector<Track>& tracks = validation.tracks();
  std::vector<std::size_t> running(tracks.size());
  std::iota(running.begin(), running.end(), 0);
  std::size_t size = 0;
  while (size < max_k && !running.empty()) {
    const std::size_t next = leg_end(problem, size, max_k);
    control.monitor().progress(fmt::format("cross-validating up to {} features", next),
                               std::numeric_limits<double>::quiet_NaN());
    validation.advance(running, size, next);
    if (control.stopped()) break;
    size = next;
    const Judge judge(problem, tracks);
    std::erase_if(running, [&](std::size_t track) {
      return !judge.may_matter(track, size) && !(track == 0 && size < evidence.k);
    });
  }
  // Stopped too early for the folds to have a say.
  if (size < evidence.k) return {.k = evidence.k, .penalty = tracks.front().penalty};
  validation.measure(0, evidence.k);

  // Bisects the gap that the legs left below the choice.
  Entry chosen = Judge(problem, tracks).verdict(evidence);
  while (!control.stopped() && !(chosen.track == 0 && chosen.k == evidence.k)) {
    const std::size_t below = std::prev(tracks[chosen.track].errors.find(chosen.k))->first;
    if (chosen.k - below <= std::max<std::size_t>(1, chosen.k / 12)) break;
    validation.measure(chosen.track, (below + chosen.k) / 2);
    chosen = Judge(problem, tracks).verdict(evidence);
  }
  const bool at_edge = !running.empty() && size == max_k && 10 * Judge(problem, tracks).best().k > 9 * size;
  const Track& track = tracks[chosen.track];
  return {chosen.k, track.penalty, track.errors.at(chosen.k), chosen.track, size, at_edge};
}

Choice choose_shrinkage(const Problem& problem, Validation& validation, std::size_t k, Control& control) {
  const std::vector<Track>& tracks = validation.tracks();
  std::vector<std::size_t> running(tracks.size());
  std::iota(running.begin(), running.end(), 0);
  const std::size_t last = std::min(k, problem.design().usable_groups().size());
  for (std::size_t size = 0; size < last && !running.empty() && !control.stopped();) {
    const std::size_t next = leg_end(problem, size, last);
    control.monitor().progress("choosing the shrinkage",
                               static_cast<double>(size) / static_cast<double>(last));
    validation.advance(running, size, next);
    std::erase_if(running, [&](std::size_t track) { return tracks[track].is_full; });
    size = next;
  }
  std::size_t best = 0;
  const auto error = [&](std::size_t track) { return tracks[track].errors.rbegin()->second; };
  for (std::size_t track = 1; track < tracks.size(); ++track) {
    if (error(track).mean < error(best).mean * (1 - 1e-9)) best = track;
  }
  return {k, tracks[best].penalty, control.stopped() ? std::nullopt : std::optional(error(best)), best, k};
}

}  // namespace foursplit::detail::regression
