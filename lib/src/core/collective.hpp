#pragma once

#include "core/function_ref.hpp"
#include "core/reducer.hpp"

namespace foursplit::detail {

/// Runs `work` on every process. If it throws an Error on any, all throw that of the lowest rank, so that
/// none is left waiting. `work` itself makes no reduction.
void on_every_process(const Reducer& reducer, FunctionRef<void()> work);

/// The same for work that the first process does alone, such as writing a file.
void on_first_process(const Reducer& reducer, FunctionRef<void()> work);

}  // namespace foursplit::detail
