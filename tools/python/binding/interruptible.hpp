#pragma once

#include <functional>

#include "casters.hpp"
#include "foursplit/run.hpp"

namespace foursplit::python {

/// Runs `work`, which must heed `run`, without the GIL. Python handles signals on its main thread alone, so
/// that thread waits for them while another does the work. Ctrl-C stops the work, and then raises.
void run_interruptibly(RunOptions& run, const std::function<void()>& work);

/// A fit's or a solve's outcome, with its messages in Python's words.
Facts to_facts(const FitReport& report);

}  // namespace foursplit::python
