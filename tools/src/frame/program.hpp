#pragma once

#include "frame/command.hpp"

namespace foursplit::cli {

/// Runs the command that `arguments` name, reports any failure, and returns the exit status.
int run_program(const Program& program, const std::vector<std::string>& arguments,
                const Reducer& reducer = {});

}  // namespace foursplit::cli
