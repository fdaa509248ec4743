#include "completion/options.hpp"

#include "completion/choices/options.hpp"
#include "core/fail.hpp"

namespace foursplit {
namespace {

using namespace detail;

Option::OneOf auto_on_off(std::optional<bool>& member) {
  return {{"auto", "on", "off"},
          [&member]() -> std::size_t { return !member.has_value() ? 0
                                              : *member           ? 1
                                                                  : 2; },
          [&member](std::size_t word) { member = word == 0 ? std::nullopt : std::optional(word == 1); }};
}

}  // namespace

OptionTable option_table(CompletionOptions& options) {
  constexpr double largest_weight = 1e6;
  return OptionTable{
             {"lambda", &options.lambda, "X|auto", "the weight of the trace norm (default: auto)", above(0)},
             {"offset-ridge", &options.offset_ridge, "X|auto",
              "the weight of the offsets' squares (default: auto)", at_least(0)},
             {"bounds", &options.bounds, "LO:HI|none",
              "the range of the entries, either end optional (default: 0:)"},
             {"bounds-by-column", Switch{&options.bounds_by_column}, "",
              "lift the lower bound from a grid's columns that go below it (default: without `bounds`)"},
             {"bounds-weight",
              &options.bounds_weight,
              "X",
              "the weight of an entry out of bounds, beside 1 for an observed one (default: 1)",
              {.least = 0, .most = largest_weight}},
             {"max-rank", &options.max_rank, "N|auto",
              "a limit on the rank (default: auto, which is 252 or less)", at_least(1)},
             {"no-offsets", Switch{&options.offsets, false}, "", "fit no mean and no row and column offsets"},
             {"no-weighting", Switch{&options.weighting, false}, "",
              "weigh all rows and columns alike in the trace norm"},
             {"column-scaling", auto_on_off(options.column_scaling), "",
              "give each column its own mean and unit (default: auto, for a grid of mixed units)"},
             {"row-scaling", auto_on_off(options.row_scaling), "",
              "divide each row of a grid by its size (default: auto, where sizes differ widely)"},
             {"average",
              &options.average,
              "N|auto",
              "sweeps of averaging after the convex fit (default: auto; 0 with a given `lambda`)",
              {.least = 0, .most = 1e6},
              &options.auto_average},
             {"duplicates", choice(options.duplicates, {"error", "mean", "last"}), "",
              "what becomes of a pair with several values (default: mean)"},
             {"implicit", Switch{&options.implicit}, "", "fit who chose what, to rank; values are counts"},
             {"unobserved-weight",
              &options.unobserved_weight,
              "X|auto",
              "with `implicit`, the weight of an entry that was not chosen (default: auto)",
              {.least = 0, .most = largest_weight, .excludes_least = true}},
         } +
         detail::completion::choice_options(options) + option_table(options.run);
}

OptionTable option_table(RecommendOptions& options) {
  return {
      {"top", &options.top, "N", "columns in each list (default: 10)", at_least(1)},
      {"keep-seen", Switch{&options.keep_seen}, "", "also offer the columns observed in the row"},
      {"min-count", &options.min_count, "N", "leave out columns observed fewer times", at_least(0)},
      {"exclude", &options.exclude, "A,B", "leave out these columns"},
      {"candidates", &options.candidates, "A,B", "rank these columns alone"},
  };
}

OptionTable option_table(ListOptions& options) {
  return option_table(options.request) +
         OptionTable{{"explain", Switch{&options.explain}, "",
                      "also name the row's own choices that count most for each column"},
                     {"add-history", Switch{&options.add_history}, "",
                      "add new entries to the history of a row that the model knows"}};
}

void detail::completion::check(CompletionOptions options) {
  validate(option_table(options));
  check_choice_options(options);
  if (options.run.tau.value_or(1) >= 2) fail_option("`tau` must be below 2 for completion");
  if (options.unobserved_weight && !options.implicit) fail_option("`unobserved_weight` needs `implicit`");
  const char* const for_values = options.column_scaling == true ? "column_scaling"
                                 : options.row_scaling == true  ? "row_scaling"
                                 : options.average > 0          ? "average"
                                 : options.row_features         ? "row_features"
                                                                : nullptr;
  if (options.implicit && for_values != nullptr)
    fail_option("`{}` is for values, not for `implicit`", for_values);
}

}  // namespace foursplit
