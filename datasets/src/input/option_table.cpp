#include "core/fail.hpp"
#include "core/options.hpp"
#include "core/text.hpp"
#include "foursplit/read_options.hpp"

namespace foursplit {

using namespace detail;

OptionTable option_table(ReadOptions& options) {
  const Option::OneOf format{
      {"libsvm", "table", "triplets", "grid", "mtx", "npy", "npz"},
      [&options] { return static_cast<std::size_t>(options.format.value_or(Format::libsvm)); },
      [&options](std::size_t index) { options.format = static_cast<Format>(index); }};
  const auto decimal = [&options](std::string_view text) {
    if (text != "." && text != ",") fail_option("`decimal` must be '.' or ',', not {}", quote(text));
    options.decimal = text[0];
  };
  const auto header = [&options](bool present) {
    return Parser([&options, present](std::string_view) {
      if (options.header == !present) fail_option("`header` and `no_header` contradict each other");
      options.header = present;
    });
  };
  const auto text = [](std::optional<std::string>& member) {
    return Parser([&member](std::string_view value) { member = value; });
  };
  return {
      {"format", format, "", "the data's format (default: found by content, as are the next five)"},
      {"delimiter", text(options.delimiter), "C", "what parts a table's cells: a character, :: or tab"},
      {"decimal", Parser(decimal), "C", "the decimal mark: . or ,"},
      {"header", header(true), "", "the first row holds names"},
      {"no-header", header(false), "", "the first row holds data"},
      {"encoding", text(options.encoding), "NAME", "the text's encoding, such as latin1 or utf-16"},
      {"missing", &options.missing, "WORD,WORD", "further spellings of a missing cell, such as -999"},
  };
}

}  // namespace foursplit
