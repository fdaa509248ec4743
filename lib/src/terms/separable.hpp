#pragma once

#include <memory>
#include <string>
#include <utility>

#include "terms/support.hpp"

namespace foursplit::detail {

/// Σ penalty(|xᵢ|). `Penalty` offers value(t) and prox(t, step) for t ≥ 0.
template <class Penalty>
class Separable final : public Term {
 public:
  Separable(std::string name, Bounds curvature, Penalty penalty)
      : traits_{.name = std::move(name), .curvature = curvature, .has_prox = true}, penalty_(penalty) {}

  TermTraits traits() const override { return traits_; }
  double value(const arma::mat& x) override {
    double sum = 0;
    for (const double entry : x) sum += penalty_.value(std::abs(entry));
    return sum;
  }
  void prox(const arma::mat& x, double step, arma::mat& out) override {
    for (arma::uword i = 0; i < x.n_elem; ++i) out[i] = sign(x[i]) * penalty_.prox(std::abs(x[i]), step);
  }

 private:
  TermTraits traits_;
  Penalty penalty_;
};

template <class Penalty>
TermPtr make_separable(std::string name, Bounds curvature, Penalty penalty) {
  return std::make_shared<Separable<Penalty>>(std::move(name), curvature, penalty);
}

/// Of two candidates for a nonconvex penalty's prox at t, the better; the first in a tie.
template <class Penalty>
double better_of(const Penalty& penalty, double t, double step, double first, double second) {
  const auto cost = [&](double y) { return 2 * step * penalty.value(y) + (y - t) * (y - t); };
  return cost(second) < cost(first) ? second : first;
}

}  // namespace foursplit::detail
