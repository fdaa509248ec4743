#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cells/dictionary.hpp"
#include "core/function_ref.hpp"
#include "foursplit/read_options.hpp"
#include "foursplit/table.hpp"
#include "input/places.hpp"

namespace foursplit::detail {

/// Sums of such weights stay within single precision.
constexpr double largest_entry_weight = 1e15;

enum class ValueColumn {
  required,
  optional,  ///< Every value is 1 if the file has none.
  unused,    ///< Not read; every value is 1.
};

struct TripletOptions {
  /// Row, column and perhaps value, by name or number from 1. Empty: the usual names, else the first three.
  std::vector<std::string> columns = {};
  ValueColumn values = ValueColumn::required;
  /// Triplets::names of the training file. A first line that has them is a header, and they are matched.
  std::vector<std::string> known_names = {};
  ReadOptions read = {};
  std::string weights = {};  ///< A column, by name or number.
  std::string time = {};
  bool skip_bad_lines = false;
  bool optional_extras = false;  ///< The weights and the time are read only if the header names them.
};

/// Which of a table's columns were read, and what speaks against that. Data that is put to a model may have
/// one line a row, or any other oddity, so only a fit heeds the doubts.
struct ColumnUse {
  std::vector<std::string>
      names;                     ///< Of the row, the column and perhaps the value; numbers without a header.
  bool had_choice = false;       ///< No option named them, and other columns could have been meant.
  std::string unused_time;       ///< A column of times that was not read.
  std::string doubt;             ///< The message that refuses a fit.
  std::string doubt_as_choices;  ///< The same, for a fit of who chose what alone.
};

/// Entries in the file's order, 16 bytes each without weights and times. Ids are numbered in the order of
/// their first appearance.
struct Triplets {
  Dictionary row_ids;
  Dictionary column_ids;
  Buffer<Index> rows;
  Buffer<Index> columns;
  Buffer<double> values;
  bool has_values = true;
  std::vector<std::string> names;  ///< The header's for the row, column and value; empty without one.
  std::string source;              ///< The file, for messages.
  Places places;                   ///< Each entry's line.
  std::vector<std::string> warnings;
  Buffer<float> weights;  ///< Empty for none. They are finite and not negative.
  Buffer<double> times;   ///< In seconds since 1970; empty for none.
  ColumnUse use;
};

/// Reads a table of triplets, or a matrix (Matrix Market, .npz, .npy) whose ids are its indices from 1.
/// A line whose value is missing is an error, and so is a file without entries.
Triplets read_triplets(const std::filesystem::path& path, const TripletOptions& options);
Triplets triplets_of(const Table& table, const TripletOptions& options);

struct Triplet {
  std::string_view row;
  std::string_view column;
  double value = 1;
  std::size_t line = 0;
};

/// Hands over the same entries in order, a batch at a time, and returns the warnings. A table takes constant
/// memory. The ids are valid during the call.
std::vector<std::string> stream_triplets(const std::filesystem::path& path, const TripletOptions& options,
                                         FunctionRef<void(std::span<const Triplet>)> consume);

}  // namespace foursplit::detail
