#pragma once

#include <optional>
#include <string>
#include <vector>

#include "foursplit/completion_options.hpp"
#include "foursplit/id_lists.hpp"
#include "frame/output.hpp"

namespace foursplit::cli {

/// Prints ranked lists as lines of tab-separated cells, or as one JSON object.
class ListWriter {
 public:
  struct Style {
    bool as_json = false;
    /// What the only list is for, "row" or "similar". Without it there are many lists, each under its row.
    std::optional<std::string> single = std::nullopt;
    std::optional<Labels> labels = std::nullopt;
  };

  ListWriter(Output& output, Style style) : output_(output), style_(std::move(style)) {}

  void write(const std::vector<RankedList>& lists);
  void finish();

 private:
  const std::string* label_of(const std::string& column) const;
  void append_lines(const RankedList& list, std::string& text) const;
  Facts object_of(const RankedList& list) const;

  Output& output_;
  Style style_;
  std::size_t written_ = 0;
};

}  // namespace foursplit::cli
