#include "regression/certify/branching.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "regression/certify/full_fit.hpp"
#include "regression/certify/ridge_bound.hpp"
#include "regression/policy.hpp"
#include "regression/search/swept_hessian.hpp"

namespace foursplit::detail::regression {
namespace {

/// Below this least eigenvalue the ridge bound says nothing.
constexpr double least_curvature = 1e-5;

class Branching {
 public:
  Branching(const BranchingProblem& problem, const Solution& best)
      : problem_(problem),
        equations_(problem.equations),
        elimination_(equations_),
        keys_(equations_.blocks()) {
    found_.best = best;
  }

  Exploration run(const Subtree& subtree, double work) {
    for (const Index block : subtree.included) elimination_.include(block);
    work_ = work;
    visit(0, subtree.candidates, subtree.bound, nullptr, nullptr);
    return std::move(found_);
  }

 private:
  /// One node on the path. Its children each include the last candidate, which is then excluded.
  struct Node {
    Blocks candidates;
    double bound = 0;
    FullFit fit;
    bool has_fit = false;
    RidgeBound ridge;
    bool follows_ridge =
        false;  ///< Whether the candidates' scores rise, and the children try that bound too.
  };

  std::size_t room() const { return problem_.k - elimination_.included().size(); }
  double cutoff() const { return problem_.cutoff(found_.best.objective); }
  void spend(std::size_t rows, std::size_t columns) { spent_ += static_cast<double>(rows * (columns + 32)); }

  void include(Index block) {
    elimination_.include(block);
    spend((elimination_.included().size() + 4) * equations_.width(block), equations_.size());
  }

  void visit(std::size_t depth, const Blocks& candidates, double bound, const FullFit* fit,
             const RidgeBound* ridge) {
    if (candidates.size() <= room()) return fit_with(candidates, bound);
    if (room() == 1) return try_each(candidates, bound);
    if (nodes_.size() == depth) nodes_.emplace_back();
    Node& node = nodes_[depth];
    node.candidates = candidates;
    node.bound = bound;
    node.has_fit = node.follows_ridge = false;
    if ((depth == 0 || ridge != nullptr) && !apply_ridge_bound(node, ridge)) return;
    if (node.candidates.size() <= room()) return fit_with(node.candidates, node.bound);
    if (!apply_full_fit(node, node.candidates.size() == candidates.size() ? fit : nullptr)) return;
    // The first node has nothing to start from, and its cost should be repaid.
    if (depth == 0) work_ += 4 * spent_;

    for (bool is_first = depth == 0; node.bound < cutoff(); is_first = false) {
      if (node.candidates.size() <= room()) return fit_with(node.candidates, node.bound);
      if (spent_ > work_ && !is_first)
        return found_.left.push_back({elimination_.included(), node.candidates, node.bound});
      const Index block = node.candidates.back();
      node.candidates.pop_back();
      include(block);
      visit(depth + 1, node.candidates, node.bound, node.has_fit ? &node.fit : nullptr,
            node.follows_ridge ? &node.ridge : nullptr);
      elimination_.take_back();
      exclude(node, block);
    }
  }

  /// Raises the node's bound, now that this block has left the end of its candidates.
  void exclude(Node& node, Index block) {
    if (node.has_fit) {
      node.fit.exclude_last(equations_.width(block));
      node.bound = std::max(node.bound, node.fit.value());
      spend(node.candidates.size() * equations_.width(block), node.candidates.size() / 2);
    }
    if (node.follows_ridge) {
      double value = node.ridge.base;
      for (const Index other : std::span(node.candidates).last(room())) value -= node.ridge.scores[other];
      node.bound = std::max(node.bound, value);
    }
  }

  /// Drops the candidates that the bound rules out, and sorts the rest. False if it rules out the node.
  bool apply_ridge_bound(Node& node, const RidgeBound* parent) {
    if (!(equations_.curvature.lower > least_curvature) || room() <= 2 ||
        equations_.width(node.candidates) <= policy::many_candidates) {
      return true;
    }
    node.ridge = find_ridge_bound(equations_, elimination_, node.candidates, room(),
                                  parent != nullptr ? parent->point : std::span<const double>(), cutoff());
    spend(node.ridge.steps * (100 + 5 * problem_.k), equations_.size());
    node.bound = std::max(node.bound, node.ridge.value);
    if (node.bound >= cutoff()) return false;
    const Vector& scores = node.ridge.scores;
    std::ranges::stable_sort(node.candidates, {}, [&](Index block) { return scores[block]; });
    const double with_a_vacancy = node.ridge.value + scores[node.candidates.end()[-std::ptrdiff_t(room())]];
    std::erase_if(node.candidates, [&](Index block) { return with_a_vacancy - scores[block] >= cutoff(); });
    node.follows_ridge = true;
    return true;
  }

  /// Gives the node a full fit if it can afford one, and then puts last the candidates that are dearest to
  /// lose, unless the ridge bound is the better one. False if it rules out the node.
  bool apply_full_fit(Node& node, const FullFit* parent) {
    const std::size_t width = equations_.width(node.candidates);
    const bool is_cheap = room() > 2 || width <= policy::many_candidates;
    if (parent == nullptr) {
      const double affordable = std::min(
          policy::largest_inverse, std::sqrt(2 * policy::inverse_numbers / static_cast<double>(problem_.k)));
      if (!is_cheap || static_cast<double>(width) > affordable || width >= equations_.largest_rank)
        return true;
      spend(width * width / 4, width);
      if (const auto dependent = fresh_.compute(equations_, elimination_, node.candidates)) {
        // Most children then lack it, and have a fit of their own.
        if (!node.follows_ridge) std::swap(node.candidates[*dependent], node.candidates.back());
        return true;
      }
      parent = &fresh_;
    }
    for (const Index block : node.candidates) keys_[block] = parent->removal_cost(equations_, block);
    spend(width, 16);
    order_ = node.candidates;
    std::ranges::sort(order_,
                      [&](Index a, Index b) { return keys_[a] != keys_[b] ? keys_[a] < keys_[b] : a > b; });
    // Of the room() + 1 dearest, one must go.
    const double value = parent->value() + keys_[order_[order_.size() - room() - 1]];
    node.bound = std::max(node.bound, value);
    if (node.bound >= cutoff()) return false;
    node.follows_ridge = node.follows_ridge && node.ridge.value > value;
    if (!node.follows_ridge) std::swap(node.candidates, order_);
    node.has_fit = is_cheap;
    if (node.has_fit) node.fit.assign(equations_, *parent, node.candidates);
    spend(width, width);
    return true;
  }

  /// With room for one more.
  void try_each(const Blocks& candidates, double bound) {
    spend(4, candidates.size());
    for (const Index block : candidates) {
      if (equations_.width(block) > 1 || elimination_.value_with(equations_.starts[block]) < cutoff())
        fit_with({&block, 1}, bound);
    }
  }

  /// Tries the subset of the included blocks and these.
  void fit_with(std::span<const Index> blocks, double bound) {
    for (const Index block : blocks) include(block);
    bound = std::max(bound, elimination_.value());
    if (bound < cutoff()) fit_exactly(bound);
    for (std::size_t i = 0; i < blocks.size(); ++i) elimination_.take_back();
  }

  /// With the ℓ1 penalty and the bounds, as the search fits a subset.
  void fit_exactly(double bound) {
    Groups groups;
    for (const Index block : elimination_.included()) groups.push_back(equations_.groups[block - 1]);
    std::ranges::sort(groups);
    const Quadratic& whole = problem_.model;
    Quadratic part = whole.restricted(groups);
    part.loss = whole.loss;
    for (std::size_t block = 0; block < part.blocks(); ++block) {
      const std::size_t source =
          block == 0 ? 0
                     : std::ranges::lower_bound(whole.groups, groups[block - 1]) - whole.groups.begin() + 1;
      for (std::size_t j = whole.starts[source]; j < whole.starts[source + 1]; ++j) {
        part.centre.push_back(whole.centre[j]);
        part.slope.push_back(whole.slope[j]);
      }
    }
    spend(4 * part.size() * part.size() + 256, part.size());
    const SweptHessian fitted(part, problem_.penalty, part.centre, true);
    if (fitted.objective() < cutoff()) found_.best = fitted.solution();
    if (bound < cutoff() && !is_resolved(part, fitted.x()))
      found_.unresolved = std::min(found_.unresolved, bound);
  }

  /// Whether the fit has left no variable out for depending on others, if it could have gained.
  bool is_resolved(const Quadratic& part, const Vector& x) const {
    Vector slopes;
    part.slope_at(x, problem_.penalty, slopes);
    for (std::size_t j = part.intercepts; j < x.size(); ++j) {
      if (x[j] != 0) continue;
      const double steepness =
          std::max(part.upper[j] > 0 ? slopes[j] : 0, part.lower[j] < 0 ? -slopes[j] : 0) -
          problem_.penalty.l1;
      if (steepness > 1e-9 * std::sqrt(part.row(j)[j] * equations_.loss)) return false;
    }
    return true;
  }

  const BranchingProblem& problem_;
  const NormalEquations& equations_;
  Elimination elimination_;
  std::deque<Node> nodes_;  ///< By depth. They stay in place, and keep their memory.
  FullFit fresh_;
  Vector keys_;
  Blocks order_;
  double work_ = 0;
  double spent_ = 0;
  Exploration found_;
};

}  // namespace

Exploration explore(const BranchingProblem& problem, const Subtree& subtree, const Solution& best,
                    double work) {
  return Branching(problem, best).run(subtree, work);
}

}  // namespace foursplit::detail::regression
