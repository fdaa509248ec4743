#include "frame/console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <condition_variable>
#include <cstdio>
#include <mutex>
#include <thread>
#include <utility>

#include "core/stopwatch.hpp"
#include "core/text.hpp"

namespace foursplit::cli::console {
namespace {

constexpr std::chrono::milliseconds redraw_interval(200);
constexpr std::size_t longest_stage = 60;  // A line that wraps cannot be overwritten.
constexpr const char* erase_line = "\r\x1b[K";

void put(const std::string& text) { std::fputs(text.c_str(), stderr); }

struct State {
  std::mutex mutex;
  bool muted = false;
  bool quiet = false;
  bool verbose = false;
  bool on_terminal = isatty(STDERR_FILENO) == 1;
  bool working = false;
  bool line_shown = false;
  std::string stage;
  double share = 0;
  detail::Stopwatch clock;
  std::jthread painter;  // Last, so that it ends before the rest goes.

  /// Has a thread of its own, so that the time moves on through a long stage.
  void paint(const std::stop_token& stop) {
    std::condition_variable_any asleep;
    std::unique_lock lock(mutex);
    while (!asleep.wait_for(lock, stop, redraw_interval, [&stop] { return stop.stop_requested(); })) {
      if (!working) continue;
      const std::string percent =
          std::isnan(share) ? "" : fmt::format(" {:.0f}%", 100 * std::clamp(share, 0.0, 1.0));
      put(fmt::format("{}{:.{}}{} ({:.1f} s)", erase_line, detail::printable(stage), longest_stage, percent,
                      clock.seconds()));
      line_shown = true;
    }
    erase();
  }

  void erase() {
    if (std::exchange(line_shown, false)) put(erase_line);
  }
};

State& state() {
  static State only;
  return only;
}

void say(std::string_view prefix, std::string_view message) {
  if (state().muted) return;
  clear_progress();
  put(fmt::format("{}{}\n", prefix, detail::printable(with_flags(message))));
}

}  // namespace

OptionTable options() {
  return {{"quiet", detail::Switch{&state().quiet}, "", "print only results and errors"},
          {"verbose", detail::Switch{&state().verbose}, "", "log each stage of the work, with its time"}};
}

std::string with_flags(std::string_view message) {
  return respell_options(message, [](std::string_view key, std::string_view value) {
    std::string flag = "--" + std::string(key);
    std::ranges::replace(flag, '_', '-');
    return value.empty() ? flag : fmt::format("{} {}", flag, value);
  });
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

void note(std::span<const std::string> messages) {
  for (const std::string& message : messages) note(message);
}

void progress(std::string_view stage, double share) {
  State& console = state();
  if (console.muted || console.quiet || !(console.on_terminal || console.verbose)) return;
  const std::lock_guard lock(console.mutex);
  if (console.verbose && stage != console.stage) {
    console.erase();
    put(fmt::format("[{:8.3f} s] {}\n", console.clock.seconds(), detail::printable(stage)));
  }
  console.stage = stage;
  console.share = share;
  console.working = true;
  if (console.on_terminal && !console.painter.joinable()) {
    console.painter = std::jthread([&console](const std::stop_token& stop) { console.paint(stop); });
  }
}

void clear_progress() {
  const std::lock_guard lock(state().mutex);
  state().working = false;
  state().erase();
}

}  // namespace foursplit::cli::console
