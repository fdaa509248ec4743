#include "regression/selection/ebic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "regression/search/search.hpp"
#include "regression/search/shared_gram.hpp"
#include "regression/search/subset.hpp"
#include "regression/selection/path.hpp"

namespace foursplit::detail::regression {
namespace {

class Scorer {
 public:
  Scorer(Problem& problem, const Penalty& penalty, AgreedStop& stop)
      : problem_(problem), penalty_(penalty), stop_(stop), checkpoints_{{0, problem.base()}} {}

  /// Grows a model until the criterion has long stopped falling.
  void from_below(std::size_t limit) {
    for (std::size_t size = 0; size < std::min(limit, scan_.k * 3 / 2 + 20) && !stop_.stopped();) {
      const std::size_t next = next_path_size(problem_, size, limit);
      stop_.monitor().progress(fmt::format("scoring up to {} features", next),
                               std::numeric_limits<double>::quiet_NaN());
      advance(size, next);
      size = next;
    }
    // Halves the gaps that the strides left on either side of the best.
    while (!scan_.scores.empty() && !stop_.stopped()) {
      const std::size_t k = scan_.k;
      const auto best = scan_.scores.find(k);
      const std::size_t below = best == scan_.scores.begin() ? 0 : std::prev(best)->first;
      const std::size_t above = std::next(best) == scan_.scores.end() ? k : std::next(best)->first;
      if (std::max(k - below, above - k) <= 1 + k / 32) break;
      const auto [from, to] = k - below > above - k ? std::pair(below, k) : std::pair(k, above);
      advance(from, (from + to) / 2);
    }
  }

  /// With very few rows, growing a model misses subsets that the full search finds. This searches for as
  /// many groups as the rows could reveal, and prunes them.
  void from_above(std::size_t limit) {
    constexpr std::size_t affordable = 64;
    const double rows = problem_.design().samples();
    const auto groups = static_cast<double>(problem_.design().usable_groups().size());
    if (!problem_.is_quadratic() || groups < rows || stop_.stopped()) return;
    // About 1.2 k log(p/k) rows are the fewest that reveal k features.
    double size = 1;
    while (size < rows / 4 && 1.2 * size * std::log(groups / size) < rows) ++size;
    const std::size_t top = std::min(static_cast<std::size_t>(size), limit);
    if (top > affordable || shares_gram(problem_, top, penalty_)) return;

    const Solution start = rough_subset(problem_, top, penalty_, stop_);
    const Quadratic model = problem_.quadratic(start, start.groups);
    SweptHessian swept(model, penalty_, model.expand(start));
    for (std::size_t k = start.groups.size(); k > 0; --k) {
      descend(swept, k, 2, stop_);
      record(k, swept.solution());
    }
  }

  const EbicScan& scan() const { return scan_; }

 private:
  void advance(std::size_t from, std::size_t to) {
    const std::vector<Solution> solutions =
        grow_path(problem_, checkpoints_.at(from), penalty_, from, to, stop_);
    for (std::size_t i = 0; i < solutions.size(); ++i) record(to + 1 - solutions.size() + i, solutions[i]);
    checkpoints_[to] = solutions.back();
  }

  /// Of equals the smallest is best.
  void record(std::size_t k, const Solution& solution) {
    const double score = ebic(problem_, solution);
    const double margin = k < scan_.k ? -1e-6 : 1e-6;
    const bool is_best = scan_.scores.empty() || score < scan_.scores.at(scan_.k) - margin;
    double& known = scan_.scores.try_emplace(k, score).first->second;
    known = std::min(known, score);
    if (is_best) scan_.k = k;
  }

  Problem& problem_;
  const Penalty& penalty_;
  AgreedStop& stop_;
  std::map<std::size_t, Solution> checkpoints_;
  EbicScan scan_;
};

}  // namespace

double ebic(const Problem& problem, const Solution& solution) {
  // Weights are relative, so that their unit changes nothing.
  const double rows = problem.design().samples();
  const double deviance = 2 * std::max(solution.loss, 1e-13 * problem.base().loss) / problem.total_weight();
  const double misfit = problem.loss()->misfit(deviance);

  const std::size_t outputs = problem.layout().outputs();
  const auto nonzeros = static_cast<double>(std::ranges::count_if(std::span(solution.values).subspan(outputs),
                                                                  [](double value) { return value != 0; }));
  const double parameters = problem.data().input.classes > 2 ? nonzeros * (outputs - 1) / outputs : nonzeros;
  // 2γ log p, with γ rising from 0 at p = √n to 1 at p = n.
  const double log_groups = std::log(std::max<double>(problem.design().usable_groups().size(), 1));
  const double search_cost = 2 * std::clamp(2 * log_groups - std::log(rows), 0.0, log_groups);
  return rows * misfit + parameters * std::log(rows) +
         search_cost * static_cast<double>(solution.groups.size());
}

EbicScan scan_ebic(Problem& problem, const Penalty& penalty, std::size_t max_k, AgreedStop& stop) {
  // Near as many features as rows, the fit is perfect and the criterion meaningless.
  const auto limit =
      std::clamp<std::size_t>(static_cast<std::size_t>(problem.design().samples()) / 3, 1, max_k);
  Scorer scorer(problem, penalty, stop);
  scorer.from_below(limit);
  scorer.from_above(limit);
  return scorer.scan();
}

}  // namespace foursplit::detail::regression
