#include "regression/losses/loss.hpp"

#include <algorithm>
#include <limits>

#include "core/parallel.hpp"

namespace foursplit::detail::regression {
namespace {

constexpr std::size_t block_rows = 8192;

}  // namespace

void LossFunction::start(Vector& predictor) const {
  predictor.assign(data_.rows * data_.layout.outputs(), 0.0);
  for (std::size_t output = 0; output < data_.layout.outputs(); ++output)
    std::ranges::copy(offsets_, predictor.begin() + output * data_.rows);
}

double LossFunction::held_out_loss(std::span<const double> weights, std::span<double> values) const {
  Vector residuals(values.size());
  return evaluate(weights, values, residuals);
}

double LossFunction::sum_blocks(std::span<const double> weights, std::span<double> fitted,
                                std::span<double> residuals, FunctionRef<double(const Rows&)> block) const {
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
