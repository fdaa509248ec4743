#pragma once

#include <span>

#include "solver/step_rules.hpp"

namespace foursplit::detail {

using In = std::span<const double>;
using Out = std::span<double>;

struct Structure {
  bool has_f = false;
  bool has_g = false;
  bool has_h = false;
  bool has_p = false;
  /// Every term is convex, so adaptive mode never needs the objective and never shrinks its step.
  bool convex = false;
  Constants constants = {};
  /// f has only a prox, which a convex problem without p allows. Its constants are 0, and value_f is called
  /// on the result of the latest prox_f.
  bool nonsmooth_f = false;
};

/// f + g + h + p on a flat array. Override the methods of the terms that structure() names; the others are
/// never called. An output never aliases an input.
class DenseProblem {
 public:
  virtual ~DenseProblem() = default;

  virtual Structure structure() const = 0;

  /// α changes a few times in a run at most.
  virtual void prox_f(In /*z*/, double /*alpha*/, Out /*x*/) {}
  virtual void gradient_f(In /*x*/, Out /*gradient*/) {}
  /// Called only on the argument of the latest gradient_f, with its result, from which a quadratic has its
  /// value for one inner product.
  virtual double value_f(In /*x*/, In /*gradient*/) { return 0; }

  virtual void prox_g(In /*u*/, double /*gamma*/, Out /*y*/) {}
  /// Called only on the result of the latest prox_g, which may have kept the value. An indicator returns 0.
  virtual double value_g(In /*y*/) { return 0; }

  virtual void gradient_h(In /*x*/, Out /*gradient*/) {}
  /// Called only on the argument of the latest gradient_h, with its result.
  virtual double value_h(In /*x*/, In /*gradient*/) { return 0; }

  virtual void subgradient_p(In /*y*/, Out /*subgradient*/) {}
  /// Called only on the argument of the latest subgradient_p, with its result.
  virtual double value_p(In /*y*/, In /*subgradient*/) { return 0; }

  /// A stopping test of the problem's own, such as a duality gap or a distance, asked after every step.
  /// True ends the run as converged, whatever the residual.
  virtual bool accepts(In /*y*/) { return false; }
};

}  // namespace foursplit::detail
