// benchmark-projections METHOD STEPS PROBLEM.json...
// Solves each problem on one thread by `lifted`, `direct`, `alternating` or `douglas-rachford`, on the same
// sets and under the same verifier, and prints the totals. STEPS is the budget; 0 is foursplit's default.

#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <string>
#include <vector>

#include "core/parallel.hpp"
#include "core/random.hpp"
#include "core/stopwatch.hpp"
#include "feasibility/model.hpp"
#include "feasibility/problem/problem_file.hpp"
#include "feasibility/search/finder.hpp"
#include "feasibility/system/product_space.hpp"

namespace {

using namespace foursplit;
using namespace detail;
using namespace feasibility;

struct Outcome {
  bool solved = false;
  std::int64_t steps = 0;
};

Vector noise(std::size_t size, double deviation) {
  Random random(0);
  Vector values(size);
  for (double& value : values) value = deviation * random.normal();
  return values;
}

/// Projects onto each set in turn, the most exacting last, and stops early at a fixed point.
Outcome alternate(System system, std::int64_t budget) {
  Candidate candidate;
  Vector point = noise(system.size, ProductSpace(system.members, system.fixed_and_tied).typical_entry());
  Vector before, part, nearest;
  std::ranges::sort(system.members, {}, &Member::geometry);
  for (std::int64_t steps = 1; steps <= budget; ++steps) {
    before = point;
    for (Member& member : system.members) {
      nearest.resize(member.size(system.size));
      member.projector->project(member.part_of(point, part), nearest);
      member.write(nearest, point);
    }
    if (steps % 10 != 0) continue;
    candidate.point = point;
    system.verifier.assess(candidate);
    if (candidate.feasible || squared_distance(point, before) <= 1e-24 * dot(point, point))
      return {candidate.feasible, steps};
  }
  return {false, budget};
}

/// In the product space, from noise of the size that the lifted strategy takes.
Outcome reflect(System system, std::int64_t budget) {
  ProductSpace space(system.members, system.fixed_and_tied);
  space.set_goal(ProductSpace::Goal::nearest);
  const Vector start = noise(space.size(), space.typical_entry());
  State<Vector> state{start, start, start, start, start};
  Candidate candidate{.point = Vector(system.size)};
  for (std::int64_t steps = 1; steps <= budget; ++steps) {
    step(space, {}, state);
    if (steps % 10 != 0) continue;
    space.compose(state.y, candidate.point);
    system.verifier.assess(candidate);
    if (candidate.feasible) return {true, steps};
  }
  return {false, budget};
}

Outcome solve(const std::string& method, ProblemSpec problem, std::int64_t budget) {
  if (method == "alternating" || method == "douglas-rachford") {
    System system(prepare(problem), problem.shape.size(), default_tolerance);
    return (method == "alternating" ? alternate : reflect)(std::move(system), budget);
  }
  FeasibilityOptions options;
  option_table(options).front().parse(method);
  if (budget > 0) options.run.max_iterations = budget;
  const FitReport report = train(std::move(problem), options).report;
  return {report.status == Status::feasible, report.iterations};
}

}  // namespace

int main(int count, char** words) try {
  const std::vector<std::string> arguments(words + 1, words + count);
  const ThreadScope threads(1);
  std::int64_t solved = 0, steps = 0;
  double seconds = 0;
  for (std::size_t i = 2; i < arguments.size(); ++i) {
    ProblemFile file = read_problem(arguments[i], {}, {});
    const Stopwatch clock;
    const Outcome outcome = solve(arguments[0], std::move(file.problem), std::stoll(arguments[1]));
    seconds += clock.seconds();
    solved += outcome.solved ? 1 : 0;
    steps += outcome.steps;
  }
  fmt::print("{{\"solved\": {}, \"iterations\": {}, \"fit_seconds\": {}}}\n", solved, steps, seconds);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
