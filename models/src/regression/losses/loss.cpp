#include "regression/losses/loss.hpp"

#include <algorithm>
#include <limits>

#include "core/parallel.hpp"

namespace foursplit::detail::regression {
namespace {

/// A block has about so many predictors, which stay in the cache, but not fewer rows than the least.
constexpr std::size_t block_values = 8192;
constexpr std::size_t least_block_rows = 256;

}  // namespace

void LossFunction::start(Vector& predictor) const {
  predictor.resize(data_.rows * data_.layout.outputs());
  data_.for_each_output([&](std::size_t output) {
    const std::span<double> own = std::span(predictor).subspan(output * data_.rows, data_.rows);
    std::fill(std::ranges::copy(offsets_, own.begin()).out, own.end(), 0.0);
  });
}

double LossFunction::held_out_loss(std::span<const double> weights, std::span<double> values) const {
  Vector residuals(values.size());
  return evaluate(weights, values, residuals);
}

double LossFunction::sum_blocks(std::span<const double> weights, std::span<double> fitted,
                                std::span<double> residuals, FunctionRef<double(const Rows&)> block) const {
  const std::size_t block_rows = std::max(block_values / data_.layout.outputs() / 8 * 8, least_block_rows);
  return parallel_sum(data_.rows, block_rows, [&](std::size_t begin, std::size_t end) {
    return block({begin, end - begin, targets_.data() + begin, weights.data() + begin, fitted.data() + begin,
                  residuals.data() + begin});
  });
}

std::vector<double> LossFunction::per_weight(std::vector<double> sums,
                                             std::span<const double> weights) const {
  sums.push_back(total(weights));
  data_.reducer.sum(sums);
  const double weight = std::max(sums.back(), std::numeric_limits<double>::min());
  sums.pop_back();
  for (double& sum : sums) sum /= weight;
  return sums;
}

Vector LossFunction::net_targets() const {
  Vector net;
  start(net);
  combine(net, 1, targets_, -1, net);
  return net;
}

}  // namespace foursplit::detail::regression
