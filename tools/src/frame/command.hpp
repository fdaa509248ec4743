#pragma once

#include <memory>
#include <set>
#include <string>
#include <vector>

#include "core/options.hpp"
#include "core/reducer.hpp"

namespace foursplit::cli {

using namespace detail;

/// The program's exit status. The two that are errors come from throwing Error and OptionError.
enum class Exit { done = 0, bad_input = 1, bad_usage = 2, stopped_early = 3 };

struct Invocation {
  std::vector<std::string> operands;  ///< As many as CommandInfo::operands names.
  std::set<std::string> given;        ///< The names of the flags that were typed.
  const Reducer& reducer;             ///< More than one process under MPI alone.
};

/// A command holds its settings as members, which its option table points to.
class Command {
 public:
  virtual ~Command() = default;
  virtual OptionTable options() = 0;
  virtual Exit run(const Invocation& call) = 0;
};

/// All that help, the man page and completion say of a command besides its options.
struct CommandInfo {
  std::string name;                   ///< "train regression"
  std::vector<std::string> operands;  ///< "MODEL"; "[DATA]" is optional and "DATA..." may repeat.
  std::vector<std::string> required;  ///< Names of the flags that must be given.
  std::string summary;                ///< One line.
  std::string example;                ///< A whole command line.
  std::unique_ptr<Command> (*make)();
};

template <class Derived>
std::unique_ptr<Command> make_command() {
  return std::make_unique<Derived>();
}

struct Program {
  std::string name;
  std::vector<CommandInfo> commands;
};

}  // namespace foursplit::cli
