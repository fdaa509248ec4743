#include "cells/time.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "cells/number.hpp"

namespace foursplit::detail {
namespace {

std::optional<double> midnight_of(int year, int month, int day) {
  const std::chrono::year_month_day date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  return 86400.0 * static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
}

/// Takes fields off the front of a text, and remembers whether all were as expected.
class Fields {
 public:
  explicit Fields(std::string_view text) : rest_(text) {}

  bool skip(std::string_view marks) {
    if (rest_.empty() || marks.find(rest_[0]) == std::string_view::npos) return false;
    rest_.remove_prefix(1);
    return true;
  }
  void expect(std::string_view marks) { sound_ = skip(marks) && sound_; }
  int digits(std::size_t least, std::size_t most, int largest) {
    int value = 0;
    std::size_t count = 0;
    for (; count < std::min(most, rest_.size()) && is_digit(rest_[count]); ++count)
      value = 10 * value + (rest_[count] - '0');
    rest_.remove_prefix(count);
    sound_ = sound_ && count >= least && value <= largest;
    return value;
  }
  double fraction() {
    double value = 0;
    for (double unit = 0.1; !rest_.empty() && is_digit(rest_[0]); unit /= 10) value += unit * digits(1, 1, 9);
    return value;
  }
  /// Seconds ahead of UTC.
  int zone() {
    skip(" ");
    if (rest_.empty() || rest_ == "Z" || rest_ == "UTC") {
      rest_ = {};
      return 0;
    }
    const int sign = rest_[0] == '-' ? -1 : 1;
    expect("+-");
    const int hours = digits(2, 2, 23);
    skip(":");
    return sign * (3600 * hours + 60 * digits(rest_.empty() ? 0 : 2, 2, 59));
  }
  bool ended_soundly() const { return sound_ && rest_.empty(); }

 private:
  std::string_view rest_;
  bool sound_ = true;
};

}  // namespace

double unix_time_of(double number) {
  if (number >= 19000101 && number <= 21001231 && number == std::floor(number)) {
    const auto digits = static_cast<int>(number);
    return midnight_of(digits / 10000, digits / 100 % 100, digits % 100).value_or(number);
  }
  while (std::abs(number) >= 1e11) number /= 1000;
  return number;
}

std::optional<double> parse_iso_time(std::string_view text) {
  Fields fields(text);
  const int year = fields.digits(4, 4, 9999);
  fields.expect("-/");
  const int month = fields.digits(1, 2, 12);
  fields.expect("-/");
  const std::optional<double> midnight = midnight_of(year, month, fields.digits(1, 2, 31));
  double seconds = 0;
  if (fields.skip("T ")) {
    seconds += 3600 * fields.digits(1, 2, 24);
    fields.expect(":");
    seconds += 60 * fields.digits(2, 2, 59);
    if (fields.skip(":")) seconds += fields.digits(2, 2, 60);
    if (fields.skip(".,")) seconds += fields.fraction();
    seconds -= fields.zone();
  }
  if (!midnight || !fields.ended_soundly()) return std::nullopt;
  return *midnight + seconds;
}

}  // namespace foursplit::detail
