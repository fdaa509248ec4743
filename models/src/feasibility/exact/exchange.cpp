#include "feasibility/exact/exchange.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/infinity.hpp"
#include "core/random.hpp"
#include "feasibility/exact/moves.hpp"
#include "feasibility/policy.hpp"

namespace foursplit::detail::feasibility {
namespace {

std::vector<Bounds> ranges_at(const Program& program, In point, double tolerance) {
  std::vector<char> is_counted(point.size(), 0);
  for (const Program::Count& count : program.counts) {
    for (const Index entry : count.entries) is_counted[entry] = 1;
  }
  std::vector<Bounds> ranges(point.size());
  for (std::size_t j = 0; j < point.size(); ++j) {
    const sets::Domain& domain = program.domains[j];
    const bool is_off =
        std::abs(point[j]) <= tolerance && (domain.or_zero || is_counted[j] != 0) && domain.contains(0);
    if (domain.is_discrete() || domain.lower > domain.upper) {
      const double value = domain.nearest(point[j]).value_or(point[j]);
      ranges[j] = {value, value};
    } else {
      ranges[j] = is_off ? Bounds{0, 0} : Bounds{domain.lower, domain.upper};
    }
  }
  return ranges;
}

class TabuSearch {
 public:
  TabuSearch(const Program& program, const Objective& objective, Pattern start, std::uint64_t seed)
      : program_(program),
        refit_(program, form_of(objective, program.size()), norm(start.point)),
        bounds_(program, refit_),
        random_(seed),
        current_(std::move(start)),
        gradient_(program.size()),
        free_from_(program.size(), 0) {}

  std::optional<Vector> run(double effort, const Monitor& monitor) {
    if (!refit(current_)) return std::nullopt;
    refit_.reduced_gradient(current_.point, gradient_);
    best_ = current_;
    const double patience = effort * policy::exchange_patience * static_cast<double>(program_.size());
    for (std::int64_t improved = 0;
         static_cast<double>(turn_ - improved) < patience && !monitor.stop_reason(); ++turn_) {
      const double spent = (refit_.work() + bounds_.work()) / (effort * policy::exchange_work);
      if (spent >= 1) break;
      if (turn_ % policy::check_interval == 0)
        monitor.progress("exchanging", std::numeric_limits<double>::quiet_NaN());
      if (!move()) break;
      if (current_.value >= best_.value - margin()) continue;
      best_ = current_;
      improved = turn_;
    }
    return std::move(best_.point);
  }

 private:
  bool refit(Pattern& pattern) {
    if (refit_.solve(pattern.ranges, pattern.point, pattern.pulls) != Refit::Outcome::solved) return false;
    pattern.value = refit_.value(pattern.point);
    return true;
  }

  /// Below this, two values differ by rounding.
  double margin() const { return 1e-9 * std::abs(best_.value); }

  /// Takes the best move that is not tabu, even uphill, or a tabu one that sets a record. If there is none,
  /// the tabus are lifted. False if there is none even then.
  bool move() {
    bounds_.scan(current_, gradient_);
    std::optional<Move> chosen = choose();
    if (!chosen) {
      std::ranges::fill(free_from_, 0);
      bounds_.scan(current_, gradient_);
      chosen = choose();
    }
    if (!chosen) return false;
    std::swap(current_, next_);
    const auto held = static_cast<std::size_t>(
        std::ranges::count_if(current_.point, [](double value) { return value != 0; }));
    for (const Index place : {chosen->first, chosen->second}) {
      const Index entry = bounds_.changes()[place].entry;
      // An entry that leaves has many others to make way for; one that enters blocks a share of the few
      // places.
      const std::size_t others = current_.point[entry] == 0 ? program_.size() - held : held;
      const std::size_t longest = std::min(others / 2, policy::longest_tabu);
      free_from_[entry] = turn_ + 2 + static_cast<std::int64_t>(random_.below(longest + 1));
    }
    for (Index j = 0; j < program_.size(); ++j) {
      if (current_.point[j] == 0 && bounds_.is_counted(j)) current_.ranges[j] = {0, 0};
    }
    return true;
  }

  /// Refits moves in the order of their bounds, until none can beat the best, which it leaves in `next_`.
  std::optional<Move> choose() {
    const std::vector<Change>& changes = bounds_.changes();
    const auto is_tabu = [&](const Move& move) {
      return std::max(free_from_[changes[move.first].entry], free_from_[changes[move.second].entry]) > turn_;
    };
    const double record = best_.value - margin() - current_.value;
    std::vector<Move>& moves = bounds_.moves();
    std::erase_if(moves, [&](const Move& move) { return move.bound >= record && is_tabu(move); });
    std::ranges::make_heap(moves, std::greater(), &Move::bound);

    std::optional<Move> chosen;
    double least = infinity;
    for (int refits = 0; !moves.empty() && moves.front().bound < least; moves.pop_back()) {
      if (refits >= (chosen ? policy::most_refits_to_compare : policy::most_refits_to_find)) break;
      std::ranges::pop_heap(moves, std::greater(), &Move::bound);
      const Move& move = moves.back();
      if (!bounds_.may_meet_rows(current_, move)) continue;
      ++refits;
      trial_ = current_;
      for (const Index place : {move.first, move.second})
        trial_.ranges[changes[place].entry] = changes[place].range;
      if (!refit(trial_)) continue;
      const double rise = trial_.value - current_.value;
      const bool stays =
          squared_distance(trial_.point, current_.point) <= 1e-18 * dot(current_.point, current_.point);
      if (stays || rise >= least || (rise >= record && is_tabu(move))) continue;
      chosen = move;
      least = rise;
      refit_.reduced_gradient(trial_.point, gradient_);
      std::swap(next_, trial_);
    }
    return chosen;
  }

  const Program& program_;
  Refit refit_;
  MoveBounds bounds_;
  Random random_;
  Pattern current_, best_, next_, trial_;
  Vector gradient_;
  std::vector<std::int64_t> free_from_;  ///< The turn from which each entry may change again.
  std::int64_t turn_ = 0;
};

}  // namespace

std::optional<Vector> exchange(const Program& program, const Objective& objective, In start, double tolerance,
                               double effort, const Monitor& monitor) {
  Pattern pattern{ranges_at(program, start, tolerance),
                  {start.begin(), start.end()},
                  Vector(program.ellipsoids.size(), 0.0)};
  const auto free_count =
      std::ranges::count_if(pattern.ranges, [](Bounds range) { return range.lower < range.upper; });
  if (!Refit::is_affordable(program, objective, free_count)) return std::nullopt;
  return TabuSearch(program, objective, std::move(pattern), monitor.options().seed).run(effort, monitor);
}

}  // namespace foursplit::detail::feasibility
