#include "frame/result.hpp"

#include <algorithm>

#include "archive/json.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "frame/output.hpp"

namespace foursplit::cli {
namespace {

constexpr std::size_t longest_list = 12;
constexpr std::size_t widest_key = 40;

std::string format_value(const Facts& value) {
  if (value.is_text()) return detail::printable(value.text());
  if (value.is_number() && !value.is_integer()) return fmt::format("{:.7g}", value.number());
  if (value.is_bool()) return value.boolean() ? "yes" : "no";
  if (!value.is_list()) return detail::printable(detail::compact_json(value));
  std::string text;
  for (std::size_t i = 0; i < std::min(value.size(), longest_list); ++i)
    text += (i > 0 ? ", " : "") + format_value(value.at(i));
  if (value.size() > longest_list) text += fmt::format(", ... ({} in all; --json has them)", value.size());
  return text;
}

/// People are spared what is unset, off or empty.
bool says_nothing(const Facts& value) { return value.empty() || value == false || value == ""; }

std::string format_table(const Facts& object, const std::string& indent) {
  std::size_t width = 0;
  for (const auto& [key, value] : object.members()) {
    if (!says_nothing(value) && key.size() <= widest_key) width = std::max(width, key.size());
  }
  std::string text;
  for (const auto& [key, value] : object.members()) {
    if (says_nothing(value)) continue;
    text += value.is_object()
                ? indent + detail::printable(key) + "\n" + format_table(value, indent + "  ")
                : fmt::format("{}{:<{}}  {}\n", indent, detail::printable(key), width, format_value(value));
  }
  return text;
}

}  // namespace

Option json_option(bool& as_json) { return {"json", detail::Switch{&as_json}, "", "print one JSON object"}; }

void print_result(const Facts& result, bool as_json) {
  print(as_json ? detail::format_json(result) : format_table(result, ""));
}

}  // namespace foursplit::cli
