#pragma once

#include <span>
#include <string>
#include <vector>

#include "plot/plot.hpp"

namespace foursplit::plot {

struct Tick {
  double value = 0;
  std::string label;
};

/// Lays an axis over some values, with a margin and ticks at round numbers.
class Scale {
 public:
  Scale(const Axis& axis, std::span<const double> values);

  bool shows(double value) const;
  /// From 0 at the low end to 1 at the high end, and clamped there.
  double share(double value) const;
  std::vector<Tick> ticks() const;

 private:
  std::vector<Tick> even_ticks(double lower, double upper) const;
  std::vector<Tick> log_ticks() const;

  bool log_;
  bool whole_;
  // As logarithms on a log axis.
  double lower_ = 0;
  double upper_ = 1;
};

/// A number in so many digits, with a short exponent: 1.5e-7.
std::string short_number(double value, int digits = 3);

}  // namespace foursplit::plot
