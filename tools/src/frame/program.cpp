#include "frame/program.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <new>

#include "core/fail.hpp"
#include "core/text.hpp"
#include "foursplit/version.hpp"
#include "frame/arguments.hpp"
#include "frame/console.hpp"
#include "frame/help.hpp"
#include "frame/output.hpp"
#include "frame/process.hpp"

namespace foursplit::cli {
namespace {

template <class Kind>
bool is(const std::exception& error) {
  return dynamic_cast<const Kind*>(&error) != nullptr;
}

bool asks_for_help(const std::vector<std::string>& arguments) {
  return std::any_of(arguments.begin(), std::ranges::find(arguments, "--"),
                     [](const std::string& word) { return word == "--help" || word == "-h"; });
}

/// Takes the command's one or two words off the front. Returns null if only help can be given.
const CommandInfo* take_command(const Program& program, std::vector<std::string>& arguments) {
  if (arguments.empty()) fail_option("no command given");
  std::string name;
  while (true) {
    const std::vector<std::string> words = next_words(program, name);
    if (words.empty()) return &*std::ranges::find(program.commands, name, &CommandInfo::name);
    if (arguments.empty() || std::ranges::find(words, arguments.front()) == words.end()) {
      if (asks_for_help(arguments) && arguments.front().starts_with('-')) return nullptr;
      const std::string hint = arguments.empty() ? "" : suggest(arguments.front(), words);
      if (name.empty()) fail_option("unknown command {}{}", quote(arguments.front()), hint);
      fail_option("{} needs one of these next: {}{}", name, fmt::join(words, ", "), hint);
    }
    name += (name.empty() ? "" : " ") + arguments.front();
    arguments.erase(arguments.begin());
  }
}

/// `topic` grows to the command whose help would explain a mistake.
Exit dispatch(const Program& program, std::vector<std::string> arguments, const Reducer& reducer,
              std::string& topic) {
  if (!arguments.empty() && arguments.front() == "--version") {
    print(fmt::format("{} {}\n", program.name, version()));
    return Exit::done;
  }
  if (!arguments.empty() && arguments.front() == "help") {
    arguments.erase(arguments.begin());
    arguments.emplace_back("--help");
  }
  const CommandInfo* info = take_command(program, arguments);
  if (info == nullptr || asks_for_help(arguments)) {
    print(info == nullptr ? program_help(program) : command_help(program, *info));
    return Exit::done;
  }
  topic += " " + info->name;
  const std::unique_ptr<Command> command = info->make();
  return command->run(parse_arguments(*info, command->options(), arguments, reducer));
}

}  // namespace

int run_program(const Program& program, const std::vector<std::string>& arguments, const Reducer& reducer) {
  prepare_process();
  if (reducer.rank() != 0) console::mute();
  std::string topic = program.name;
  try {
    return static_cast<int>(dispatch(program, arguments, reducer, topic));
  } catch (const std::exception& error) {
    const bool alone = !reducer.failed_together();
    if (alone) console::unmute();
    console::error(is<std::bad_alloc>(error) || is<std::length_error>(error) ? "out of memory"
                                                                             : error.what());
    if (alone) reducer.abandon();
    if (!is<OptionError>(error)) return static_cast<int>(Exit::bad_input);
    console::hint(fmt::format("See '{} --help'.", topic));
    return static_cast<int>(Exit::bad_usage);
  }
}

}  // namespace foursplit::cli
