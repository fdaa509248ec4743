#include "regression/losses/family.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace foursplit::detail::regression {

// Each is defined in the file of its name.
extern const LossFamily squared_family;
extern const LossFamily logistic_family;
extern const LossFamily huber_family;
extern const LossFamily poisson_family;
extern const LossFamily cox_family;
extern const LossFamily gamma_family;
extern const LossFamily quantile_family;

const LossFamily& family_of(Loss loss) {
  // In the order of the enumerators.
  static constexpr std::array families = {&squared_family, &logistic_family, &huber_family,   &poisson_family,
                                          &cox_family,     &gamma_family,    &quantile_family};
  return *families.at(static_cast<std::size_t>(loss));
}

void invert_link(Link link, std::span<double> row) {
  if (link == Link::log) {
    for (double& value : row) value = std::exp(value);
  } else if (link == Link::logit) {
    const double largest = *std::ranges::max_element(row);
    double total = 0;
    for (double& score : row) total += score = score == largest ? 1 : std::exp(score - largest);
    for (double& score : row) score /= total;
  }
}

}  // namespace foursplit::detail::regression
