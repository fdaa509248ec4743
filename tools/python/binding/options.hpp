#pragma once

#include <string>
#include <string_view>

#include "casters.hpp"
#include "foursplit/option_table.hpp"

namespace foursplit::python {

/// A message of the library's, with each option named as Python's argument.
std::string with_argument_names(std::string_view message);

/// Sets the options that `arguments` names as Python does, and passes over the other arguments.
void set_arguments(const OptionTable& table, const py::dict& arguments);

/// The reverse, for the options whose values differ from those in `defaults`.
Facts changed_arguments(const OptionTable& table, const OptionTable& defaults);

template <class Options>
Options options_of(const py::dict& arguments) {
  Options options;
  set_arguments(option_table(options), arguments);
  return options;
}

/// The same for options of data in memory, which have a member `read`.
template <class Options>
Options data_options_of(const py::dict& arguments) {
  auto options = options_of<Options>(arguments);
  set_arguments(option_table(options.read), arguments);
  return options;
}

}  // namespace foursplit::python
