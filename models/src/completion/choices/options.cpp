#include "completion/choices/options.hpp"

#include "core/fail.hpp"
#include "core/options.hpp"

namespace foursplit::detail::completion {

OptionTable choice_options(CompletionOptions& options) {
  return {
      {"neighbours",
       &options.neighbours,
       "N|auto",
       "with `implicit`, the most columns that each is regressed on (default: auto; 0 with a given `lambda`)",
       {.least = 0, .most = 1000},
       &options.auto_neighbours},
      {"neighbour-ridge",
       &options.neighbour_ridge,
       "X|auto",
       "the ridge of those regressions (default: auto)",
       {.least = 1e-6, .most = 1e12}},
      {"blend",
       &options.blend,
       "A,B,C|auto",
       "the weights of low rank, neighbours and popularity (default: auto; 1,0,0 with a given `lambda`)",
       {.least = 0, .most = 1e6},
       &options.auto_blend},
      {"half-life",
       &options.half_life,
       "DAYS|auto",
       "with `time`, how fast choices fade (default: auto)",
       {.least = 1e-9, .most = 1e12}},
  };
}

void check_choice_options(const CompletionOptions& options) {
  const std::vector<double>& blend = options.blend;
  const char* const given = options.neighbours        ? "neighbours"
                            : options.neighbour_ridge ? "neighbour_ridge"
                            : !blend.empty()          ? "blend"
                            : options.half_life       ? "half_life"
                                                      : nullptr;
  if (given != nullptr && !options.implicit) fail_option("`{}` needs `implicit`", given);
  if (options.neighbour_ridge && options.neighbours == 0)
    fail_option("`neighbour_ridge` does nothing with `neighbours=0`");
  if (blend.empty()) return;
  if (blend.size() != 3 || blend[0] + blend[1] + blend[2] == 0)
    fail_option("`blend` takes three weights, of low rank, neighbours and popularity, and not all 0");
  if (blend[1] > 0 && options.neighbours == 0)
    fail_option("`blend` gives weight to neighbours, but `neighbours` is 0");
  if (blend[1] == 0 && (options.neighbours.value_or(0) > 0 || options.neighbour_ridge))
    fail_option("`blend` gives neighbours no weight, so `neighbours` and `neighbour_ridge` would do nothing");
}

void inherit_choice_options(CompletionOptions& options, const CompletionOptions& earlier, bool has_times) {
  if (!options.implicit) return;
  if (has_times && !options.half_life) options.half_life = earlier.half_life;
  const bool wants_some = options.neighbours.value_or(0) > 0 || options.neighbour_ridge ||
                          (!options.blend.empty() && options.blend[1] > 0);
  const bool wants_none = options.neighbours == 0 || (!options.blend.empty() && options.blend[1] == 0);
  // Where neighbours come or go, the earlier choices do not apply.
  if (earlier.neighbours == 0 ? wants_some : wants_none) {
    options.auto_blend = true;
    return;
  }
  if (!options.neighbours) options.neighbours = earlier.neighbours;
  if (!options.neighbour_ridge) options.neighbour_ridge = earlier.neighbour_ridge;
  if (options.blend.empty()) options.blend = earlier.blend;
}

}  // namespace foursplit::detail::completion
