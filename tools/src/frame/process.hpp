#pragma once

#include <atomic>

/// What a program does to its own process, and a library must not.
namespace foursplit::cli {

/// Comes first in a program. Among other things it keeps BLAS from starting threads, which we never use.
void prepare_process();

/// From now on Ctrl-C or SIGTERM sets the flag that is returned, unless the parent had it ignored. A second
/// Ctrl-C ends the program. A pipe whose reader has gone becomes a failed write.
const std::atomic<bool>& stop_on_signals();

}  // namespace foursplit::cli
