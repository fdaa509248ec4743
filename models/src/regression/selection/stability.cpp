#include "regression/selection/stability.hpp"

#include <optional>

#include "core/random.hpp"
#include "regression/selection/folds.hpp"

namespace foursplit::detail::regression {

std::vector<double> selection_shares(const Problem& whole, std::size_t count,
                                     FunctionRef<Solution(Problem&, AgreedStop&)> fit, AgreedStop& stop) {
  const Data& data = whole.data();
  const FoldAssigner assigner(data);
  std::vector<std::optional<std::vector<Index>>> selections(count);
  stop.in_batches("refitting on half-samples", count, [&](std::size_t index, AgreedStop& own_stop) {
    // Two fits in a row share one split and take a half each, which steadies the shares.
    const std::vector<Index> halves = assigner.assign(2, mix(data.options.run.seed, index / 2 + 1));
    Problem half(data, whole.loss(), weights_where(data, halves, index % 2, true));
    const Solution solution = half.design().samples() > 0 ? fit(half, own_stop) : half.base();
    if (!own_stop.stopped()) selections[index] = half.design().in_data_units(solution).columns;
  });
  std::erase(selections, std::nullopt);
  if (selections.empty()) return {};
  std::vector<double> shares(data.all_columns.size(), 0.0);
  for (const auto& columns : selections) {
    for (const Index column : *columns) ++shares[column];
  }
  for (double& share : shares) share /= static_cast<double>(selections.size());
  return shares;
}

}  // namespace foursplit::detail::regression
