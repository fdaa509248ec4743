#include "frame/arguments.hpp"

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::cli {
namespace {

namespace po = boost::program_options;

/// Every value is taken as text: the library's own conversions accept "nan" and wrap "-1" around.
std::vector<po::option> split(const OptionTable& options, const std::vector<std::string>& arguments) {
  po::options_description description;
  std::vector<std::string> flags;
  for (const Option& option : options) {
    description.add_options()(option.name.c_str(), new po::untyped_value(!option.takes_value()));
    flags.push_back("--" + option.name);
  }
  namespace style = po::command_line_style;
  try {
    // No short flags, so that "-1:5" is a value; no guessing, so that a new flag breaks no old command.
    return po::command_line_parser(arguments)
        .options(description)
        .style(style::allow_long | style::long_allow_adjacent | style::long_allow_next)
        .run()
        .options;
  } catch (const po::unknown_option& error) {
    const std::string typed = error.get_option_name().substr(0, error.get_option_name().find('='));
    fail_option("unknown option {}{}", quote(typed), suggest(typed, flags));
  } catch (const po::error& error) {
    fail_option("{}", error.what());
  }
}

void check_operands(const CommandInfo& info, const std::vector<std::string>& operands) {
  const bool repeats = !info.operands.empty() && info.operands.back().ends_with("...");
  if (operands.size() > info.operands.size() && !repeats) {
    fail_option("unexpected argument {}", quote(operands[info.operands.size()]));
  }
  if (operands.size() < info.operands.size() && !info.operands[operands.size()].starts_with('[')) {
    const std::string& missing = info.operands[operands.size()];
    fail_option("{} is missing", missing.substr(0, missing.find("...")));
  }
}

}  // namespace

Invocation parse_arguments(const CommandInfo& info, const OptionTable& options,
                           const std::vector<std::string>& arguments, const Reducer& reducer) {
  Invocation call{.reducer = reducer};
  for (const po::option& word : split(options, arguments)) {
    const std::string value = word.value.empty() ? "" : word.value.front();
    const auto option = std::ranges::find(options, word.string_key, &Option::name);
    if (option == options.end()) {
      if (value.size() > 1 && value[0] == '-' && std::ranges::find(arguments, "--") == arguments.end()) {
        fail_option("unknown option {}; options start with two dashes", quote(value));
      }
      call.operands.push_back(value);
      continue;
    }
    const bool took_a_flag = value.starts_with("--") && word.original_tokens.size() > 1;
    if (took_a_flag || (value.empty() && option->takes_value())) {
      fail_option("--{} needs a value", option->name);
    }
    call.given.insert(option->name);
    option->parse(value);
  }
  check_operands(info, call.operands);
  for (const std::string& name : info.required) {
    if (!call.given.contains(name)) fail_option("--{} is required", name);
  }
  return call;
}

}  // namespace foursplit::cli
