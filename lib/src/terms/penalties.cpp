// The nonconvex penalties of the catalogue. Each prox is a global minimiser for any step.

#include "storage/shrinkage.hpp"
#include "terms/separable.hpp"
#include "terms/support.hpp"

namespace foursplit::detail {
namespace {

struct Count {
  static double value(double t) { return t == 0 ? 0 : 1; }
  static double prox(double t, double step) { return t * t > 2 * step ? t : 0; }
};

struct CappedMagnitude {
  double cap;

  double value(double t) const { return std::min(t, cap); }
  double prox(double t, double step) const {
    return better_of(*this, t, step, std::clamp(t - step, 0.0, cap), std::max(t, cap));
  }
};

struct MinimaxConcave {
  double lambda;
  double gamma;

  double value(double t) const {
    const double rising = std::min(t, gamma * lambda);
    return rising * (lambda - rising / (2 * gamma));
  }
  double prox(double t, double step) const {
    if (t > gamma * lambda) return step < gamma ? t : better_of(*this, t, step, 0, t);
    return step < gamma ? std::max(t - step * lambda, 0.0) / (1 - step / gamma) : 0;
  }
};

struct SmoothlyClipped {
  double lambda;
  double a;

  double value(double t) const {
    const double bending = std::clamp(t - lambda, 0.0, (a - 1) * lambda);
    return lambda * (std::min(t, lambda) + bending) - bending * bending / (2 * (a - 1));
  }
  double prox(double t, double step) const {
    const double shrunk = std::clamp(t - step * lambda, 0.0, lambda);
    // With a long step the middle piece is concave, and the minimum lies in one of the others.
    if (step >= a - 1) return better_of(*this, t, step, shrunk, std::max(t, a * lambda));
    if (t <= (1 + step) * lambda) return shrunk;
    return t < a * lambda ? ((a - 1) * t - step * a * lambda) / (a - 1 - step) : t;
  }
};

class TrimmedL1 final : public Term {
 public:
  explicit TrimmedL1(std::size_t k) : k_(k) {}

  TermTraits traits() const override { return {.name = "trimmed_l1", .has_prox = true}; }
  double value(const arma::mat& x) override {
    // Subtracting the two norms would leave rounding where the value is exactly 0.
    rest_.resize(x.n_elem);
    largest_.shrink_others(entries(x), k_, arma::datum::inf, rest_);
    combine(rest_, 1, entries(x), -1, rest_);
    return l1_norm(rest_);
  }
  void prox(const arma::mat& x, double step, arma::mat& out) override {
    rest_.resize(x.n_elem);
    largest_.shrink_others(entries(x), k_, step, entries(out));
  }

 private:
  std::size_t k_;
  LargestEntries largest_;
  Vector rest_;
};

}  // namespace
}  // namespace foursplit::detail

namespace foursplit::terms {

using namespace detail;

TermPtr l0_norm() { return make_separable("l0_norm", {}, Count{}); }

TermPtr capped_l1(double cap) {
  require_above("capped_l1", "cap", cap, 0);
  return make_separable("capped_l1", {}, CappedMagnitude{cap});
}

TermPtr mcp(double lambda, double gamma) {
  require_above("mcp", "lambda", lambda, 0);
  require_above("mcp", "gamma", gamma, 0);
  return make_separable("mcp", {.lower = -1 / gamma}, MinimaxConcave{lambda, gamma});
}

TermPtr scad(double lambda, double a) {
  require_above("scad", "lambda", lambda, 0);
  require_above("scad", "a", a, 2);
  return make_separable("scad", {.lower = -1 / (a - 1)}, SmoothlyClipped{lambda, a});
}

TermPtr trimmed_l1(std::int64_t k) { return std::make_shared<TrimmedL1>(require_count("trimmed_l1", k)); }

}  // namespace foursplit::terms
