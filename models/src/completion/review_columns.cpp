#include "completion/review_columns.hpp"

#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail::completion {

void review_columns(const Triplets& entries, const CompletionOptions& options,
                    std::vector<std::string>& notes) {
  const ColumnUse& use = entries.use;
  if (!use.doubt.empty()) fail("{}", use.doubt);
  if (options.implicit && !use.doubt_as_choices.empty()) fail("{}", use.doubt_as_choices);
  if (!options.implicit && !entries.times.empty()) fail_option("`time` needs `implicit`");
  if (options.half_life && entries.times.empty()) fail_option("`half_life` needs `time`");
  if (use.had_choice) {
    const std::string values =
        use.names.size() > 2
            ? fmt::format(" and the {} in {}", options.implicit ? "counts" : "values", quote(use.names[2]))
            : "";
    notes.push_back(fmt::format(
        "{}: the row ids are taken to be in column {}, the column ids in {}{}; `columns` names others",
        entries.source, quote(use.names[0]), quote(use.names[1]), values));
  }
  if (options.implicit && !use.unused_time.empty()) {
    notes.push_back(
        fmt::format("{}: the column {} seems to hold times; with `time`, recent choices count for more",
                    entries.source, quote(use.unused_time)));
  }
}

}  // namespace foursplit::detail::completion
