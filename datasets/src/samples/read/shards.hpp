#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>

#include "core/function_ref.hpp"
#include "core/reducer.hpp"
#include "formats/detect.hpp"
#include "foursplit/samples.hpp"
#include "table/layout.hpp"

namespace foursplit::detail {

/// This process's share of files that follow each other as one. Several files are dealt out whole, by size.
/// One plain text file is cut into ranges of lines. Any other one file falls to the first process.
///
/// The first file with any content settles the format and the layout of all. The constructor and `read_text`
/// are collective, and throw on every process or on none.
class Shards {
 public:
  Shards(std::span<const std::filesystem::path> paths, const SampleOptions& options, const Reducer& reducer);

  Format format() const { return format_; }
  /// What messages call all the files.
  const std::string& name() const { return name_; }
  /// For a table.
  const Layout& layout() const { return layout_; }

  /// Shows each of this process's texts to `read`, set to its rows.
  void read_text(FunctionRef<void(TextSource&)> read);
  /// For the other formats: the file, on the process that has it.
  Input* whole_file() { return first_ ? &*first_ : nullptr; }

  /// Runs work that may fail on some processes only, and spreads the failure.
  void together(FunctionRef<void()> work) const;

 private:
  void open_first();
  void agree_on_format();
  void split_single_file();
  void skip_repeated_header(TextSource& source) const;

  const Reducer& reducer_;
  std::span<const std::filesystem::path> paths_;
  std::span<const std::filesystem::path> unopened_;
  ReadOptions options_;
  bool transpose_;
  std::string name_;
  std::optional<Input> first_;
  bool leads_ = false;  ///< Whether first_ is the file that settled the layout.
  bool can_split_ = false;
  Format format_ = Format::table;
  Layout layout_;
  std::string header_text_;
};

}  // namespace foursplit::detail
