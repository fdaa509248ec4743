#include "input/options.hpp"

#include <cctype>

#include "core/text.hpp"
#include "input/encoding.hpp"

namespace foursplit::detail {

void check_options(const ReadOptions& options) {
  given_delimiter(options);
  if (options.decimal && *options.decimal != '.' && *options.decimal != ',') {
    fail_option("`decimal` must be '.' or ',', not {}", quote({&*options.decimal, 1}));
  }
  if (options.encoding && !is_known_encoding(*options.encoding)) {
    fail_option("`encoding`: {} is unknown; 'iconv -l' lists the names", quote(*options.encoding));
  }
  if (options.threads && *options.threads < 1) fail_option("`threads` must be at least 1");
}

std::optional<Dialect> given_delimiter(const ReadOptions& options) {
  if (!options.delimiter) return std::nullopt;
  const std::string& text = *options.delimiter;
  if (text == "tab" || text == "\\t") return Dialect{.delimiter = '\t'};
  if (text == "space") return Dialect{.delimiter = ' '};
  if (text == "::") return Dialect{.delimiter = ':', .doubled = true};
  const auto byte = static_cast<unsigned char>(text.size() == 1 ? text[0] : '\0');
  if (byte == 0 || byte > 0x7F || std::isalnum(byte) != 0 || text.find_first_of("\"#+-.\r\n") == 0) {
    fail_option("`delimiter` must be one character that is no part of a number, 'tab' or '::', not {}",
                quote(text));
  }
  return Dialect{.delimiter = text[0]};
}

std::string source_name(const std::filesystem::path& path) {
  return path == "-" ? "standard input" : printable(path.string());
}

}  // namespace foursplit::detail
