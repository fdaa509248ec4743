#pragma once

#include <filesystem>
#include <iosfwd>
#include <memory>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "archive/json.hpp"
#include "archive/npy.hpp"
#include "archive/zip.hpp"
#include "core/function_ref.hpp"

namespace foursplit::detail {

/// Rises when an older release could misread a new file. Every earlier version stays readable.
constexpr std::size_t archive_format_version = 2;

/// Builds a model file: an uncompressed zip of manifest.json and .npy arrays.
class ArchiveWriter {
 public:
  explicit ArchiveWriter(std::string_view kind);

  /// For small values. Users' text and bulk numbers belong in arrays, which keep every byte.
  Facts& manifest() { return manifest_; }

  /// Copies a contiguous range of numbers. Without a shape it is a vector; with one, row by row.
  template <std::ranges::contiguous_range Numbers>
  void add(const std::string& name, const Numbers& numbers, std::vector<std::size_t> shape = {}) {
    using Number = std::ranges::range_value_t<Numbers>;
    if (shape.empty()) shape = {std::size(numbers)};
    add_array(name, npy_header_of<Number>(std::move(shape)), std::as_bytes(std::span(numbers)));
  }
  /// Stores NAME_text, all the bytes, and NAME_ends, where each string ends.
  void add_strings(const std::string& name, std::span<const std::string> strings);

  /// An older file of that name is replaced only by a whole new one.
  void save(const std::filesystem::path& path);
  void save(std::ostream& stream);

 private:
  void add_array(const std::string& name, const NpyHeader& header, std::span<const std::byte> bytes);
  void pack(FunctionRef<void(std::string_view)> write);

  Facts manifest_;
  std::vector<ZipEntry> entries_;
};

/// Opens a model file. Whatever is wrong with it throws an Error that names it.
class ArchiveReader {
 public:
  explicit ArchiveReader(const std::filesystem::path& path);
  /// Reads to the end of the stream.
  explicit ArchiveReader(std::istream& stream);
  ~ArchiveReader();
  ArchiveReader(const ArchiveReader&) = delete;
  ArchiveReader& operator=(const ArchiveReader&) = delete;

  const std::string& name() const { return name_; }
  /// "regression", "completion" or "feasibility".
  const std::string& kind() const { return kind_; }
  const Facts& manifest() const { return manifest_; }

  /// Checks the kind and runs `read`, reporting any failure of it as damage to this file.
  void decode(std::string_view kind, FunctionRef<void()> read) const;

  /// Whether the file has this array, or these strings: an older one lacks what was added since.
  bool has(const std::string& name) const;
  /// The array as a std::vector or Buffer of the type that was stored.
  template <class Numbers>
  Numbers read(const std::string& name) const {
    using Number = typename Numbers::value_type;
    Numbers numbers;
    read_array(name, npy_header_of<Number>({}), [&numbers](std::size_t count) -> void* {
      numbers.resize(count);
      return numbers.data();
    });
    return numbers;
  }
  std::vector<std::string> read_strings(const std::string& name) const;

  /// For a loader's checks of sizes, indices and finiteness: a checksum does not vouch for the writer.
  void require(bool holds, std::string_view otherwise) const;

 private:
  void open(std::istream& stream);
  void read_array(const std::string& name, const NpyHeader& type,
                  FunctionRef<void*(std::size_t)> allocate) const;

  std::string name_;
  std::string bytes_;
  std::unique_ptr<ZipReader> zip_;
  Facts manifest_;
  std::string kind_;
};

}  // namespace foursplit::detail
