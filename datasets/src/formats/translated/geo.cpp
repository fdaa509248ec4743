#include <algorithm>
#include <vector>

#include "core/fail.hpp"
#include "core/text.hpp"
#include "formats/translated/translation.hpp"

/// The Gene Expression Omnibus's series matrices and SOFT files: a table with tabs, between two marks such as
/// !series_matrix_table_begin and !series_matrix_table_end, among lines that start with '!', '^' or '#'.
namespace foursplit::detail {
namespace {

bool is_mark(std::string_view line, std::string_view ending) {
  return line.starts_with('!') && trim(line).ends_with(ending);
}

class GeoTranslation : public Translation {
 public:
  using Translation::Translation;

 private:
  enum class Part { above, header, rows, below };

  std::optional<Declaration> declare() override { return std::nullopt; }

  void translate(std::string_view line, std::string& text) override {
    if (is_mark(line, "_table_begin")) {
      if (part_ != Part::above) fail("{}: a second table begins; GEO's series matrix file has one", place());
      part_ = Part::header;
      is_data_set_ = line.starts_with("!dataset");
    } else if (is_mark(line, "_table_end")) {
      part_ = Part::below;
    } else if (part_ == Part::header || part_ == Part::rows) {
      if (is_data_set_) return append_samples(line, text);
      text += line;
    }
  }

  /// A data set has columns of annotation beside the probe's id and the samples, whose names begin with GSM.
  void append_samples(std::string_view line, std::string& text) {
    for (std::size_t j = 0, begin = 0, end = 0; begin <= line.size(); ++j, begin = end + 1) {
      end = std::min(line.find('\t', begin), line.size());
      const std::string_view cell = line.substr(begin, end - begin);
      if (part_ == Part::header) is_annotation_.push_back(j > 0 && cell.find("GSM") > 1);
      if (j < is_annotation_.size() && is_annotation_[j]) continue;
      if (j > 0) text += '\t';
      text += cell;
    }
    part_ = Part::rows;
  }

  void finish() override {
    if (part_ != Part::below)
      fail("{}: the file is cut short: GEO's mark of the table's end is missing", place());
  }

  Part part_ = Part::above;
  bool is_data_set_ = false;
  std::vector<bool> is_annotation_;
};

}  // namespace

bool looks_like_geo(std::string_view head) {
  while (!head.empty()) {
    const std::string_view line = take_line(head);
    if (is_mark(line, "_table_begin")) return true;
    if (!trim(line).empty() && line[0] != '!' && line[0] != '^' && line[0] != '#') return false;
  }
  return false;
}

std::unique_ptr<Translation> translate_geo(TextSource source) {
  return std::make_unique<GeoTranslation>(std::move(source));
}

}  // namespace foursplit::detail
