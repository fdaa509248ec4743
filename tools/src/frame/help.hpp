#pragma once

#include "frame/command.hpp"

namespace foursplit::cli {

/// The words that can follow `start` in a command's name.
std::vector<std::string> next_words(const Program& program, const std::string& start);

/// "train regression DATA --model FILE [options]"
std::string usage_of(const CommandInfo& info);
/// "--k N", or "--steps adaptive|proven".
std::string usage_of(const Option& option);

std::string program_help(const Program& program);
std::string command_help(const Program& program, const CommandInfo& info);

constexpr const char* program_summary =
    "Sparse regression, low-rank completion and feasibility, by four-operator splitting.";
constexpr const char* exit_statuses =
    "0 done; 1 wrong input, or a failed read or write; 2 wrong usage; 3 stopped early or not found.";

}  // namespace foursplit::cli
