#include <algorithm>

#include "foursplit/error.hpp"
#include "foursplit/option_table.hpp"

namespace foursplit {
namespace {

bool is_key_character(char character) {
  return (character >= 'a' && character <= 'z') || (character >= '0' && character <= '9') || character == '_';
}

/// Past the quote that closes the user's text which opens at `begin`. An apostrophe within a word closes
/// nothing.
std::size_t end_of_quotation(std::string_view message, std::size_t begin) {
  for (std::size_t at = begin + 1; at < message.size(); ++at) {
    if (message[at] == '\'' && (at + 1 == message.size() || !is_key_character(message[at + 1])))
      return at + 1;
  }
  return begin + 1;
}

}  // namespace

std::string respell_options(
    std::string_view message,
    const std::function<std::string(std::string_view key, std::string_view value)>& spell) {
  std::string spelled;
  for (std::size_t at = 0; at < message.size();) {
    const bool starts_word = at == 0 || message[at - 1] == ' ' || message[at - 1] == '(';
    std::size_t end = starts_word && message[at] == '\'' ? end_of_quotation(message, at) : at + 1;
    const std::size_t close =
        starts_word && message[at] == '`' ? message.find('`', end) : std::string_view::npos;
    const std::string_view mention = close == std::string_view::npos ? "" : message.substr(end, close - end);
    const std::string_view key = mention.substr(0, mention.find('='));
    if (!key.empty() && std::ranges::all_of(key, is_key_character)) {
      spelled += spell(key, mention.substr(std::min(key.size() + 1, mention.size())));
      end = close + 1;
    } else {
      spelled += message.substr(at, end - at);
    }
    at = end;
  }
  return spelled;
}

std::string OptionError::field() const {
  std::string first;
  respell_options(what(), [&first](std::string_view key, std::string_view /*value*/) {
    if (first.empty()) first = key;
    return std::string();
  });
  return first;
}

}  // namespace foursplit
