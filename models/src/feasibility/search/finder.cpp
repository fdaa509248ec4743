#include "feasibility/search/finder.hpp"

#include <algorithm>
#include <cmath>

namespace foursplit::detail::feasibility {

System::System(std::vector<Member> placed, std::size_t entry_count, double tolerance)
    : members(std::move(placed)),
      size(entry_count),
      fixed_and_tied(std::make_shared<const FixedAndTied>(members, size)),
      verifier(members, fixed_and_tied, tolerance) {
  for (const Member& member : members) {
    is_convex = is_convex && sets::is_convex(member.geometry());
    has_soft_sets = has_soft_sets || member.weight || member.barrier_floor;
  }
}

std::unique_ptr<Finder> make_finder(Strategy strategy, System system) {
  return strategy == Strategy::lifted ? make_minimizer(std::move(system))
                                      : make_direct_finder(std::move(system));
}

std::int64_t budget_for(double cost) {
  const double steps =
      std::clamp(policy::default_work / cost, policy::least_default_steps, policy::most_default_steps);
  return 1000 * std::llround(steps / 1000);
}

}  // namespace foursplit::detail::feasibility
