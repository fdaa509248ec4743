#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "foursplit/read_options.hpp"
#include "input/places.hpp"
#include "input/stream.hpp"

namespace foursplit::detail {

class FileStream;
class Lookahead;

/// The bytes of a file, a pipe or standard input, unpacked, with a look ahead that loses nothing.
class ByteSource {
 public:
  ByteSource(const std::filesystem::path& path, const ReadOptions& options);
  ByteSource(Origin origin, std::string bytes, const ReadOptions& options);
  ByteSource(Origin origin, std::unique_ptr<Stream> stream, const ReadOptions& options);
  ByteSource(ByteSource&& other) noexcept;
  ByteSource& operator=(ByteSource&& other) noexcept;
  ~ByteSource();

  const Origin& origin() const { return origin_; }
  const std::string& name() const { return origin_.name; }

  /// The next `count` bytes, or all that are left.
  std::string_view peek(std::size_t count);
  /// Reads `count` bytes, or all that are left.
  std::size_t read(char* into, std::size_t count);
  /// Reads at most `limit` bytes. The memory taken follows the bytes that are there, not the limit.
  std::string read_up_to(std::size_t limit);

  /// From here on, gives UTF-8.
  void decode(const std::string& encoding);
  /// The size of a regular file that is neither compressed nor decoded.
  std::optional<std::uint64_t> plain_size() const;
  /// Goes to one of `parts` consecutive ranges of such a file's lines, and ends after it.
  void select_part(std::size_t part, std::size_t parts);
  /// The bytes in that range, or in the whole file; 0 unless the file is plain.
  std::uint64_t part_size() const;
  /// Reads from an offset in the same, and leaves the position alone. Safe from many threads.
  void read_at(std::uint64_t offset, std::span<char> into) const;

  /// Tells the progress callback. Call it from the thread that started the read.
  void report_progress() const;

 private:
  Origin origin_;
  ProgressCallback progress_;
  const std::atomic<bool>* stop_;
  std::unique_ptr<Lookahead> stream_;
  FileStream* file_ = nullptr;  ///< At the bottom of stream_.
  bool filtered_ = false;
};

}  // namespace foursplit::detail
