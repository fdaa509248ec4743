#include "regression/selection/size_rule.hpp"

#include <algorithm>
#include <cmath>

namespace foursplit::detail::regression {
namespace {

constexpr double clear_lead = 3;

}  // namespace

SizeRule::SizeRule(const Problem& problem, const std::vector<PenaltyPath>& tracks)
    : problem_(problem), tracks_(tracks), null_error_(tracks.front().errors.at(0).mean) {
  for (std::size_t track = 0; track < tracks.size(); ++track) {
    for (const auto& [k, error] : tracks[track].errors) {
      if (k > 0 && is_lower(error.mean, best_.error)) best_ = {track, k, error.mean};
    }
    const auto& [k, error] = *tracks[track].errors.rbegin();
    const bool is_lasso = tracks[track].penalty.l1 > tracks.front().penalty.l1;
    if (is_lasso && k > 0 && is_lower(error.mean, lasso_.error)) lasso_ = {track, k, error.mean};
  }
  const bool is_classifier = problem.data().input.classes > 0;
  double noise = best_.error;
  if (is_classifier) noise = std::min(1.0, 3 * noise);
  if (const auto delta = problem.loss()->huber_delta()) noise = std::min(noise, std::pow(*delta, 2));
  const double size = has_lasso() ? tracks[lasso_.track].groups : static_cast<double>(best_.k);
  const auto parameters = std::max(size, 1.0) * static_cast<double>(problem.layout().outputs());
  luck_ = noise * std::sqrt(parameters) / problem.design().samples();
  const double explained = std::max(null_error_ - best_.error, 0.0);
  // A model of hundreds of features is worth more to shorten, above all a classifier: its last features add
  // more confidence than accuracy.
  const double thrift = is_classifier ? std::clamp(size / 75, 1.0, 4.0) : std::clamp(size / 150, 1.0, 2.0);
  tie_ = std::min(0.0025 * std::min(noise, best_.error), 0.05 * explained) +
         thrift * std::min(luck_, 0.02 * explained) + 1e-12 * null_error_;
}

bool SizeRule::is_steep(double before, std::size_t size) const {
  return best_.k == size && !tracks_[best_.track].is_full && before - best_.error > 4 * tie_ + 6 * luck_;
}

bool SizeRule::may_matter(std::size_t index, std::size_t size) const {
  const PenaltyPath& track = tracks_[index];
  if (track.is_full) return false;
  if (size < 8 || (index == best_.track && size < best_.k + 4 && size < 20)) return true;
  const double now = track.errors.at(size).mean;
  const double fall = recent_fall(track, size);
  const bool is_lasso = track.penalty.l1 > tracks_.front().penalty.l1;
  const double target =
      is_lasso ? std::min(best_.error + clear_lead * luck_, lasso_.error + luck_) : best_.error + luck_;
  // Far above the best track's shrinkage, a track is near its end, and its pace will slacken.
  const double hope = best_.track > 0 && index > best_.track + 1 && size > 50 ? 1 : 2;
  return std::abs(fall) > std::max(tie_ / 2, luck_ / 8) && now - hope * std::max(fall, 0.0) < target;
}

SizeRule::Entry SizeRule::verdict(const EbicScan& scan) const {
  const auto& plain = tracks_.front().errors;
  if (scan.beats_no_features && plain.contains(scan.k)) {
    const double error = plain.at(scan.k).mean;
    const double limit = has_lasso() ? std::min(lasso_.error + luck_ / 2, best_.error + clear_lead * luck_)
                                     : best_.error + luck_ / 2;
    if (error <= limit + 1e-12 * null_error_) return {0, scan.k, error};
  }
  if (!has_lasso() || best_.error < lasso_.error - clear_lead * luck_) return smallest_tie();
  // The more columns for each row, the more easily noise beats the mean.
  const double crowding =
      static_cast<double>(problem_.design().usable_groups().size()) / problem_.design().samples();
  if (!scan.beats_no_features && null_error_ - lasso_.error < (0.3 + std::log1p(crowding) / 4) * luck_) {
    return most_cautious();
  }
  return trimmed_lasso();
}

bool SizeRule::is_lower(double error, double other) const {
  return error < other * (1 - 1e-10) - 1e-13 * null_error_;
}

/// Over the last third of the sizes. If the track has skipped them, that of the least error of all.
double SizeRule::recent_fall(const PenaltyPath& track, std::size_t size) const {
  const auto earlier = [&](const PenaltyPath& one) {
    return std::prev(one.errors.upper_bound(size * 2 / 3));
  };
  if (3 * earlier(track)->first >= size) return earlier(track)->second.mean - track.errors.at(size).mean;
  double before = null_error_;
  for (const PenaltyPath& other : tracks_) before = std::min(before, earlier(other)->second.mean);
  return before - best_.error;
}

SizeRule::Entry SizeRule::smallest_tie() const {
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
SizeRule::Entry SizeRule::trimmed_lasso() const {
  Entry chosen = lasso_;
  const auto& errors = tracks_[lasso_.track].errors;
  for (auto entry = errors.rbegin(); entry->first > 0 && entry->second.mean <= lasso_.error + tie_; ++entry) {
    chosen = {lasso_.track, entry->first, entry->second.mean};
  }
  return chosen;
}

/// The smallest model of the strongest l1 that has run.
SizeRule::Entry SizeRule::most_cautious() const {
  const auto track = std::ranges::max_element(
      tracks_, {}, [](const PenaltyPath& one) { return one.errors.size() > 1 ? one.penalty.l1 : -1; });
  const auto& [k, error] = *track->errors.upper_bound(0);
  return {static_cast<std::size_t>(track - tracks_.begin()), k, error.mean};
}

}  // namespace foursplit::detail::regression
