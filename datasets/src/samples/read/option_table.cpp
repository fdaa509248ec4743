#include "foursplit/samples.hpp"

namespace foursplit {

OptionTable option_table(SampleOptions& options) {
  const auto targets = [&options](std::string_view path) { options.targets = path; };
  return {
      {"target", &options.target, "NAME", "the column to predict, or A,B for several (default: the last)"},
      {"event", &options.event, "NAME|FILE",
       "for `loss=cox`: 1 where the time was observed, 0 where censored"},
      {"targets", Option::Parser(targets), "FILE",
       "targets from another file: one a line, .npy, or a table with `id`"},
      {"ignore", &options.ignore, "A,B", "columns to leave out"},
      {"categorical", &options.categorical, "A,B", "columns whose numbers are codes"},
      {"id", &options.id, "NAME", "the column that names the rows"},
      {"transpose", Option::Switch{&options.transpose}, "", "samples are columns, as in gene tables"},
      {"weights", &options.weights, "NAME|FILE", "each row's weight"},
      {"offset", &options.offset, "NAME|FILE", "a known term of the prediction, such as a log exposure"},
      {"fold-column", &options.fold_column, "NAME", "rows with the same value here are held out together"},
  };
}

}  // namespace foursplit
