#include "regression/fitter/subset.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "regression/fitter/elementary.hpp"

namespace foursplit::detail::regression {
namespace {

/// Even after a request to stop, this many blocks are filled: it takes milliseconds, and gives a model.
constexpr std::size_t quick_size = 256;

/// The `count` chosen blocks that cost least to lose, cheapest first.
std::vector<std::size_t> weakest(const Tableau& tableau, std::size_t count) {
  std::vector<std::pair<double, std::size_t>> costs;
  for (const std::size_t block : tableau.chosen())
    costs.emplace_back(coarse(tableau.removal_cost(block)), block);
  // Of equals the highest goes first.
  std::ranges::sort(
      costs, [](auto a, auto b) { return a.first != b.first ? a.first < b.first : a.second > b.second; });
  std::vector<std::size_t> blocks;
  for (std::size_t i = 0; i < std::min(count, costs.size()); ++i) blocks.push_back(costs[i].second);
  return blocks;
}

void fill(Tableau& tableau, std::size_t k, Control& control) {
  tableau.release_empty();
  while (tableau.chosen().size() > k) tableau.remove(weakest(tableau, 1).front());
  while (tableau.chosen().size() < k) {
    if (tableau.chosen().size() >= quick_size && control.stopped_quietly()) return;
    const Tableau::Offer offer = tableau.best_addition();
    const double before = tableau.change();
    if (!(std::min(offer.gain, tableau.objective()) > tableau.tolerance())) return;
    tableau.add(offer.block);
    tableau.release_empty();
    if (!(tableau.change() < before)) return;
  }
}

struct Swap {
  std::size_t out = 0;
  std::size_t in = 0;
  double gain = 0;
};

/// For each simple block, its best replacement, if the exchange gains that much.
std::vector<Swap> simple_swaps(const Tableau& tableau, double least_gain) {
  std::vector<Swap> swaps;
  for (const std::size_t block : tableau.chosen()) {
    if (!tableau.is_simple(block)) continue;
    const double cost = tableau.removal_cost(block);
    const Tableau::Offer offer = tableau.best_replacement(block, cost + least_gain);
    if (offer.block != 0) swaps.push_back({block, offer.block, offer.gain - cost});
  }
  return swaps;
}

/// Takes the swap of most gain off the list.
Swap take_best(std::vector<Swap>& swaps, double tolerance) {
  auto best = swaps.begin();
  for (auto swap = swaps.begin(); swap != swaps.end(); ++swap) {
    if (swap->gain > best->gain + tolerance) best = swap;
  }
  const Swap taken = *best;
  swaps.erase(best);
  return taken;
}

/// The chosen blocks whose exchanges simple_swaps() does not cover, weakest first.
std::vector<std::size_t> hard_blocks(const Tableau& tableau, std::size_t count) {
  const Quadratic& model = tableau.model();
  const bool has_wide_blocks = model.size() - model.width(0) > model.blocks() - 1;
  const auto covered = [&](std::size_t block) { return !has_wide_blocks && tableau.is_simple(block); };
  if (std::ranges::all_of(tableau.chosen(), covered)) return {};
  std::vector<std::size_t> blocks = weakest(tableau, SIZE_MAX);
  std::erase_if(blocks, covered);
  blocks.resize(std::min(count, blocks.size()));
  return blocks;
}

/// Estimates can be wrong at a bound, so each exchange is made on `trial` first.
bool swap_once(Tableau& tableau, Tableau& trial) {
  const double tolerance = tableau.tolerance();
  if (tableau.objective() <= tolerance) return false;
  const double target = tableau.objective() - tolerance;
  const auto succeeds = [&](std::size_t block) {
    trial.add(block);
    if (!(trial.objective() < tableau.objective() - std::max(tolerance, trial.tolerance()))) return false;
    std::swap(tableau, trial);
    return true;
  };
  std::vector<Swap> swaps = simple_swaps(tableau, tolerance);
  for (int attempt = 0; attempt < 4 && !swaps.empty(); ++attempt) {
    const Swap swap = take_best(swaps, tolerance);

    trial = tableau;
    trial.remove(swap.out);
    if (succeeds(swap.in)) return true;
  }
  const std::size_t size = tableau.model().size();
  for (const std::size_t block : hard_blocks(tableau, size > 600 ? 1 : size > 200 ? 3 : 12)) {
    trial = tableau;
    trial.remove(block);
    const Tableau::Offer offer = trial.best_addition(block);
    if (offer.block != 0 && trial.objective() - offer.gain < target && succeeds(offer.block)) return true;
  }
  return false;
}

void replace_at_random(Tableau& tableau, Random& random) {
  const std::size_t others = tableau.model().blocks() - 1 - tableau.chosen().size();
  const std::size_t size = tableau.chosen().size();
  const std::size_t count =
      std::min({2 + random.below(std::clamp<std::size_t>(size / 2, 1, 12)), size, others});
  std::vector<std::size_t> newcomers;
  while (newcomers.size() < count) {
    const std::size_t block = 1 + random.below(tableau.model().blocks() - 1);
    if (std::ranges::count(tableau.chosen(), block) + std::ranges::count(newcomers, block) == 0) {
      newcomers.push_back(block);
    }
  }
  for (std::size_t i = 0; i < count; ++i) tableau.remove(tableau.chosen()[random.below(size - i)]);
  for (const std::size_t block : newcomers) tableau.add(block);
}

}  // namespace

bool Shortlist::offer(const Tableau& tableau) {
  const double objective = tableau.objective();
  const double tolerance = tableau.tolerance();
  const auto place = std::ranges::find_if(
      solutions_, [&](const Solution& solution) { return solution.objective >= objective - tolerance; });
  if (place != solutions_.end() && place->objective <= objective + tolerance) return false;
  const bool is_best = place == solutions_.begin();
  solutions_.insert(place, tableau.solution());
  if (solutions_.size() > capacity_) solutions_.pop_back();
  return is_best;
}

void descend(Tableau& tableau, std::size_t k, std::size_t swaps, Control& control) {
  fill(tableau, k, control);
  if (swaps == 0) return;
  Tableau trial(tableau.model());
  for (; swaps > 0 && !control.stopped_quietly() && swap_once(tableau, trial); --swaps)
    fill(tableau, k, control);
}

void kick(Tableau& best, std::size_t k, std::size_t kicks, Random& random, Shortlist& shortlist,
          Control& control) {
  // With a place to spare, the problem is convex and solved.
  if (best.chosen().size() < k || k + 1 >= best.model().blocks() || best.objective() <= best.tolerance())
    return;
  const std::size_t patience = std::max<std::size_t>(kicks / 8, 4);
  Tableau trial(best.model());
  for (std::size_t returns = 0; kicks > 0 && returns < patience && !control.stopped_quietly(); --kicks) {
    trial = best;
    replace_at_random(trial, random);
    descend(trial, k, 4 * k + 20, control);
    trial.refresh();
    returns = std::abs(trial.change() - best.change()) <= best.tolerance() ? returns + 1 : 0;
    if (shortlist.offer(trial)) std::swap(best, trial);
  }
}

void tidy(Tableau& tableau) {
  const double tolerance = tableau.tolerance();
  // At a perfect fit with many columns, nearly any would serve.
  const bool is_perfect = tableau.objective() <= 1e3 * tolerance;
  Tableau trial(tableau.model());
  for (const std::size_t block : weakest(tableau, SIZE_MAX)) {
    const double cost = tableau.removal_cost(block);
    Tableau::Offer offer;
    if (cost > tolerance) {
      if (is_perfect || !tableau.is_simple(block)) continue;
      offer = tableau.best_replacement(block, cost - tolerance);
      if (offer.block == 0 || offer.block > block) continue;
    }
    trial = tableau;
    trial.remove(block);
    if (offer.block != 0) trial.add(offer.block);
    if (trial.change() <= tableau.change() + tolerance) std::swap(tableau, trial);
  }
}

std::vector<Solution> omissions(const Tableau& tableau, std::size_t count) {
  std::vector<Solution> solutions;
  for (const std::size_t block : weakest(tableau, count)) {
    Tableau trial = tableau;
    trial.remove(block);
    solutions.push_back(trial.solution());
  }
  return solutions;
}

std::vector<Solution> neighbours(const Tableau& tableau, std::size_t count) {
  Shortlist shortlist(count);
  std::vector<Swap> swaps = simple_swaps(tableau, -std::numeric_limits<double>::infinity());
  std::vector<std::size_t> leaving = hard_blocks(tableau, count);
  for (std::size_t i = 0; i < count && !swaps.empty(); ++i)
    leaving.push_back(take_best(swaps, tableau.tolerance()).out);
  for (const std::size_t block : leaving) {
    Tableau trial = tableau;
    trial.remove(block);
    const Tableau::Offer offer = trial.best_addition(block);
    if (offer.block == 0) continue;
    trial.add(offer.block);
    shortlist.offer(trial);
  }
  return shortlist.solutions();
}

}  // namespace foursplit::detail::regression
