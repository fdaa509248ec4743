#include "archive/json.hpp"

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>
#include <vector>

#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail {
namespace {

using Json = nlohmann::ordered_json;

Facts facts_of(const Json& value) {
  if (value.is_boolean()) return value.get<bool>();
  if (value.is_number_unsigned()) return value.get<std::uint64_t>();
  if (value.is_number_integer()) return value.get<std::int64_t>();
  if (value.is_number()) return value.get<double>();
  if (value.is_string()) return value.get_ref<const std::string&>();
  if (value.is_null()) return {};
  Facts facts = value.is_array() ? Facts::list() : Facts::object();
  for (auto item = value.begin(); item != value.end(); ++item) {
    if (value.is_array()) {
      facts.push_back(facts_of(*item));
    } else {
      facts.add(item.key(), facts_of(*item));
    }
  }
  return facts;
}

Json json_of(const Facts& facts) {
  if (facts.is_bool()) return facts.boolean();
  if (facts.is_integer()) return facts.number() < 0 ? Json(facts.integer()) : Json(facts.count());
  if (facts.is_number()) return facts.number();
  if (facts.is_text()) return facts.text();
  if (facts.is_null()) return {};
  if (facts.is_list()) {
    Json::array_t items;
    for (const Facts& item : facts.items()) items.push_back(json_of(item));
    return items;
  }
  Json::object_t members;
  members.reserve(facts.size());
  for (const auto& [key, value] : facts.members()) members.emplace_back(key, json_of(value));
  return members;
}

std::size_t line_at(std::string_view text, std::size_t offset) {
  return 1 + std::ranges::count(text.substr(0, offset), '\n');
}

/// Copying a value recurses, and finding a key is linear, so both are bounded before anything is built.
void check_limits(std::string_view text, std::string_view name) {
  std::vector<std::size_t> keys_by_depth;
  bool in_string = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char byte = text[at];
    if (in_string) {
      if (byte == '\\') ++at;
      in_string = byte != '"';
    } else if (byte == '"') {
      in_string = true;
    } else if (byte == '[' || byte == '{') {
      keys_by_depth.push_back(0);
      if (keys_by_depth.size() > json_depth_limit) {
        fail("{}, line {}: nested deeper than the limit of {}", name, line_at(text, at), json_depth_limit);
      }
    } else if (!keys_by_depth.empty() && (byte == ']' || byte == '}')) {
      keys_by_depth.pop_back();
    } else if (!keys_by_depth.empty() && byte == ':' && ++keys_by_depth.back() > json_key_limit) {
      fail("{}, line {}: an object has more than the limit of {} keys", name, line_at(text, at),
           json_key_limit);
    }
  }
}

/// The library's message without its own prefix and position.
std::string cause_of(const Json::exception& error) {
  std::string_view message = error.what();
  for (const std::string_view prefix_end : {"] ", " - "}) {
    const std::size_t at = message.find(prefix_end);
    if (at != std::string_view::npos) message.remove_prefix(at + prefix_end.size());
  }
  return printable(message.substr(0, 200));
}

}  // namespace

Facts parse_json(std::string_view text, std::string_view name) {
  check_limits(text, name);
  try {
    return facts_of(Json::parse(text));
  } catch (const Json::parse_error& error) {
    fail("{}, line {}: not valid JSON: {}", name, line_at(text, error.byte - 1), cause_of(error));
  } catch (const Json::exception& error) {
    fail("{}: not valid JSON: {}", name, cause_of(error));
  }
}

std::string format_json(const Facts& value) {
  const std::string text = json_of(value).dump(2, ' ', false, Json::error_handler_t::replace);
  // JSON allows DEL and the C1 controls as they are, but terminals act on them.
  std::string safe;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool is_c1 = text[at] == '\xC2' && static_cast<unsigned char>(text[at + 1]) < 0xA0;
    if (is_c1) ++at;
    if (is_c1 || text[at] == '\x7F') {
      safe += fmt::format("\\u{:04x}", static_cast<unsigned char>(text[at]));
    } else {
      safe += text[at];
    }
  }
  return safe + '\n';
}

std::string compact_json(const Facts& value) {
  return json_of(value).dump(-1, ' ', false, Json::error_handler_t::replace);
}

double number_of(const Facts& value) {
  return value.is_null() ? std::numeric_limits<double>::quiet_NaN() : value.number();
}

}  // namespace foursplit::detail
