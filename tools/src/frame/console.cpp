#include "frame/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <mutex>
#include <utility>

#include "core/stopwatch.hpp"
#include "core/text.hpp"

namespace foursplit::cli::console {
namespace {

constexpr double first_update_seconds = 0.25;
constexpr double update_seconds = 0.1;
constexpr std::size_t longest_stage = 60;  // A line that wraps cannot be overwritten.
constexpr const char* erase_line = "\r\x1b[K";

struct State {
  std::mutex mutex;
  bool muted = false;
  bool quiet = false;
  bool verbose = false;
  bool on_terminal = isatty(STDERR_FILENO) == 1;
  bool line_shown = false;
  double next_update = first_update_seconds;
  std::string stage;
  detail::Stopwatch clock;
};

State& state() {
  static State only;
  return only;
}

void put(const std::string& text) { std::fputs(text.c_str(), stderr); }

void say(std::string_view prefix, std::string_view message) {
  if (state().muted) return;
  clear_progress();
  put(fmt::format("{}{}\n", prefix, detail::printable(message)));
}

}  // namespace

detail::OptionTable options() {
  return {{"quiet", detail::Switch{&state().quiet}, "", "print only results and errors"},
          {"verbose", detail::Switch{&state().verbose}, "", "log each stage of the work, with its time"}};
}

void mute() { state().muted = true; }
void unmute() { state().muted = false; }
bool is_muted() { return state().muted; }

void error(std::string_view message) { say("foursplit: ", message); }
void hint(std::string_view message) { say("", message); }

void warn(std::string_view message) {
  if (!state().quiet) say("warning: ", message);
}

void warn(std::span<const std::string> messages) {
  for (const std::string& message : messages) warn(message);
}

void note(std::string_view message) {
  if (!state().quiet) say("note: ", message);
}

void progress(std::string_view stage, double share) {
  State& console = state();
  if (console.muted || console.quiet || !(console.on_terminal || console.verbose)) return;
  const std::lock_guard lock(console.mutex);
  const double seconds = console.clock.seconds();
  if (console.verbose && stage != console.stage) {
    console.stage = stage;
    put(fmt::format("{}[{:8.3f} s] {}\n", std::exchange(console.line_shown, false) ? erase_line : "", seconds,
                    detail::printable(stage)));
  }
  if (!console.on_terminal || seconds < console.next_update) return;
  console.next_update = seconds + update_seconds;
  console.line_shown = true;
  const std::string percent =
      std::isnan(share) ? "" : fmt::format(" {:.0f}%", 100 * std::clamp(share, 0.0, 1.0));
  put(fmt::format("{}{:.{}}{} ({:.1f} s)", erase_line, detail::printable(stage), longest_stage, percent,
                  seconds));
}

void clear_progress() {
  const std::lock_guard lock(state().mutex);
  if (std::exchange(state().line_shown, false)) put(erase_line);
}

}  // namespace foursplit::cli::console
