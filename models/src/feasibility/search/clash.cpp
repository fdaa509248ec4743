#include "feasibility/search/clash.hpp"

#include <algorithm>

#include "core/function_ref.hpp"
#include "feasibility/exact/refit.hpp"
#include "feasibility/search/attempt.hpp"
#include "feasibility/search/finder.hpp"
#include "sets/types/linear.hpp"

namespace foursplit::detail::feasibility {
namespace {

using Meeting = Attempt::Meeting;

/// Decides whether groups of sets meet, within one allowance of work for them all.
class Prover {
 public:
  Prover(std::size_t size, double tolerance, const Monitor& monitor)
      : size_(size), tolerance_(tolerance), monitor_(monitor) {}

  /// A nonconvex set counts as its hull.
  Meeting decide(std::span<const Member> members) {
    if (members.empty()) return Meeting::meet;
    if (work_ > policy::clash_work || monitor_.stop_reason()) return Meeting::undecided;
    Program program(members, size_);
    program.add_counting_rows();
    work_ += static_cast<double>(100 * (size_ + members.size() + program.rows.rows.values.size()));
    const std::vector<Bounds> hull = program.hull();
    if (std::ranges::any_of(hull, [](Bounds range) { return range.lower > range.upper; }))
      return Meeting::apart;
    const auto by_steps = [&](std::int64_t most_steps) {
      return split(System(program.relaxation(members), size_, tolerance_), most_steps);
    };
    Meeting meeting = Meeting::undecided;
    if (size_ > policy::most_entries_proved_at_once) {
      meeting = by_steps(policy::brief_proof_steps);
      if (!std::ranges::all_of(members, sets::is_convex, &Member::geometry)) return meeting;
    }
    if (meeting == Meeting::undecided && program.is_polyhedral() && Refit::is_affordable(program, {}, size_))
      meeting = by_active_set(program, hull);
    return meeting == Meeting::undecided ? by_steps(policy::most_proof_steps) : meeting;
  }

  /// Drops all the items that the clash can do without: first by halves, and in the end one by one.
  template <class Item>
  void shrink(std::vector<Item>& items,
              FunctionRef<std::vector<Member>(const std::vector<Item>&)> members_of) {
    for (std::size_t length = items.size(); length > 1;) {
      length = (std::min(length, items.size()) + 1) / 2;
      for (std::size_t begin = 0; begin < items.size();) {
        std::vector<Item> rest = items;
        rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(begin),
                   rest.begin() + static_cast<std::ptrdiff_t>(std::min(begin + length, rest.size())));
        const Meeting meeting = decide(members_of(rest));
        if (meeting == Meeting::apart) {
          items = std::move(rest);
          continue;
        }
        const bool must_end = work_ > policy::clash_work || monitor_.stop_reason();
        if (must_end || (length == 1 && meeting == Meeting::undecided)) is_smallest_ = false;
        if (must_end) return;
        begin += length;
      }
    }
  }

  bool is_smallest() const { return is_smallest_; }

 private:
  Meeting by_active_set(Program program, std::span<const Bounds> hull) {
    // Rows that disagree by far less than the tolerance, as rounded data do, are no clash.
    for (double& side : program.rows.lower) side -= tolerance_ / 10;
    for (double& side : program.rows.rows.rhs) side += tolerance_ / 10;
    Vector point(size_, 0.0);
    Refit refit(program, {{}, Vector(size_, 1.0), point}, 1);
    const Refit::Outcome outcome = refit.solve(hull, point, {});
    work_ += refit.work();
    if (outcome == Refit::Outcome::undecided) return Meeting::undecided;
    return outcome == Refit::Outcome::solved ? Meeting::meet : Meeting::apart;
  }

  Meeting split(const System& system, std::int64_t most_steps) {
    const ProductSpace space(system.members, system.fixed_and_tied);
    if (system.fixed_and_tied->contradict() || space.conflict() > tolerance_) return Meeting::apart;
    Meeting meeting = Meeting::undecided;
    Monitor branch = monitor_.branch();
    const RestartPlan plan{.budget = std::min(budget_for(space.cost()) / policy::reserve_divisor, most_steps),
                           .most_attempts = 1};
    run_restarts(plan, branch, [&](std::size_t, Allowance& allowance) {
      Attempt attempt(space, system.verifier, allowance);
      meeting = attempt.decide_meeting();
      return Candidate();
    });
    work_ += static_cast<double>(branch.iterations()) * space.cost();
    return meeting;
  }

  std::size_t size_;
  double tolerance_;
  const Monitor& monitor_;
  double work_ = 0;
  bool is_smallest_ = true;
};

/// The rows of a set's `matrix`, if the set is no more than those.
std::optional<sets::RangedRows> own_rows(const sets::SetSpec& spec, const Member& member, std::size_t size) {
  if (!spec.matrix) return std::nullopt;
  if (const auto equations = member.projector->equations().rows) return as_ranges(*equations);
  std::optional<sets::Description> description = member.projector->describe(member.size(size));
  return description ? std::move(description->rows) : std::nullopt;
}

void find_rows(const ProblemSpec& problem, std::span<const Member> members, Prover& prover, Clash& clash) {
  using Row = std::pair<std::size_t, Index>;  // A part of the clash, and a row of its set.
  std::vector<std::optional<sets::RangedRows>> matrices;
  std::vector<Row> rows;
  for (const Clash::Part& part : clash.parts) {
    const auto& matrix =
        matrices.emplace_back(own_rows(problem.sets[part.set].spec, members[part.set], problem.shape.size()));
    for (Index row = 0; matrix && row < matrix->size(); ++row) rows.emplace_back(matrices.size() - 1, row);
  }
  prover.shrink<Row>(rows, [&](const std::vector<Row>& kept) {
    std::vector<Member> group;
    for (std::size_t part = 0; part < matrices.size(); ++part) {
      const Member& member = members[clash.parts[part].set];
      const std::optional<sets::RangedRows>& matrix = matrices[part];
      if (!matrix) {
        group.push_back(member);
        continue;
      }
      sets::RangedRows some(matrix->rows.columns);
      for (const auto& [owner, row] : kept) {
        if (owner == part) some.append(*matrix, row);
      }
      if (some.size() > 0) group.push_back({{sets::make_linear(std::move(some)), member.entries}});
    }
    return group;
  });
  for (const auto& [part, row] : rows) clash.parts[part].rows.push_back(row);
}

}  // namespace

std::optional<Clash> find_clash(const ProblemSpec& problem, std::span<const Member> members, double tolerance,
                                const Monitor& monitor) {
  const auto members_of = [&](const std::vector<std::size_t>& chosen) {
    std::vector<Member> group;
    group.reserve(chosen.size());
    for (const std::size_t i : chosen) group.push_back(members[i]);
    return group;
  };
  std::vector<std::size_t> convex, required;
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (members[i].weight) continue;
    required.push_back(i);
    if (sets::is_convex(members[i].geometry())) convex.push_back(i);
  }
  Prover prover(problem.shape.size(), tolerance, monitor);
  std::vector<std::size_t> chosen = convex;
  if (prover.decide(members_of(convex)) != Meeting::apart) {
    chosen = required;
    if (required == convex || prover.decide(members_of(required)) != Meeting::apart) return std::nullopt;
  }
  prover.shrink<std::size_t>(chosen, members_of);
  Clash clash;
  for (const std::size_t i : chosen) clash.parts.push_back({i});
  find_rows(problem, members, prover, clash);
  clash.is_smallest = prover.is_smallest();
  return clash;
}

}  // namespace foursplit::detail::feasibility
