#pragma once

#include <string>
#include <vector>

#include "cells/words.hpp"
#include "formats/triplet_columns.hpp"
#include "table/records.hpp"

namespace foursplit::detail {

struct SkippedLines {
  std::size_t count = 0;
  std::string first;  ///< Its place, and what is wrong there.

  /// Of a later part of the file.
  void add(const SkippedLines& later);
  /// Warns, or throws if no line was kept.
  void report(std::size_t kept, std::vector<std::string>& warnings) const;
};

/// The entries in one chunk of a table of triplets.
class TripletLines {
 public:
  TripletLines(const Chunk& chunk, const TripletTable& table, bool skips_bad_lines);

  /// Goes to the next good line. Calls offer_id(0, row id) and offer_id(1, column id), for skipped lines too.
  template <class OfferId>
  bool next(const OfferId& offer_id) {
    while (records_.next()) {
      is_bad_ = false;
      for (std::size_t j = 0; j < roles_.size(); ++j) {
        const Role role = roles_[j];
        if (role == Role::value && table_.layout.missing.empty() && records_.bare_number(value_)) continue;
        const std::string_view cell = records_.text();
        if (role == Role::row || role == Role::column) {
          if (cell.empty() || (skips_ && !is_digit(cell[0]) && is_missing_word(cell)))
            reject(j, "the id is empty");
          offer_id(role == Role::row ? 0 : 1, cell);
        } else if (role != Role::unused) {
          take_number(j, cell);
        }
      }
      records_.finish(allows_more_);
      if (!is_bad_) return true;
    }
    return false;
  }

  double value() const { return value_; }
  float weight() const { return weight_; }
  double time() const { return time_; }
  std::size_t line() const { return records_.line(); }
  const SkippedLines& skipped() const { return skipped_; }

 private:
  enum class Role : unsigned char { unused, row, column, value, weight, time };

  void take_number(std::size_t column, std::string_view cell);
  /// Throws, or marks the line as one to skip.
  void reject(std::size_t column, std::string_view cause);

  const Chunk& chunk_;
  const TripletTable& table_;
  Records records_;
  bool skips_;
  std::vector<Role> roles_;  ///< Up to the last column in use.
  bool allows_more_ = false;
  bool is_bad_ = false;
  double value_ = 1;
  float weight_ = 1;
  double time_ = 0;
  SkippedLines skipped_;
};

}  // namespace foursplit::detail
