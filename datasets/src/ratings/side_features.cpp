#include "foursplit/side_features.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "cells/column_kind.hpp"
#include "cells/names.hpp"
#include "core/text.hpp"
#include "formats/detect.hpp"
#include "input/options.hpp"
#include "ratings/feature_table.hpp"
#include "table/memory_table.hpp"

namespace foursplit {
namespace detail {
namespace {

constexpr char tag_separator = '|';

/// The first column, unless that is an index that pandas or R has put before the ids.
CellPlan plan_features(const Layout& layout) {
  const auto names_ids = [](const std::string& name) {
    return fold_case(name) == "id" || name.ends_with("_id") || name.ends_with("Id") || name.ends_with("ID");
  };
  const std::size_t id = layout.index_column && layout.names.size() > 2 && names_ids(layout.names[1]) ? 1 : 0;
  CellPlan plan{std::vector<std::uint64_t>(layout.width - id), id};
  std::iota(plan.kept.begin(), plan.kept.end(), id);
  return plan;
}

class FeatureEncoder {
 public:
  FeatureEncoder(const CellTable& table, const Layout& layout, const CellPlan& plan, std::string source)
      : table_(table), layout_(layout), plan_(plan), kinds_(kinds_of_words(table.words)) {
    made_.source = std::move(source);
    made_.warnings = layout.warnings;
  }

  std::shared_ptr<const FeatureTable> encode() {
    if (table_.cells.rows == 0) fail("{}: there are no rows of data", made_.source);
    take_ids();
    for (std::size_t slot = 1; slot < plan_.kept.size(); ++slot) add_column(slot);
    if (made_.names.empty()) {
      fail("{}: there is no feature; after the id, a column needs numbers, or words that several ids share",
           made_.source);
    }
    for (const auto& [reason, names] : left_out_)
      made_.warnings.push_back(fmt::format("{}: left out {}: {}", made_.source, reason, list_names(names)));
    sort_into_rows();
    return std::make_shared<const FeatureTable>(std::move(made_));
  }

 private:
  struct Entry {
    Index row;
    Index feature;
    float value;
  };

  std::span<const double> cells_of(std::size_t slot) const { return table_.cells.view().column(slot); }
  std::string name_of(std::size_t slot) const { return layout_.name_of(plan_.kept[slot]); }

  void take_ids() {
    for (std::size_t row = 0; row < table_.cells.rows; ++row) {
      const std::string id = text_of(cells_of(0)[row], table_.words);
      if (id.empty()) fail("{}: the id is empty", table_.places.describe(row));
      if (const Index first = made_.ids.add(id); first != row) {
        fail("{}: the id {} has a row already, at {}", table_.places.describe(row), quote(id),
             table_.places.describe(first));
      }
    }
  }

  void add_column(std::size_t slot) {
    const std::span<const double> cells = cells_of(slot);
    const auto tagged = std::ranges::count_if(cells, [this](double cell) {
      return is_word(cell) && table_.words[word_of(cell)].find(tag_separator) != std::string_view::npos;
    });
    // One title in thousands may hold the separator too.
    const bool has_tags = 100 * tagged > std::ssize(cells) - std::ranges::count_if(cells, is_missing);
    const ColumnKind kind =
        has_tags ? ColumnKind::levels : kind_of_column(layout_.type_of(plan_.kept[slot]), cells, kinds_);
    const std::size_t before = made_.names.size();
    if (kind == ColumnKind::dates || kind == ColumnKind::identifiers) {
      return left_out_[reason_for(kind)].push_back(name_of(slot));
    }
    if (kind == ColumnKind::stray_word || kind == ColumnKind::formatted_number) {
      const auto odd = std::ranges::find_if(cells, [&](double cell) { return spoils(cell, kind, kinds_); });
      fail("{}, column {}: {}", table_.places.describe(odd - cells.begin()), quote(name_of(slot)),
           not_a_number(table_.words[word_of(*odd)]));
    }
    if (kind == ColumnKind::numbers) add_numbers(slot);
    if (kind == ColumnKind::levels) add_words(slot);
    if (made_.names.size() == before) left_out_["as no help in comparing the ids"].push_back(name_of(slot));
  }

  void add_numbers(std::size_t slot) {
    const std::span<const double> cells = cells_of(slot);
    std::vector<double> numbers;
    std::ranges::copy_if(cells, std::back_inserter(numbers), is_number);
    const auto [least, most] = std::ranges::minmax(numbers);
    if (least == most) return;
    // In this unit no square overflows or vanishes.
    const double unit = std::max(-least, most);
    const auto count = static_cast<double>(numbers.size());
    double mean = 0;
    double variance = 0;
    for (const double number : numbers) mean += number / unit / count;
    for (const double number : numbers) variance += (number / unit - mean) * (number / unit - mean) / count;
    if (variance == 0) return;
    for (Index row = 0; row < cells.size(); ++row) {
      if (!is_number(cells[row])) continue;
      entries_.push_back({row, static_cast<Index>(made_.names.size()),
                          static_cast<float>((cells[row] / unit - mean) / std::sqrt(variance))});
    }
    made_.names.push_back(name_of(slot));
  }

  void add_words(std::size_t slot) {
    Dictionary tags;
    std::vector<std::vector<Index>> rows_by_tag;
    for (Index row = 0; row < table_.cells.rows; ++row) {
      const std::string text = text_of(cells_of(slot)[row], table_.words);
      for (std::size_t begin = 0, end = 0; begin < text.size(); begin = end + 1) {
        end = std::min(text.find(tag_separator, begin), text.size());
        const std::string_view tag = trim(std::string_view(text).substr(begin, end - begin));
        if (tag.empty()) continue;
        const Index number = tags.add(tag);
        rows_by_tag.resize(tags.size());
        if (rows_by_tag[number].empty() || rows_by_tag[number].back() != row)
          rows_by_tag[number].push_back(row);
      }
    }
    for (std::size_t tag = 0; tag < tags.size(); ++tag) {
      if (rows_by_tag[tag].size() < 2) continue;
      for (const Index row : rows_by_tag[tag])
        entries_.push_back({row, static_cast<Index>(made_.names.size()), 1});
      made_.names.push_back(fmt::format("{}={}", name_of(slot), tags[tag]));
    }
  }

  void sort_into_rows() {
    made_.starts.assign(table_.cells.rows + 2, 0);
    for (const Entry& entry : entries_) ++made_.starts[entry.row + 2];
    std::partial_sum(made_.starts.begin(), made_.starts.end(), made_.starts.begin());
    made_.features.resize(entries_.size());
    made_.values.resize(entries_.size());
    for (const Entry& entry : entries_) {
      const std::size_t k = made_.starts[entry.row + 1]++;
      made_.features[k] = entry.feature;
      made_.values[k] = entry.value;
    }
    made_.starts.pop_back();
  }

  const CellTable& table_;
  const Layout& layout_;
  const CellPlan& plan_;
  std::vector<WordKind> kinds_;
  FeatureTable made_;
  std::vector<Entry> entries_;  ///< Feature by feature.
  std::map<std::string_view, std::vector<std::string>> left_out_;
};

std::shared_ptr<const FeatureTable> features_of(const Table& table, const ReadOptions& options) {
  return reading(table.name, options, [&] {
    const Layout layout = layout_of(table, options);
    const CellPlan plan = plan_features(layout);
    return FeatureEncoder(collect_cells(table, layout, plan), layout, plan, source_name(table.name)).encode();
  });
}

std::shared_ptr<const FeatureTable> read_features(const std::filesystem::path& path,
                                                  const ReadOptions& options) {
  Input input = open_input(path, options);
  if (input.format != Format::table)
    fail("{}: features need a table whose first column is the id", input.name());
  const Layout layout = open_table(*input.text, options);
  const CellPlan plan = plan_features(layout);
  CellCollector collector(layout, plan);
  collector.read(*input.text);
  return FeatureEncoder(collector.finish(), layout, plan, input.name()).encode();
}

}  // namespace
}  // namespace detail

SideFeatures::SideFeatures(const Table& table, const ReadOptions& options)
    : data_(detail::features_of(table, options)) {}

std::int64_t SideFeatures::size() const { return static_cast<std::int64_t>(data_->ids.size()); }
const std::vector<std::string>& SideFeatures::names() const { return data_->names; }
const std::vector<std::string>& SideFeatures::warnings() const { return data_->warnings; }

SideFeatures read_side_features(const std::filesystem::path& path, const ReadOptions& options) {
  return SideFeatures(detail::reading(path, options, [&] { return detail::read_features(path, options); }));
}

}  // namespace foursplit
