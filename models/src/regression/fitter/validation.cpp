#include "regression/fitter/validation.hpp"

#include <algorithm>

#include "regression/fitter/climb.hpp"

namespace foursplit::detail::regression {

Split::Split(const Problem& whole, const Folds& folds, std::size_t index)
    : training(whole.data(), whole.response(),
               weights_where(whole.data(), folds.of_row, folds.used[index], false)),
      held_out(training, whole.response(),
               weights_where(whole.data(), folds.of_row, folds.used[index], true)) {}

struct Validation::Fold {
  Split split;
  /// For each track, its solutions at the ends of legs.
  std::vector<std::map<std::size_t, Solution>> camps;
  /// Of the latest leg, track after track.
  std::vector<double> losses;

  void advance(const std::vector<Track>& all, const std::vector<std::size_t>& tracks, std::size_t from,
               std::size_t to, Control& control) {
    std::vector<Climber> climbers;
    climbers.reserve(tracks.size());
    for (const std::size_t track : tracks) climbers.push_back({all[track].penalty, camps[track].at(from)});
    std::vector<Solution> reached;
    auto track = tracks.begin();
    for (std::vector<Solution>& solutions : climb(split.training, climbers, from, to, control)) {
      camps[*track++][to] = solutions.back();
      std::ranges::move(solutions, std::back_inserter(reached));
    }
    split.training.rest(false);
    losses = split.held_out.losses(reached);
  }
};

Validation::Validation(const Problem& whole, const Folds& folds, const std::vector<Penalty>& penalties,
                       Control& control)
    : folds_(folds), control_(control), states_(folds.used.size()) {
  std::vector<double> losses(states_.size());
  control.for_each(states_.size(), [&](std::size_t index, Control&) {
    states_[index].reset(new Fold{.split = {whole, folds, index}});
    Fold& fold = *states_[index];
    const Solution& base = fold.split.training.base();
    fold.camps.assign(penalties.size(), {{0, base}});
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
  control_.for_each(states_.size(), [&](std::size_t index, Control& control) {
    if (control.stopped()) return;
    Fold& fold = *states_[index];
    fold.advance(tracks_, tracks, from, to, control);
    fold.split.training.rest(forget);
    fold.split.held_out.rest(forget);
  });
  if (control_.stopped()) return;

  const std::size_t sizes = states_.front()->losses.size() / tracks.size();
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    Track& track = tracks_[tracks[i]];
    for (std::size_t step = 0; step < sizes; ++step) {
      std::vector<double> losses;
      losses.reserve(states_.size());
      for (const auto& fold : states_) losses.push_back(fold->losses[i * sizes + step]);
      track.errors[to + 1 - sizes + step] = folds_.estimate(losses);
      track.losses[to + 1 - sizes + step] = std::move(losses);
    }
    double groups = 0;
    for (const auto& fold : states_)
      groups += static_cast<double>(fold->camps[tracks[i]].at(to).groups.size());
    track.groups = std::max(track.groups, groups / static_cast<double>(states_.size()));
    track.is_full = std::ranges::all_of(states_, [&](const auto& fold) {
      const std::size_t size = fold->camps[tracks[i]].at(to).groups.size();
      return size < to && size <= fold->camps[tracks[i]].at(from).groups.size() + to / 16;
    });
  }
}

void Validation::measure(std::size_t track, std::size_t k) {
  if (tracks_[track].errors.contains(k) || control_.stopped()) return;
  const auto& camps = states_.front()->camps[track];
  advance({track}, std::prev(camps.lower_bound(k))->first, k);
}

}  // namespace foursplit::detail::regression
