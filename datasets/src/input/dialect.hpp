#pragma once

namespace foursplit::detail {

/// How a table is spelled.
struct Dialect {
  char delimiter = ',';  ///< ' ' stands for any run of spaces and tabs.
  bool doubled = false;  ///< The delimiter is written twice, as in "::".
  char decimal = '.';
  bool decimal_known = false;  ///< Given or seen, so that the other mark can only separate thousands.
  bool doubts_point =
      false;  ///< Nothing has shown whether 1.234 has decimals or thousands, so it is no number.
};

}  // namespace foursplit::detail
