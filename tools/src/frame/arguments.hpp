#pragma once

#include "frame/command.hpp"

namespace foursplit::cli {

/// Assigns the flags among `arguments` to their options, and checks the operands. Throws an OptionError.
Invocation parse_arguments(const CommandInfo& info, const OptionTable& options,
                           const std::vector<std::string>& arguments, const Reducer& reducer);

}  // namespace foursplit::cli
