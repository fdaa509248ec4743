#pragma once

#include <stdexcept>
#include <string>

namespace foursplit {

/// Wrong input, or a failed read or write. The message names the file, the line and the cause.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An option, or a combination of options, that is wrong whatever the data.
class OptionError : public Error {
 public:
  using Error::Error;

  /// The key of the first option that the message names, such as "max_k"; empty if it names none.
  std::string field() const;
};

}  // namespace foursplit
