#include "regression/selection/validation.hpp"

#include <algorithm>

#include "regression/selection/path.hpp"

namespace foursplit::detail::regression {

Split::Split(const Problem& whole, const Folds& folds, std::size_t index)
    : training(whole.data(), whole.loss(),
               weights_where(whole.data(), folds.of_row, folds.used[index], false)),
      held_out(training, whole.loss(), weights_where(whole.data(), folds.of_row, folds.used[index], true)) {}

struct Validation::Fold {
  Split split;
  /// For each track, its solutions at the ends of legs.
  std::vector<std::map<std::size_t, Solution>> checkpoints;
  /// For each track, the held-out losses of the last sizes of its latest leg.
  std::vector<std::vector<double>> losses;

  /// The nearest track with a solution of this size.
  std::size_t guide(std::size_t track, std::size_t size) const {
    for (std::size_t gap = 0;; ++gap) {
      if (gap <= track && checkpoints[track - gap].contains(size)) return track - gap;
      if (track + gap < checkpoints.size() && checkpoints[track + gap].contains(size)) return track + gap;
    }
  }

  void advance(const std::vector<PenaltyPath>& all, const std::vector<std::size_t>& tracks, std::size_t from,
               std::size_t to, AgreedStop& stop) {
    std::vector<PathState> states;
    for (const std::size_t track : tracks) {
      const std::size_t source = guide(track, from);
      states.push_back({all[track].penalty, checkpoints[source].at(from), track > 0});
      if (source != track) adopt(split.training, states.back(), stop);
    }
    std::vector<Solution> reached;
    auto track = tracks.begin();
    for (std::vector<Solution>& solutions : grow_path(split.training, states, from, to, stop)) {
      checkpoints[*track][to] = solutions.back();
      losses[*track++].resize(solutions.size());
      std::ranges::move(solutions, std::back_inserter(reached));
    }
    split.training.rest(false);
    const std::vector<double> measured = split.held_out.losses(reached);
    auto next = measured.begin();
    for (const std::size_t index : tracks) {
      for (double& loss : losses[index]) loss = *next++;
    }
  }
};

Validation::Validation(const Problem& whole, const Folds& folds, const std::vector<Penalty>& penalties,
                       AgreedStop& stop)
    : folds_(folds), stop_(stop), states_(folds.used.size()) {
  std::vector<double> losses(states_.size());
  stop.for_each(states_.size(), [&](std::size_t index, AgreedStop&) {
    states_[index].reset(new Fold{.split = {whole, folds, index}});
    Fold& fold = *states_[index];
    const Solution& base = fold.split.training.base();
    fold.checkpoints.assign(penalties.size(), {{0, base}});
    fold.losses.resize(penalties.size());
    losses[index] = fold.split.held_out.losses({&base, 1}).front();
    fold.split.training.rest(true);
    fold.split.held_out.rest(true);
  });
  for (const Penalty& penalty : penalties)
    tracks_.push_back({penalty, {{0, folds.estimate(losses)}}, {{0, losses}}});
}

Validation::~Validation() = default;

void Validation::advance(const std::vector<std::size_t>& tracks, std::size_t from, std::size_t to) {
  // Every fold's Gram matrix together would be too much.
  const bool forget = states_.size() * to * to > 100'000 || states_.size() > 20;
  stop_.for_each(states_.size(), [&](std::size_t index, AgreedStop& stop) {
    if (stop.stopped()) return;
    Fold& fold = *states_[index];
    fold.advance(tracks_, tracks, from, to, stop);
    fold.split.training.rest(forget);
    fold.split.held_out.rest(forget);
  });
  if (stop_.stopped()) return;
  for (const std::size_t track : tracks) record(track, from, to);
}

void Validation::record(std::size_t index, std::size_t from, std::size_t to) {
  PenaltyPath& track = tracks_[index];
  std::size_t sizes = to;
  double groups = 0;
  for (const auto& fold : states_) {
    sizes = std::min(sizes, fold->losses[index].size());
    groups += static_cast<double>(fold->checkpoints[index].at(to).groups.size());
  }
  for (std::size_t back = 0; back < sizes; ++back) {
    std::vector<double> losses;
    losses.reserve(states_.size());
    for (const auto& fold : states_) losses.push_back(fold->losses[index].rbegin()[back]);
    track.errors[to - back] = folds_.estimate(losses);
    track.losses[to - back] = std::move(losses);
  }
  track.groups = std::max(track.groups, groups / static_cast<double>(states_.size()));
  track.is_full = std::ranges::all_of(states_, [&](const auto& fold) {
    const std::size_t size = fold->checkpoints[index].at(to).groups.size();
    return size < to && size <= fold->checkpoints[fold->guide(index, from)].at(from).groups.size() + to / 16;
  });
}

void Validation::measure(std::size_t track, std::size_t k) {
  if (tracks_[track].errors.contains(k) || stop_.stopped()) return;
  const auto& checkpoints = states_.front()->checkpoints;
  const auto below = [&](std::size_t index) { return std::prev(checkpoints[index].lower_bound(k))->first; };
  std::size_t from = below(track);
  // Too long a leg would lose its way.
  if (next_path_size(states_.front()->split.training, from, k) < k) {
    for (std::size_t other = 0; other < checkpoints.size(); ++other) from = std::max(from, below(other));
  }
  advance({track}, from, k);
}

}  // namespace foursplit::detail::regression
