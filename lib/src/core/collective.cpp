#include "core/collective.hpp"

#include "foursplit/error.hpp"

namespace foursplit::detail {

void on_every_process(const Reducer& reducer, FunctionRef<void()> work) {
  if (reducer.size() == 1) return work();
  std::string outcome;  // Empty, or a letter for the exception's type and then its message.
  try {
    work();
  } catch (const OptionError& error) {
    outcome = std::string("O") + error.what();
  } catch (const Error& error) {
    outcome = std::string("E") + error.what();
  }
  for (const std::string& other : reducer.gather(outcome)) {
    if (other.starts_with('O')) throw OptionError(other.substr(1));
    if (other.starts_with('E')) throw Error(other.substr(1));
  }
}

void on_first_process(const Reducer& reducer, FunctionRef<void()> work) {
  on_every_process(reducer, [&] {
    if (reducer.rank() == 0) work();
  });
}

}  // namespace foursplit::detail
