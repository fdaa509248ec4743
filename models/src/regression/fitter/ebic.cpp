#include "regression/fitter/ebic.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "regression/fitter/climb.hpp"
#include "regression/fitter/search.hpp"
#include "regression/fitter/subset.hpp"

namespace foursplit::detail::regression {
namespace {

class Scorer {
 public:
  Scorer(Problem& problem, const Penalty& penalty, Control& control)
      : problem_(problem), penalty_(penalty), control_(control), camps_{{0, problem.base()}} {}

  /// Grows a model until the criterion has long stopped falling.
  void from_below(std::size_t limit) {
    for (std::size_t size = 0; size < std::min(limit, evidence_.k * 3 / 2 + 20) && !control_.stopped();) {
      const std::size_t next = leg_end(problem_, size, limit);
      control_.monitor().progress(fmt::format("scoring up to {} features", next),
                                  std::numeric_limits<double>::quiet_NaN());
      advance(size, next);
      size = next;
    }
    // Halves the gaps that the legs left on either side of the best.
    while (!evidence_.scores.empty() && !control_.stopped()) {
      const std::size_t k = evidence_.k;
      const auto best = evidence_.scores.find(k);
      const std::size_t below = best == evidence_.scores.begin() ? 0 : std::prev(best)->first;
      const std::size_t above = std::next(best) == evidence_.scores.end() ? k : std::next(best)->first;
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
    if (!problem_.is_quadratic() || groups < rows || control_.stopped()) return;
    // About 1.2 k log(p/k) rows are the fewest that reveal k features.
    double size = 1;
    while (size < rows / 4 && 1.2 * size * std::log(groups / size) < rows) ++size;
    const std::size_t top = std::min(static_cast<std::size_t>(size), limit);
    if (top > affordable) return;

    const Solution start = rough_subset(problem_, top, penalty_, control_);
    const Quadratic model = problem_.quadratic(start, start.groups);
    Tableau tableau(model, penalty_, model.expand(start));
    for (std::size_t k = start.groups.size(); k > 0; --k) {
      descend(tableau, k, 2, control_);
      record(k, tableau.solution());
    }
  }

  const Evidence& evidence() const { return evidence_; }

 private:
  void advance(std::size_t from, std::size_t to) {
    const Climber climber{penalty_, camps_.at(from)};
    const std::vector<Solution> solutions = climb(problem_, {&climber, 1}, from, to, control_).front();
    for (std::size_t i = 0; i < solutions.size(); ++i) record(to + 1 - solutions.size() + i, solutions[i]);
    camps_[to] = solutions.back();
  }

  /// Of equals the smallest is best.
  void record(std::size_t k, const Solution& solution) {
    const double score = ebic(problem_, solution);
    const double margin = k < evidence_.k ? -1e-6 : 1e-6;
    const bool is_best = evidence_.scores.empty() || score < evidence_.scores.at(evidence_.k) - margin;
    double& known = evidence_.scores.try_emplace(k, score).first->second;
    known = std::min(known, score);
    if (!is_best) return;
    evidence_.k = k;
    evidence_.loss = solution.loss;
    evidence_.beats_no_features = score < ebic(problem_, problem_.base());
  }

  Problem& problem_;
  const Penalty& penalty_;
  Control& control_;
  std::map<std::size_t, Solution> camps_;
  Evidence evidence_;
};

}  // namespace

double ebic(const Problem& problem, const Solution& solution) {
  // Weights above 1 count as repeated rows; smaller ones only as relative.
  const double rows = std::max(problem.total_weight(), problem.design().samples());
  const double deviance = 2 * std::max(solution.loss, 1e-13 * problem.base().loss) / problem.total_weight();
  const Response& response = *problem.response();
  double misfit = deviance;
  if (response.loss() == Loss::squared)
    misfit = std::log(std::max(deviance, std::numeric_limits<double>::min()));
  // δ tells the noise's scale, which outliers would hide from the loss.
  if (response.loss() == Loss::huber) misfit /= std::pow(response.huber_delta() / deviations_per_delta, 2);

  const std::size_t outputs = problem.layout().outputs();
  const auto nonzeros = static_cast<double>(std::ranges::count_if(std::span(solution.values).subspan(outputs),
                                                                  [](double value) { return value != 0; }));
  const double parameters = outputs == 1 ? nonzeros : nonzeros * (outputs - 1) / outputs;
  // 2γ log p, with γ rising from 0 at p = √n to 1 at p = n.
  const double log_groups = std::log(std::max<double>(problem.design().usable_groups().size(), 1));
  const double search_cost = 2 * std::clamp(2 * log_groups - std::log(rows), 0.0, log_groups);
  return rows * misfit + parameters * std::log(rows) +
         search_cost * static_cast<double>(solution.groups.size());
}

Evidence weigh_evidence(Problem& problem, const Penalty& penalty, std::size_t max_k, Control& control) {
  // Near as many features as rows, the fit is perfect and the criterion meaningless.
  const auto limit =
      std::clamp<std::size_t>(static_cast<std::size_t>(problem.design().samples()) / 3, 1, max_k);
  Scorer scorer(problem, penalty, control);
  scorer.from_below(limit);
  scorer.from_above(limit);
  return scorer.evidence();
}

}  // namespace foursplit::detail::regression
