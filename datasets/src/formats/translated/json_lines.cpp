#include <nlohmann/json.hpp>
#include <vector>

#include "cells/names.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "formats/translated/translation.hpp"
#include "input_limits.hpp"

/// One JSON object on each line. The keys in the first lines are the columns.
namespace foursplit::detail {
namespace {

/// Python's json module writes NaN, which JSON lacks.
std::string with_null_for_nan(std::string_view line) {
  std::string text;
  bool is_quoted = false;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (!is_quoted && line.substr(at).starts_with("NaN")) {
      text += "null";
      at += 2;
      continue;
    }
    text += line[at];
    if (line[at] == '"') is_quoted = !is_quoted;
    if (line[at] == '\\' && at + 1 < line.size()) text += line[++at];
  }
  return text;
}

/// One line's object. It takes the events of nlohmann's parser, whose interface names its methods.
class FlatObject {
 public:
  struct Member {
    std::string key;
    std::string value;  ///< Empty for null.
    bool is_nested = false;
  };

  /// Returns what is wrong with the line, or nothing.
  std::string parse(std::string_view line) {
    count_ = 0;
    depth_ = 0;
    fault_.clear();
    if (line.find("NaN") != std::string_view::npos) line = mended_ = with_null_for_nan(line);
    const bool parsed = line.starts_with('{') && nlohmann::json::sax_parse(line.begin(), line.end(), this);
    return parsed ? "" : "JSON is read as one whole object on each line, and this is none" + fault_;
  }
  std::span<const Member> members() const { return {members_.data(), count_}; }

  static bool null() { return true; }
  bool boolean(bool value) { return string(value ? "true" : "false"); }
  bool number_integer(std::int64_t value) { return string(std::to_string(value)); }
  bool number_unsigned(std::uint64_t value) { return string(std::to_string(value)); }
  /// The parser spells the decimal mark as the host's locale does.
  bool number_float(double /*value*/, std::string written) {
    std::ranges::replace(written, ',', '.');
    return string(written);
  }
  bool string(std::string_view value) {
    if (depth_ == 1) members_[count_ - 1].value = value;
    return true;
  }
  static bool binary(const nlohmann::json::binary_t& /*value*/) { return false; }

  bool key(const std::string& name) {
    if (depth_ > 1) return true;
    if (count_ == members_.size()) members_.emplace_back();
    Member& member = members_[count_++];
    member.key = name;
    member.value.clear();
    member.is_nested = false;
    return count_ <= limits::table_columns;
  }
  bool start_object(std::size_t /*size*/) {
    if (++depth_ == 2) members_[count_ - 1].is_nested = true;
    return true;
  }
  bool start_array(std::size_t size) { return start_object(size); }
  bool end_object() {
    --depth_;
    return true;
  }
  bool end_array() { return end_object(); }

  bool parse_error(std::size_t byte, const std::string& /*token*/,
                   const nlohmann::json::exception& /*error*/) {
    fault_ = fmt::format(": it goes wrong at byte {}", byte);
    return false;
  }

 private:
  std::vector<Member> members_;  ///< Kept from line to line, for their memory.
  std::size_t count_ = 0;
  std::size_t depth_ = 0;
  std::string fault_;
  std::string mended_;
};

class JsonTranslation : public Translation {
 public:
  using Translation::Translation;

 private:
  struct Key {
    bool is_nested = false;
    std::size_t last_row = 0;  ///< From 1: the last that had it.
    std::string_view value;    ///< In that row.
  };

  std::optional<Declaration> declare() override {
    const Origin& origin = source().origin();
    for (std::string_view head = source().head(limits::json_key_bytes); !head.empty();) {
      const std::string_view line = trim(take_line(head));
      ++surveyed_lines_;
      if (line.empty()) continue;
      if (const std::string fault = object_.parse(line); !fault.empty())
        fail("{}: {}", origin.at(surveyed_lines_), fault);
      for (const FlatObject::Member& member : object_.members()) {
        const Index key = names_.add(member.key);
        keys_.resize(names_.size());
        if (member.is_nested) keys_[key].is_nested = true;
      }
    }
    Declaration declaration;
    std::vector<std::string> nested;
    for (std::size_t key = 0; key < keys_.size(); ++key)
      (keys_[key].is_nested ? nested : declaration.names).emplace_back(names_[key]);

    if (declaration.names.empty())
      fail("{}: no key of these JSON lines holds plain numbers or text", origin.name);
    declaration.types.assign(declaration.names.size(), ColumnType::inferred);
    if (!nested.empty()) {
      declaration.warning =
          fmt::format("{}: left out for holding lists or objects: {}", origin.name, list_names(nested));
    }
    return declaration;
  }

  void translate(std::string_view line, std::string& text) override {
    line = trim(line);
    if (line.empty()) return;
    if (const std::string fault = object_.parse(line); !fault.empty()) fail("{}: {}", place(), fault);
    ++row_;
    std::size_t given = 0;
    for (const FlatObject::Member& member : object_.members()) {
      const std::optional<Index> found = names_.find(member.key);
      if (!found) {
        fail(
            "{}: the key {} is in none of the first {}, which settle the columns; add it to the first, as "
            "null",
            place(), quote(member.key), counted(surveyed_lines_, "JSON line"));
      }
      Key& key = keys_[*found];
      if (key.is_nested) continue;
      if (member.is_nested)
        fail("{}: the key {} holds a list or an object, unlike above", place(), quote(member.key));
      if (key.last_row == row_) fail("{}: the key {} comes twice", place(), quote(member.key));
      key = {false, row_, member.value};
      ++given;
    }
    for (const Key& key : keys_) {
      if (!key.is_nested) append_declared_cell(text, key.last_row == row_ ? key.value : "");
    }
    end_row(text, given, keys_.size());
  }

  FlatObject object_;
  Dictionary names_;
  std::vector<Key> keys_;
  std::size_t surveyed_lines_ = 0;
  std::size_t row_ = 0;
};

}  // namespace

/// Other JSON counts too, so that it is refused as that, and is not taken for a table of odd words.
bool looks_like_json(std::string_view head) {
  while (trim(head).starts_with('#') || trim(head).starts_with("//") || trim(head).starts_with("```"))
    take_line(head);
  head = trim(head);
  if (head.starts_with('[')) head = trim(head.substr(1));
  if (!head.starts_with('{')) return false;
  head = trim(head.substr(1));
  return head.starts_with('}') || ((head.starts_with('"') || head.starts_with('\'')) &&
                                   head.substr(0, head.find('\n')).find(':') != std::string_view::npos);
}

std::unique_ptr<Translation> translate_json_lines(TextSource source) {
  return std::make_unique<JsonTranslation>(std::move(source));
}

}  // namespace foursplit::detail
