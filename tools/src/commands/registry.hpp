#pragma once

#include "frame/command.hpp"

namespace foursplit::cli {

CommandInfo predict_command();
CommandInfo evaluate_command();
CommandInfo inspect_command();
CommandInfo report_command();

/// In the order that help lists them.
std::vector<CommandInfo> all_commands();

}  // namespace foursplit::cli
