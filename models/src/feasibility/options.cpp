#include "core/fail.hpp"
#include "feasibility/model.hpp"

namespace foursplit {

OptionTable option_table(FeasibilityOptions& options) {
  OptionTable table =
      OptionTable{{"strategy", detail::choice(options.strategy, {"lifted", "direct"}), "",
                   "copies and restarts, or one run on the sum of distances (default: lifted)"},
                  {"fill", detail::choice(options.fill, {"nearest", "determinant"}), "",
                   "how a positive definite matrix's empty cells are filled (default: nearest)"}} +
      option_table(options.run);
  for (Option& option : table) {
    if (option.name == "tolerance") option.help = "the largest distance accepted (default: 1e-6)";
    if (option.name == "max-iterations")
      option.help = "most steps of all attempts (default: a few seconds' worth)";
    if (option.name == "time-limit")
      option.help = "stop after this long; without `max_iterations`, search until then";
  }
  return table;
}

}  // namespace foursplit

namespace foursplit::detail::feasibility {

void check_options(FeasibilityOptions options) {
  validate(option_table(options));
  if (options.run.tau.value_or(1) >= 2)
    fail_option("`tau` must be below 2, since a distance is not strongly convex");
}

}  // namespace foursplit::detail::feasibility
