#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "archive/json.hpp"
#include "cells/names.hpp"
#include "feasibility/problem/problem_file.hpp"

namespace foursplit::detail::feasibility {

/// Of all the numbers in a problem's sets.
constexpr std::size_t most_numbers = 400'000'000;

/// Throws for a key of `object` that is not `known`, and suggests the nearest.
void check_keys(const Facts& object, const std::vector<std::string>& known);

/// A JSON value as a short text for a message.
std::string describe(const Facts& value);

struct Names {
  std::span<const std::string> list = {};
  NameIndex index{list};
};

/// The entries that a set or the cost sees.
struct Entries {
  Shape shape;
  const Names& names;
};

/// A list of numbers from 0, or of `names`.
std::vector<Index> read_indices(const Facts& list, const std::string& key, const Names& names);

/// Turns a key's value into numbers: it is a number, a list, a list of rows or a file's path.
class ValueReader {
 public:
  /// Paths are relative to `folder`. `file` gets their list and their warnings.
  ValueReader(std::filesystem::path folder, ReadOptions options, ProblemFile& file);

  sets::Numbers numbers(const Facts& value, const std::string& key);
  /// Numbers for entries may also be an object by name, which gives the others `absent`, and a file is
  /// matched by name.
  sets::Numbers per_entry(const Facts& value, const std::string& key, const Entries& entries, double absent);
  /// So may each row of a matrix. The rows of `quadratic` belong to the entries too.
  std::shared_ptr<const Matrix> matrix(const Facts& value, const std::string& key, const Entries& entries);
  /// A list of texts, or the header of a file.
  std::vector<std::string> names(const Facts& value);
  /// Passes warnings on, and counts numbers towards the limit.
  void take_note(const std::vector<std::string>& warnings, std::size_t count);

 private:
  std::filesystem::path locate(const Facts& value, const std::string& key);

  Grid table(const Facts& value, const std::string& key);
  Matrix matrix_file(const Facts& value, const std::string& key, const Entries& entries);
  void check_order(const std::vector<std::string>& names, const std::string& source) const;

  std::filesystem::path folder_;
  ReadOptions options_;
  ProblemFile& file_;
  std::size_t total_ = 0;
};

}  // namespace foursplit::detail::feasibility
