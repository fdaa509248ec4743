#include "core/text.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

namespace foursplit::detail {
namespace {

bool is_continuation(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80; }

struct Character {
  utf8proc_int32_t code = 0;
  std::size_t bytes = 0;  ///< 0 if the text does not start with valid UTF-8.
};

Character first_character(std::string_view text) {
  if (static_cast<unsigned char>(text[0]) < 0x80) return {text[0], 1};
  utf8proc_int32_t code = 0;
  const utf8proc_ssize_t bytes =
      utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &code);
  return bytes > 0 ? Character{code, static_cast<std::size_t>(bytes)} : Character();
}

/// Edits between two words; swapping neighbours counts as one.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> older(to.size() + 1), last(to.size() + 1), row(to.size() + 1);
  std::iota(last.begin(), last.end(), 0);
  for (std::size_t i = 1; i <= from.size(); ++i) {
    row[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (from[i - 1] != to[j - 1] ? 1 : 0)});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
    older.swap(last);
    last.swap(row);
  }
  return last.back();
}

constexpr std::size_t longest_quoted = 80;

}  // namespace

std::string_view trim(std::string_view text) {
  const auto is_space = [](char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); };
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string fold_case(std::string_view text) {
  std::string folded;
  while (!text.empty()) {
    const auto [code, bytes] = first_character(text);
    if (bytes <= 1) {
      folded += static_cast<char>(code >= 'A' && code <= 'Z' ? code + ('a' - 'A') : text[0]);
    } else {
      // By way of the capital, since some have two small forms, as sigma does.
      std::array<utf8proc_uint8_t, 4> lower{};
      const auto size = utf8proc_encode_char(utf8proc_tolower(utf8proc_toupper(code)), lower.data());
      folded.append(reinterpret_cast<const char*>(lower.data()), size);
    }
    text.remove_prefix(std::max<std::size_t>(bytes, 1));
  }
  return folded;
}

std::string printable(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const auto [code, bytes] = first_character(text);
    if (bytes == 0 || code < 0x20 || (code >= 0x7F && code < 0xA0)) {
      safe += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
      text.remove_prefix(1);
    } else {
      safe += text.substr(0, bytes);
      text.remove_prefix(bytes);
    }
  }
  return safe;
}

std::string quote(std::string_view text) {
  if (text.size() <= longest_quoted) return fmt::format("'{}'", printable(text));
  std::size_t kept = longest_quoted - 3;
  while (kept > 0 && is_continuation(text[kept])) --kept;
  return fmt::format("'{}...'", printable(text.substr(0, kept)));
}

std::string suggest(std::string_view typed, std::span<const std::string> known) {
  if (typed.size() > longest_quoted) return {};
  const std::string folded = fold_case(typed);
  std::size_t least = std::min(typed.size(), typed.size() / 3 + 2);
  const std::string* nearest = nullptr;
  for (const std::string& name : known) {
    if (name.size() > longest_quoted) continue;
    const std::string candidate = fold_case(name);
    const bool abbreviates = folded.size() >= 3 && candidate.starts_with(folded);
    const std::size_t distance = std::min(edit_distance(folded, candidate), abbreviates ? 2 : SIZE_MAX);
    if (distance < least) {
      least = distance;
      nearest = &name;
    }
  }
  return nearest != nullptr ? fmt::format("; did you mean {}?", quote(*nearest)) : std::string();
}

}  // namespace foursplit::detail
