#pragma once

#include <span>
#include <string>
#include <string_view>

#include "core/options.hpp"

/// All that goes to standard error. Control characters in a message are escaped.
namespace foursplit::cli::console {

/// --quiet and --verbose.
OptionTable options();

/// Silences this process, on standard output too: under MPI only the first one speaks.
void mute();
void unmute();
bool is_muted();

/// The library's text, with each option that it mentions spelled as a flag.
std::string with_flags(std::string_view message);

void error(std::string_view message);
/// A line after an error, without a prefix.
void hint(std::string_view message);
void warn(std::string_view message);
void warn(std::span<const std::string> messages);
void note(std::string_view message);
void note(std::span<const std::string> messages);

/// A ProgressCallback. On a terminal it keeps one line up to date, once the work has lasted a moment.
/// In a pipe it is silent, unless --verbose asks for a line at each stage.
void progress(std::string_view stage, double share);
void clear_progress();

}  // namespace foursplit::cli::console
