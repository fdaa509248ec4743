#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "foursplit/option_table.hpp"
#include "foursplit/run.hpp"

namespace foursplit {

enum class Format { libsvm, table, triplets, grid, mtx, npy, npz };

/// How to read a file. Whatever is left empty is found from its content. The path "-" is standard input.
struct ReadOptions {
  std::optional<Format> format = std::nullopt;
  /// One character, or "::". A space stands for any run of spaces and tabs; "tab" and "\\t" for a tab.
  std::optional<std::string> delimiter = std::nullopt;
  std::optional<char> decimal = std::nullopt;  ///< '.' or ','.
  std::optional<bool> header = std::nullopt;
  std::optional<std::string> encoding = std::nullopt;  ///< Any name that iconv knows.
  std::optional<std::int64_t> threads = std::nullopt;  ///< All allowed processors by default.
  ProgressCallback progress = nullptr;
  /// Once true, the read ends with an Error. Safe to set from another thread or a signal handler.
  const std::atomic<bool>* stop = nullptr;
  /// Further spellings of a missing cell in a table or a grid, such as "-999". A number matches by its value.
  std::vector<std::string> missing = {};
};

/// Without `threads`, which front ends share with RunOptions.
OptionTable option_table(ReadOptions& options);

}  // namespace foursplit
