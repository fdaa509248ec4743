#include "frame/help.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>
#include <utility>

#include "frame/console.hpp"

namespace foursplit::cli {
namespace {

constexpr std::size_t page_width = 100;
constexpr std::size_t text_column = 30;

/// A term, and beside it its description, wrapped.
std::string entry(const std::string& term, const std::string& description) {
  std::string text;
  std::string line = "  " + term;
  if (line.size() + 2 > text_column) {
    text = line + "\n";
    line.clear();
  }
  line.resize(text_column - 1, ' ');
  std::istringstream words(description);
  for (std::string word; words >> word;) {
    if (line.size() + word.size() >= page_width)
      text += std::exchange(line, std::string(text_column - 1, ' ')) + "\n";
    line += " " + word;
  }
  return text + line + "\n";
}

}  // namespace

std::vector<std::string> next_words(const Program& program, const std::string& start) {
  const std::string prefix = start.empty() ? "" : start + " ";
  std::vector<std::string> words;
  for (const CommandInfo& info : program.commands) {
    if (!info.name.starts_with(prefix)) continue;
    const std::string word =
        info.name.substr(prefix.size(), info.name.find(' ', prefix.size()) - prefix.size());
    if (std::ranges::find(words, word) == words.end()) words.push_back(word);
  }
  return words;
}

std::string usage_of(const Option& option) {
  const auto* choice = std::get_if<Option::OneOf>(&option.member);
  const std::string value =
      choice != nullptr ? fmt::format("{}", fmt::join(choice->words, "|")) : option.placeholder;
  return "--" + option.name + (value.empty() ? "" : " " + value);
}

std::string usage_of(const CommandInfo& info) {
  std::string usage = info.name;
  for (const std::string& operand : info.operands) usage += " " + operand;
  const std::unique_ptr<Command> command = info.make();
  for (const Option& option : command->options()) {
    if (std::ranges::find(info.required, option.name) != info.required.end()) usage += " " + usage_of(option);
  }
  return usage + " [options]";
}

std::string program_help(const Program& program) {
  std::string text = fmt::format(
      "{1}\n\nUsage: {0} COMMAND ...\n       {0} COMMAND --help\n       {0} --version\n\nCommands:\n",
      program.name, program_summary);
  for (const CommandInfo& info : program.commands) text += entry(info.name, info.summary);
  return text + fmt::format("\nExample:\n  {}\n\nExit status:\n  {}\n", program.commands.front().example,
                            exit_statuses);
}

std::string command_help(const Program& program, const CommandInfo& info) {
  std::string text = fmt::format("{}\n\nUsage: {} {}\n\nExample:\n  {}\n\nOptions:\n", info.summary,
                                 program.name, usage_of(info), info.example);
  const std::unique_ptr<Command> command = info.make();
  for (const Option& option : command->options())
    text += entry(usage_of(option), console::with_flags(option.help));
  return text;
}

}  // namespace foursplit::cli
