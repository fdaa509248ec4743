#include "frame/process.hpp"

#include <fcntl.h>
#include <sched.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdlib>

namespace foursplit::cli {
namespace {

using Clock = std::chrono::steady_clock;

/// `timeout` sends a signal to the process and then to its group. No person is as quick.
constexpr std::chrono::milliseconds one_key_press(100);

std::atomic<bool> signalled = false;
std::atomic<Clock::time_point> first_signal;

void on_signal(int number) {
  if (!signalled) {
    first_signal = Clock::now();
    signalled = true;
  } else if (number == SIGINT && Clock::now() - first_signal.load() > one_key_press) {
    std::signal(SIGINT, SIG_DFL);
    std::raise(SIGINT);
  }
}

cpu_set_t affinity;
bool is_narrowed = false;

/// OpenBLAS starts a thread for each allowed processor as it loads. Each spins for a while and maps 128 MB,
/// or tries to for ever. The environment cannot be changed yet, so it is shown one processor.
void narrow_affinity(int /*count*/, char** /*arguments*/, char** /*environment*/) {
  const int current = sched_getcpu();
  if (current < 0 || sched_getaffinity(0, sizeof affinity, &affinity) != 0) return;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(current, &one);
  is_narrowed = sched_setaffinity(0, sizeof one, &one) == 0;
}
__attribute__((used, section(".preinit_array"))) const auto before_libraries_load = narrow_affinity;

/// The program's own initialisers follow those of its libraries.
__attribute__((constructor)) void restore_affinity() {
  if (is_narrowed) sched_setaffinity(0, sizeof affinity, &affinity);
}

/// A file that we open would take a closed stream's number, and with it the text meant for that stream.
void occupy_closed_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // Opened the wrong way round, so that using it still fails.
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

}  // namespace

void prepare_process() {
  occupy_closed_streams();
  // These libraries read their counts at the first call, and some builds offer no other way to set them.
  for (const char* name : {"BLIS_NUM_THREADS", "MKL_NUM_THREADS"}) setenv(name, "1", 1);
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size is then a failed write, with a message.
}

const std::atomic<bool>& stop_on_signals() {
  for (const int number : {SIGINT, SIGTERM}) {
    struct sigaction action = {};
    sigaction(number, nullptr, &action);
    if (action.sa_handler == SIG_IGN) continue;
    action.sa_handler = on_signal;
    action.sa_flags = SA_RESTART;
    sigaction(number, &action, nullptr);
  }
  std::signal(SIGPIPE, SIG_IGN);
  return signalled;
}

}  // namespace foursplit::cli
