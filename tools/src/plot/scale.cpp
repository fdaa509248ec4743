#include "plot/scale.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace foursplit::plot {

std::string short_number(double value, int digits) {
  if (value == 0) return "0";
  if (std::abs(value) >= std::pow(10, digits) && std::abs(value) < 1e6) return fmt::format("{:.0f}", value);
  std::string text = fmt::format("{:.{}g}", value, digits);
  const std::size_t exponent = text.find('e');
  if (exponent == std::string::npos) return text;
  return fmt::format("{}e{}", text.substr(0, exponent), std::stoi(text.substr(exponent + 1)));
}

Scale::Scale(const Axis& axis, std::span<const double> values) : log_(axis.log), whole_(axis.whole) {
  double least = std::numeric_limits<double>::infinity();
  double most = -least;
  for (const double value : values) {
    if (!shows(value)) continue;
    least = std::min(least, value);
    most = std::max(most, value);
  }
  if (least > most) return;
  lower_ = log_ ? std::log10(least) : least;
  upper_ = log_ ? std::log10(most) : most;
  const double size = std::max({std::abs(lower_), std::abs(upper_), log_ ? 1.0 : 0.0});
  const bool is_flat = upper_ - lower_ <= std::max(1e-9 * size, 1e-290);
  const double flat_margin = log_ || whole_ || size < 1e-280 ? 1 : size / 10;
  const double margin = is_flat ? flat_margin : 0.04 * (upper_ - lower_);
  lower_ -= margin;
  upper_ += margin;
}

bool Scale::shows(double value) const { return std::abs(value) < 1e300 && (!log_ || value > 0); }

double Scale::share(double value) const {
  if (log_) value = value > 0 ? std::log10(value) : lower_;
  return std::clamp((value - lower_) / (upper_ - lower_), 0.0, 1.0);
}

std::vector<Tick> Scale::ticks() const {
  if (!log_) return even_ticks(lower_, upper_);
  return upper_ - lower_ < 1 ? even_ticks(std::pow(10, lower_), std::pow(10, upper_)) : log_ticks();
}

std::vector<Tick> Scale::even_ticks(double lower, double upper) const {
  const double least_step = std::max((upper - lower) / 7, whole_ ? 1.0 : 1e-300);
  const double decade = std::pow(10, std::floor(std::log10(least_step)));
  double step = 10 * decade;
  for (const double factor : {5, 2, 1}) step = factor * decade >= least_step ? factor * decade : step;
  const double size = std::max({std::abs(lower), std::abs(upper), step});
  const int digits = 2 + static_cast<int>(std::ceil(std::log10(size / step)));
  std::vector<Tick> ticks;
  const double first = std::ceil(lower / step);
  for (int i = 0; i < 10 && (first + i) * step <= upper; ++i) {
    ticks.push_back({(first + i) * step, short_number((first + i) * step, digits)});
  }
  return ticks;
}

std::vector<Tick> Scale::log_ticks() const {
  const int stride = static_cast<int>(std::ceil((upper_ - lower_) / 7));
  const std::vector<double> factors =
      upper_ - lower_ < 2.5 ? std::vector<double>{1, 2, 5} : std::vector<double>{1};
  std::vector<Tick> ticks;
  for (int exponent = static_cast<int>(std::floor(lower_)); exponent <= upper_; ++exponent) {
    for (const double factor : factors) {
      const double place = exponent + std::log10(factor);
      if (exponent % stride != 0 || place < lower_ || place > upper_ || (whole_ && exponent < 0)) continue;
      const double value = factor * std::pow(10, exponent);
      ticks.push_back({value, short_number(value)});
    }
  }
  return ticks;
}

}  // namespace foursplit::plot
