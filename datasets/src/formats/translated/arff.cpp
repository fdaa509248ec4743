#include <algorithm>
#include <vector>

#include "cells/dictionary.hpp"
#include "cells/number.hpp"
#include "cells/words.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "formats/translated/translation.hpp"
#include "input_limits.hpp"

/// Weka's attribute-relation file format: a line for each attribute, "@data", and dense or sparse rows.
namespace foursplit::detail {
namespace {

/// The values on one line. Each is bare, or in single or double quotes with backslash escapes.
class Values {
 public:
  explicit Values(std::string_view line)
      : rest_(line), has_commas_(line.find(',') != std::string_view::npos) {}

  /// At the line's end or its comment.
  bool at_end() { return skip_blanks().empty() || rest_[0] == '%'; }
  bool sees(char mark) { return skip_blanks().starts_with(mark); }
  bool take(char mark) {
    const bool found = sees(mark);
    if (found) rest_.remove_prefix(1);
    return found;
  }
  bool has_open_quote() const { return has_open_quote_; }

  /// A keyword, a name or an index, which a space ends. It is valid until the next is read.
  std::string_view word() { return next(true); }
  /// A value and its comma. Spaces part values only on a line without commas.
  std::string_view value() {
    const std::string_view text = next(!has_commas_);
    take(',');
    return text;
  }

 private:
  std::string_view skip_blanks() {
    while (!rest_.empty() && is_blank(rest_[0])) rest_.remove_prefix(1);
    return rest_;
  }

  std::string_view next(bool space_ends) {
    if (sees('\'') || sees('"')) return quoted();
    const auto end = std::ranges::find_if(rest_, [space_ends](char byte) {
      return byte == ',' || byte == '{' || byte == '}' || byte == '%' || byte == '\t' ||
             (space_ends && byte == ' ');
    });
    const std::string_view text(rest_.begin(), end);
    rest_.remove_prefix(text.size());
    return trim(text);
  }

  std::string_view quoted() {
    unescaped_.clear();
    std::size_t at = 1;
    for (; at < rest_.size() && rest_[at] != rest_[0]; ++at) {
      const bool is_escape = rest_[at] == '\\' && at + 1 < rest_.size();
      const char byte = rest_[at += is_escape ? 1 : 0];
      unescaped_ += is_escape && (byte == 'n' || byte == 'r' || byte == 't') ? ' ' : byte;
    }
    has_open_quote_ = at == rest_.size();
    rest_.remove_prefix(std::min(at + 1, rest_.size()));
    return trim(unescaped_);
  }

  std::string_view rest_;
  bool has_commas_;
  bool has_open_quote_ = false;
  std::string unescaped_;
};

struct Attribute {
  std::string name;
  bool is_numeric = false;
  std::unique_ptr<Dictionary> levels;  ///< Of a nominal one.
};

class ArffTranslation : public Translation {
 public:
  using Translation::Translation;

 private:
  std::optional<Declaration> declare() override {
    Declaration declaration;
    for (std::string_view line; next_line(line);) {
      Values values(line);
      if (values.at_end()) continue;
      const std::string keyword = fold_case(values.word());
      if (keyword == "@data") {
        if (attributes_.empty()) reject("no @attribute comes before @data");
        if (!values.at_end()) reject("the rows must begin on the line below @data");
        return declaration;
      }
      if (keyword == "@attribute") {
        declaration.types.push_back(add_attribute(values));
        declaration.names.push_back(attributes_.back().name);
      } else if (keyword != "@relation" && keyword != "@inputs" &&
                 keyword != "@outputs") {  // Two are KEEL's.
        reject(fmt::format("@attribute or @data is needed, not {}", quote(line)));
      }
    }
    reject("it ends without @data");
  }

  ColumnType add_attribute(Values& values) {
    if (attributes_.size() == limits::table_columns)
      reject(fmt::format("more attributes than the limit of {}", limits::table_columns));
    Attribute& attribute = attributes_.emplace_back(Attribute{std::string(values.word())});
    if (values.take('{')) return add_levels(attribute, values);
    const std::string word = fold_case(values.word());
    const std::string_view type = std::string_view(word).substr(0, word.find('['));  // KEEL adds a range.
    attribute.is_numeric = type == "numeric" || type == "real" || type == "integer";
    if (attribute.is_numeric) return ColumnType::inferred;
    if (type == "string") return ColumnType::text;
    if (type == "date") return ColumnType::date;
    reject(fmt::format("{} has the type {}; those that are read are numeric, string, date and {{a,b}}",
                       quote(attribute.name), quote(word)));
  }

  /// Words show by themselves that they are levels, and may yet prove to be identifiers.
  ColumnType add_levels(Attribute& attribute, Values& values) const {
    attribute.levels = std::make_unique<Dictionary>();
    bool all_plain = true;
    while (!values.take('}')) {
      if (values.at_end() || values.sees('{'))
        reject(fmt::format("the values of {} lack their }}", quote(attribute.name)));
      const std::string_view level = values.value();
      attribute.levels->add(level);
      all_plain = all_plain && !parse_plain_number(level) && kind_of_word(level) < WordKind::date;
    }
    if (attribute.levels->size() == 0) attribute.levels->add("");
    return all_plain ? ColumnType::inferred : ColumnType::category;
  }

  void translate(std::string_view line, std::string& text) override {
    Values values(line);
    if (values.at_end()) return;
    const std::size_t given = values.take('{') ? append_sparse(values, text) : append_dense(values, text);
    if (values.take('{') && (parse_plain_number(values.value()) != 1 || !values.take('}')))
      reject("a row's own weight is not read; make the weights an attribute, and name it in `weights`");
    if (!values.at_end())
      reject(fmt::format("more values than its {}", counted(attributes_.size(), "attribute")));
    end_row(text, given, attributes_.size());
  }

  std::size_t append_dense(Values& values, std::string& text) const {
    for (std::size_t j = 0; j < attributes_.size(); ++j) {
      if (values.at_end() || values.sees('{') || values.sees('}'))
        reject(fmt::format("{} for {}", counted(j, "value"), counted(attributes_.size(), "attribute")));
      append_value(values, attributes_[j], text);
    }
    return attributes_.size();
  }

  /// What is left out is 0, which for a nominal attribute means its first value.
  std::size_t append_sparse(Values& values, std::string& text) const {
    std::size_t next = 0;
    const auto skip_to = [&](std::size_t index) {
      for (; next < index; ++next) {
        const Attribute& absent = attributes_[next];
        append_declared_cell(text, absent.levels ? (*absent.levels)[0] : absent.is_numeric ? "0" : "");
      }
    };
    std::size_t given = 0;
    for (; !values.take('}'); ++given) {
      if (values.at_end()) reject("the row lacks its }");
      const std::string_view word = values.word();
      const std::optional<std::uint64_t> index = parse_unsigned(word);
      if (!index || *index < next || *index >= attributes_.size()) {
        reject(fmt::format("the indices must rise, from 0 to {}, and {} does not", attributes_.size() - 1,
                           quote(word)));
      }
      skip_to(*index);
      if (values.sees(',') || values.sees('}')) reject(fmt::format("index {} has no value", next));
      append_value(values, attributes_[next++], text);
    }
    skip_to(attributes_.size());
    values.take(',');
    return given;
  }

  void append_value(Values& values, const Attribute& attribute, std::string& text) const {
    const std::string_view value = values.value();
    if (values.has_open_quote()) reject("a quote is not closed");
    if (value == "?" || value.empty()) return append_declared_cell(text, "");
    if (attribute.is_numeric && !parse_plain_number(value) && !is_missing_word(value))
      reject(fmt::format("{} is numeric, but {}", quote(attribute.name), not_a_number(value)));
    if (attribute.levels && !attribute.levels->find(value))
      reject(fmt::format("{} is not among the declared values of {}", quote(value), quote(attribute.name)));
    append_declared_cell(text, value);
  }

  [[noreturn]] void reject(const std::string& cause) const {
    fail("{}: in this ARFF file, {}", place(), cause);
  }

  std::vector<Attribute> attributes_;
};

}  // namespace

bool looks_like_arff(std::string_view head) {
  while (!head.empty()) {
    std::string_view line = trim(take_line(head));
    if (line.empty() || line[0] == '%') continue;
    const std::string keyword = fold_case(take_word(line).substr(0, 20));
    return keyword == "@relation" || keyword == "@attribute";
  }
  return false;
}

std::unique_ptr<Translation> translate_arff(TextSource source) {
  return std::make_unique<ArffTranslation>(std::move(source));
}

}  // namespace foursplit::detail
