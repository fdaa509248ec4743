#include "table/table_text.hpp"

#include "cells/number_text.hpp"
#include "core/text.hpp"
#include "table/memory_table.hpp"

namespace foursplit::detail {
namespace {

class TableStream : public Stream {
 public:
  explicit TableStream(const Table& table)
      : table_(table), rows_(table.columns[0].numbers.size() + table.columns[0].codes.size()) {}

  std::size_t read_some(char* into, std::size_t count) override {
    if (taken_ == text_.size()) {
      text_.clear();
      taken_ = 0;
      while (text_.size() < count && row_ < rows_) append_row(row_++);
    }
    const std::size_t given = text_.copy(into, count, taken_);
    taken_ += given;
    return given;
  }

 private:
  void append_row(std::size_t row) {
    for (const TableColumn& column : table_.columns) {
      if (!column.numbers.empty()) append_number(text_, column.numbers[row]);
      const bool has_word = !column.codes.empty() && column.codes[row] >= 0;
      append_declared_cell(text_, has_word ? trim(column.levels[column.codes[row]]) : "");
    }
    end_declared_row(text_);
    text_ += '\n';
  }

  const Table& table_;
  std::size_t rows_;
  std::size_t row_ = 0;
  std::string text_;
  std::size_t taken_ = 0;
};

}  // namespace

TextSource text_of_table(const Table& table, const ReadOptions& options) {
  const Layout layout = layout_of(table, options);
  Declaration declaration{.warning = layout.warnings.empty() ? "" : layout.warnings[0]};
  for (std::size_t j = 0, place = layout.width - table.columns.size(); place < layout.width; ++place) {
    declaration.names.push_back(layout.names.empty() ? std::to_string(++j) : layout.names[place]);
    declaration.types.push_back(layout.types[place]);
  }
  const ReadOptions plain{.stop = options.stop};
  TextSource text(ByteSource({printable(table.name), "row"}, std::make_unique<TableStream>(table), plain),
                  plain);
  text.declaration = std::move(declaration);
  return text;
}

}  // namespace foursplit::detail
