#include "regression/search/subset.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "regression/data/elementary.hpp"

namespace foursplit::detail::regression {
namespace {

/// Even after a request to stop, this many blocks are filled: it takes milliseconds, and gives a model.
constexpr std::size_t quick_size = 256;

/// The `count` chosen blocks that cost least to lose, cheapest first.
std::vector<std::size_t> weakest(const SweptHessian& swept, std::size_t count) {
  std::vector<std::pair<double, std::size_t>> costs;
  for (const std::size_t block : swept.chosen()) costs.emplace_back(coarse(swept.removal_cost(block)), block);
  // Of equals the highest goes first.
  std::ranges::sort(
      costs, [](auto a, auto b) { return a.first != b.first ? a.first < b.first : a.second > b.second; });
  std::vector<std::size_t> blocks;
  for (std::size_t i = 0; i < std::min(count, costs.size()); ++i) blocks.push_back(costs[i].second);
  return blocks;
}

void fill(SweptHessian& swept, std::size_t k, AgreedStop& stop) {
  swept.release_empty();
  while (swept.chosen().size() > k) swept.remove(weakest(swept, 1).front());
  while (swept.chosen().size() < k) {
    if (swept.chosen().size() >= quick_size && stop.stopped_quietly()) return;
    const SweptHessian::Offer offer = swept.best_addition();
    const double before = swept.change();
    if (!(std::min(offer.gain, swept.objective()) > swept.tolerance())) return;
    swept.add(offer.block);
    swept.release_empty();
    if (!(swept.change() < before)) return;
  }
}

struct Swap {
  std::size_t out = 0;
  std::size_t in = 0;
  double gain = 0;
};

/// For each simple block, its best replacement, if the exchange gains that much.
std::vector<Swap> simple_swaps(const SweptHessian& swept, double least_gain) {
  std::vector<Swap> swaps;
  for (const std::size_t block : swept.chosen()) {
    if (!swept.is_simple(block)) continue;
    const double cost = swept.removal_cost(block);
    const SweptHessian::Offer offer = swept.best_replacement(block, cost + least_gain);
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
std::vector<std::size_t> hard_blocks(const SweptHessian& swept, std::size_t count) {
  const Quadratic& model = swept.model();
  const bool has_wide_blocks = model.size() - model.width(0) > model.blocks() - 1;
  const auto covered = [&](std::size_t block) { return !has_wide_blocks && swept.is_simple(block); };
  if (std::ranges::all_of(swept.chosen(), covered)) return {};
  std::vector<std::size_t> blocks = weakest(swept, SIZE_MAX);
  std::erase_if(blocks, covered);
  blocks.resize(std::min(count, blocks.size()));
  return blocks;
}

/// Estimates can be wrong at a bound, so each exchange is made on `trial` first.
bool swap_once(SweptHessian& swept, SweptHessian& trial) {
  const double tolerance = swept.tolerance();
  if (swept.objective() <= tolerance) return false;
  const double target = swept.objective() - tolerance;
  const auto succeeds = [&](std::size_t block) {
    trial.add(block);
    if (!(trial.objective() < swept.objective() - std::max(tolerance, trial.tolerance()))) return false;
    std::swap(swept, trial);
    return true;
  };
  std::vector<Swap> swaps = simple_swaps(swept, tolerance);
  for (int attempt = 0; attempt < 4 && !swaps.empty(); ++attempt) {
    const Swap swap = take_best(swaps, tolerance);

    trial = swept;
    trial.remove(swap.out);
    if (succeeds(swap.in)) return true;
  }
  const std::size_t size = swept.model().size();
  for (const std::size_t block : hard_blocks(swept, size > 600 ? 1 : size > 200 ? 3 : 12)) {
    trial = swept;
    trial.remove(block);
    const SweptHessian::Offer offer = trial.best_addition(block);
    if (offer.block != 0 && trial.objective() - offer.gain < target && succeeds(offer.block)) return true;
  }
  return false;
}

void replace_at_random(SweptHessian& swept, Random& random) {
  const std::size_t others = swept.model().blocks() - 1 - swept.chosen().size();
  const std::size_t size = swept.chosen().size();
  const std::size_t count =
      std::min({2 + random.below(std::clamp<std::size_t>(size / 2, 1, 12)), size, others});
  std::vector<std::size_t> newcomers;
  while (newcomers.size() < count) {
    const std::size_t block = 1 + random.below(swept.model().blocks() - 1);
    if (std::ranges::count(swept.chosen(), block) + std::ranges::count(newcomers, block) == 0) {
      newcomers.push_back(block);
    }
  }
  for (std::size_t i = 0; i < count; ++i) swept.remove(swept.chosen()[random.below(size - i)]);
  for (const std::size_t block : newcomers) swept.add(block);
}

}  // namespace

bool Shortlist::offer(const SweptHessian& swept) {
  const double objective = swept.objective();
  const double tolerance = swept.tolerance();
  const auto place = std::ranges::find_if(
      solutions_, [&](const Solution& solution) { return solution.objective >= objective - tolerance; });
  if (place != solutions_.end() && place->objective <= objective + tolerance) return false;
  const bool is_best = place == solutions_.begin();
  solutions_.insert(place, swept.solution());
  if (solutions_.size() > capacity_) solutions_.pop_back();
  return is_best;
}

void descend(SweptHessian& swept, std::size_t k, std::size_t swaps, AgreedStop& stop) {
  fill(swept, k, stop);
  if (swaps == 0) return;
  SweptHessian trial(swept.model());
  for (; swaps > 0 && !stop.stopped_quietly() && swap_once(swept, trial); --swaps) fill(swept, k, stop);
}

void perturb(SweptHessian& best, std::size_t k, std::size_t perturbations, Random& random,
             Shortlist& shortlist, AgreedStop& stop) {
  // With a place to spare, the problem is convex and solved.
  if (best.chosen().size() < k || k + 1 >= best.model().blocks() || best.objective() <= best.tolerance())
    return;
  const std::size_t patience = std::max<std::size_t>(perturbations / 8, 4);
  SweptHessian trial(best.model());
  for (std::size_t returns = 0; perturbations > 0 && returns < patience && !stop.stopped_quietly();
       --perturbations) {
    trial = best;
    replace_at_random(trial, random);
    descend(trial, k, 4 * k + 20, stop);
    trial.refresh();
    returns = std::abs(trial.change() - best.change()) <= best.tolerance() ? returns + 1 : 0;
    if (shortlist.offer(trial)) std::swap(best, trial);
  }
}

void tidy(SweptHessian& swept) {
  const double tolerance = swept.tolerance();
  // At a perfect fit with many columns, nearly any would serve.
  const bool is_perfect = swept.objective() <= 1e3 * tolerance;
  SweptHessian trial(swept.model());
  for (const std::size_t block : weakest(swept, SIZE_MAX)) {
    const double cost = swept.removal_cost(block);
    SweptHessian::Offer offer;
    if (cost > tolerance) {
      if (is_perfect || !swept.is_simple(block)) continue;
      offer = swept.best_replacement(block, cost - tolerance);
      if (offer.block == 0 || offer.block > block) continue;
    }
    trial = swept;
    trial.remove(block);
    if (offer.block != 0) trial.add(offer.block);
    if (trial.change() <= swept.change() + tolerance) std::swap(swept, trial);
  }
}

std::vector<Solution> omissions(const SweptHessian& swept, std::size_t count) {
  std::vector<Solution> solutions;
  for (const std::size_t block : weakest(swept, count)) {
    SweptHessian trial = swept;
    trial.remove(block);
    solutions.push_back(trial.solution());
  }
  return solutions;
}

std::vector<Solution> neighbours(const SweptHessian& swept, std::size_t count) {
  Shortlist shortlist(count);
  std::vector<Swap> swaps = simple_swaps(swept, -std::numeric_limits<double>::infinity());
  std::vector<std::size_t> leaving = hard_blocks(swept, count);
  for (std::size_t i = 0; i < count && !swaps.empty(); ++i)
    leaving.push_back(take_best(swaps, swept.tolerance()).out);
  for (const std::size_t block : leaving) {
    SweptHessian trial = swept;
    trial.remove(block);
    const SweptHessian::Offer offer = trial.best_addition(block);
    if (offer.block == 0) continue;
    trial.add(offer.block);
    shortlist.offer(trial);
  }
  return shortlist.solutions();
}

}  // namespace foursplit::detail::regression
