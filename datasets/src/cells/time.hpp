#pragma once

#include <optional>
#include <string_view>

namespace foursplit::detail {

/// Seconds since 1970 from a number of them, or of milli-, micro- or nanoseconds, which its size tells apart.
/// A number such as 20240725 is that date.
double unix_time_of(double number);

/// Seconds since 1970 from an ISO 8601 date, perhaps with a time of day and a zone. UTC if it names none.
std::optional<double> parse_iso_time(std::string_view text);

}  // namespace foursplit::detail
