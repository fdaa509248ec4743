#include "completion/selection/held_out.hpp"

#include "completion/fit/policy.hpp"
#include "core/parallel.hpp"
#include "core/random.hpp"

namespace foursplit::detail::completion {

std::size_t part_of(const Setup& setup, Index row, Index column) {
  const Index cell = setup.categories.empty() ? column : setup.categories[column].value_or(column);
  return mix(setup.settings.seed, (std::uint64_t{row} << 32U) + cell) % policy::search::parts;
}

LowRankProblem<float> problem_without(const Setup& setup, std::size_t part) {
  return {setup.data, setup.units, setup.form,
          [&](Index i, Index j) { return part_of(setup, i, j) != part; }};
}

HeldOutErrors held_out_errors(const Setup& setup, const Solution<float>& solution) {
  constexpr std::size_t block = 1024;
  const Observations& data = setup.data;
  std::vector<HeldOutErrors> blocks(data.rows.size() / block + 1);
  parallel_blocks(data.rows.size(), block, [&](std::size_t begin, std::size_t end) {
    for (auto i = static_cast<Index>(begin); i < end; ++i) {
      for (std::size_t e = data.rows.starts[i]; e < data.rows.starts[i + 1]; ++e) {
        const Index j = data.rows.others[e];
        if (part_of(setup, i, j) != 0) continue;
        const double error = setup.clip(solution.entry(i, j), j) - setup.units.to_fit(data.values[e], j);
        blocks[begin / block].push_back(
            {{i, j}, static_cast<float>(error), data.weights.empty() ? 1 : data.weights[e]});
      }
    }
  });
  HeldOutErrors errors;
  for (const HeldOutErrors& some : blocks) errors.insert(errors.end(), some.begin(), some.end());
  return errors;
}

double mean_square(const HeldOutErrors& errors) {
  double squares = 0;
  double weight = 0;
  for (const HeldOutError& held : errors) {
    squares += static_cast<double>(held.weight) * held.error * held.error;
    weight += held.weight;
  }
  return weight > 0 ? squares / weight : 0;
}

}  // namespace foursplit::detail::completion
