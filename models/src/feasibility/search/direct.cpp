#include <algorithm>
#include <cmath>

#include "core/random.hpp"
#include "feasibility/search/finder.hpp"
#include "feasibility/system/consensus.hpp"
#include "solver/dense_solver.hpp"

namespace foursplit::detail::feasibility {
namespace {

/// All required affine sets as one.
class Merged final : public sets::ProjectorOf<Merged, Geometry::affine> {
 public:
  explicit Merged(const System& system)
      : consensus_(system.members, system.fixed_and_tied, Vector(system.size, 1.0),
                   sets::LinearRows(system.size)) {}

  void project(In point, Out nearest) override {
    std::ranges::copy(point, nearest.begin());
    consensus_.project(nearest);
  }
  double cost(std::size_t /*size*/) const override { return consensus_.cost(); }

 private:
  Consensus consensus_;
};

/// ½d²_A + indicator of B + ½d²_C + Σ ½d²_D, with A and C convex, each distance times its set's weight.
class DistanceSum final : public DenseProblem {
 public:
  DistanceSum(const System& system, bool with_soft_sets)
      : verifier_(system.verifier), checks_(!with_soft_sets) {
    if (std::ranges::any_of(system.members, &Member::is_required_affine)) d_.push_back({{Merged(system)}});
    for (const Member& member : system.members) {
      if (member.weight ? with_soft_sets : !member.is_required_affine()) d_.push_back(member);
    }
    // B holds exactly, so it is the most exacting of the required sets.
    const auto exactness = [](const Member& member) {
      return member.weight ? -1 : static_cast<int>(member.geometry());
    };
    const auto hardest = std::ranges::max_element(d_, {}, exactness);
    if (hardest != d_.end() && !hardest->weight) b_ = take(hardest);
    const auto is_convex = [](const Member& member) { return sets::is_convex(member.geometry()); };
    a_ = take(std::ranges::find_if(d_, is_convex));
    c_ = take(std::ranges::find_if(d_, is_convex));
  }

  double cost(std::size_t size) const {
    double total = 500 + 20 * static_cast<double>(size);
    for (const auto* slot : {&a_, &b_, &c_})
      total += *slot ? 3 * (*slot)->projector->cost((*slot)->size(size)) : 0;
    for (const Member& member : d_) total += 2 * member.projector->cost(member.size(size));
    return total;
  }

  Structure structure() const override {
    double weight_d = 0;
    for (const Member& member : d_) weight_d += weight(member);
    return {.has_f = a_.has_value(),
            .has_g = b_.has_value(),
            .has_h = c_.has_value(),
            .has_p = !d_.empty(),
            .convex = d_.empty() && (!b_ || sets::is_convex(b_->geometry())),
            .constants = {.lipschitz_f = a_ ? weight(*a_) : 0,
                          .lipschitz_h = c_ ? weight(*c_) : 0,
                          .weak_concavity_p = weight_d}};
  }

  void prox_f(In z, double alpha, Out x) override {
    gradient_f(z, x);
    combine(x, 1, z, -1 / (1 / alpha + weight(*a_)), x);
  }
  void gradient_f(In x, Out gradient) override { value_f_ = differentiate({&*a_, 1}, x, gradient); }
  double value_f(In /*x*/, In /*gradient*/) override { return value_f_; }

  void prox_g(In u, double /*gamma*/, Out y) override {
    std::ranges::copy(u, y.begin());
    project(*b_, u);
    b_->write(nearest_, y);
  }

  void gradient_h(In x, Out gradient) override { value_h_ = differentiate({&*c_, 1}, x, gradient); }
  double value_h(In /*x*/, In /*gradient*/) override { return value_h_; }
  void subgradient_p(In y, Out subgradient) override { value_p_ = differentiate(d_, y, subgradient); }
  double value_p(In /*y*/, In /*subgradient*/) override { return value_p_; }

  bool accepts(In y) override {
    if (!checks_ || ++steps_ % 10 != 0) return false;
    candidate_.point.assign(y.begin(), y.end());
    verifier_.assess(candidate_);
    return candidate_.feasible;
  }

 private:
  static double weight(const Member& member) { return member.weight.value_or(1); }

  std::optional<Member> take(std::vector<Member>::iterator place) {
    if (place == d_.end()) return std::nullopt;
    Member member = std::move(*place);
    d_.erase(place);
    return member;
  }

  In project(Member& member, In point) {
    const In part = member.part_of(point, part_);
    nearest_.resize(part.size());
    member.projector->project(part, nearest_);
    return part;
  }

  /// Returns Σ weight/2 · d², and writes its gradient.
  double differentiate(std::span<Member> members, In point, Out gradient) {
    std::ranges::fill(gradient, 0.0);
    double value = 0;
    for (Member& member : members) {
      const In part = project(member, point);
      for (std::size_t i = 0; i < part.size(); ++i)
        gradient[member.entry(i)] += weight(member) * (part[i] - nearest_[i]);
      value += weight(member) * squared_distance(part, nearest_) / 2;
    }
    return value;
  }

  std::optional<Member> a_, b_, c_;
  std::vector<Member> d_;
  Verifier verifier_;
  bool checks_;
  std::int64_t steps_ = 0;
  double value_f_ = 0, value_h_ = 0, value_p_ = 0;
  Vector part_, nearest_;
  Candidate candidate_;
};

class DirectFinder final : public Finder {
 public:
  explicit DirectFinder(System system) : system_(std::move(system)), required_(system_, false) {
    if (system_.has_soft_sets) all_.emplace(system_, true);
  }

  std::int64_t default_budget() const override {
    return budget_for((all_ ? *all_ : required_).cost(system_.size));
  }

  Candidate find(const Request& request, Monitor& monitor) const override {
    const In near = request.objective.near;
    const std::int64_t budget = request.budget;
    Candidate candidate{.point = start(near, monitor.options().seed)};
    Verifier verifier = system_.verifier;
    verifier.aim_at(request.objective);
    SolveSettings settings = settings_from(monitor.options());
    settings.tolerance = 1e-3 * std::min(verifier.tolerance(), default_tolerance);
    settings.max_iterations = budget;
    DenseSolver solver;
    if (all_) {
      // Soft sets pull the point off the required ones, so a second run without them brings it back.
      DistanceSum problem = *all_;
      SolveSettings first = settings;
      first.max_iterations = budget - budget / 2;
      settings.max_iterations -= solver.solve(problem, candidate.point, first, monitor).iterations;
    }
    DistanceSum problem = required_;
    const Structure structure = problem.structure();
    if (structure.has_f || structure.has_g) solver.solve(problem, candidate.point, settings, monitor);
    verifier.assess(candidate);
    verifier.complete(candidate);
    return candidate;
  }

 private:
  Vector start(In near, std::int64_t seed) const {
    Vector point(system_.size);
    Random random(seed);
    for (std::size_t i = 0; i < point.size(); ++i) {
      point[i] = near.empty() ? random.normal() / std::sqrt(point.size()) : std::isnan(near[i]) ? 0 : near[i];
    }
    return point;
  }

  System system_;
  DistanceSum required_;
  std::optional<DistanceSum> all_;
};

}  // namespace

std::unique_ptr<Finder> make_direct_finder(System system) {
  return std::make_unique<DirectFinder>(std::move(system));
}

}  // namespace foursplit::detail::feasibility
