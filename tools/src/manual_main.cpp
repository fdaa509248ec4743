// Run by the build: writes the man page and the bash completion to the two files named.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "archive/atomic_file.hpp"
#include "commands/registry.hpp"
#include "foursplit/version.hpp"
#include "frame/console.hpp"
#include "frame/help.hpp"

namespace foursplit::cli {
namespace {

std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char byte : text) escaped += byte == '-' ? "\\-" : byte == '\\' ? "\\e" : std::string(1, byte);
  return escaped;
}

std::string man_page(const Program& program) {
  std::string page =
      fmt::format(".TH FOURSPLIT 1 \"\" \"foursplit {}\"\n.SH NAME\nfoursplit \\- {}\n.SH SYNOPSIS\n",
                  version(), program_summary);
  for (const CommandInfo& info : program.commands)
    page += fmt::format(".B foursplit\n{}\n.br\n", roff(usage_of(info)));
  page +=
      ".SH DESCRIPTION\nResults go to standard output; progress, warnings and errors to standard error.\n"
      "A dash as DATA is standard input.\n.B foursplit\\-mpi\ntakes the command train regression under "
      "mpirun.\n"
      ".SH COMMANDS\n";
  for (const CommandInfo& info : program.commands) {
    page += fmt::format(".SS {}\n{}\n.PP\n.EX\n{}\n.EE\n", info.name, roff(info.summary), roff(info.example));
    const std::unique_ptr<Command> command = info.make();
    for (const Option& option : command->options()) {
      page += fmt::format(".TP\n.B {}\n{}\n", roff(usage_of(option)), roff(console::with_flags(option.help)));
    }
  }
  return page + fmt::format(".SH EXIT STATUS\n{}\n.SH SEE ALSO\nThe manual, in share/doc/foursplit.\n",
                            exit_statuses);
}

/// The words offered in each place, as the branches of a `case` on "COMMAND WORDS...".
std::string completion_cases(const Program& program) {
  std::string cases;
  const auto add = [&cases](const std::string& pattern, const std::vector<std::string>& words) {
    cases += fmt::format("    {}) words='{}' ;;\n", pattern, fmt::join(words, " "));
  };
  std::vector<std::string> first_words = next_words(program, "");
  for (const std::string& word : first_words) {
    if (!next_words(program, word).empty()) add(fmt::format("'{}'", word), next_words(program, word));
  }
  first_words.insert(first_words.end(), {"--help", "--version"});
  add("''", first_words);
  for (const CommandInfo& info : program.commands) {
    const std::unique_ptr<Command> command = info.make();
    std::vector<std::string> flags = {"--help"};
    for (const Option& option : command->options()) {
      flags.push_back("--" + option.name);
      if (const auto* choice = std::get_if<Option::OneOf>(&option.member)) {
        add(fmt::format("'{}'*' --{}'", info.name, option.name), choice->words);
      }
    }
    cases +=
        fmt::format("    '{}'*) [[ $typed != -* ]] || words='{}' ;;\n", info.name, fmt::join(flags, " "));
  }
  return cases;
}

std::string bash_completion(const Program& program) {
  return fmt::format(R"(_foursplit() {{
  local IFS=$' \t\n' typed=${{COMP_WORDS[COMP_CWORD]}} words=
  case "${{COMP_WORDS[*]:1:COMP_CWORD-1}}" in
{}  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$typed")
}}
complete -o default -F _foursplit foursplit
)",
                     completion_cases(program));
}

}  // namespace
}  // namespace foursplit::cli

int main(int argc, char** argv) try {
  using namespace foursplit::cli;
  if (argc != 3) return 2;
  const Program program{.name = "foursplit", .commands = all_commands()};
  write_file(argv[1], man_page(program));
  write_file(argv[2], bash_completion(program));
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
