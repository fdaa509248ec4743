#include "input/places.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace foursplit::detail {
namespace {

/// The last of the items that starts at or before the row.
template <class Item>
const Item* covering(const std::vector<Item>& items, std::size_t row) {
  const auto after = std::ranges::upper_bound(items, row, {}, &Item::row);
  return after == items.begin() ? nullptr : &*(after - 1);
}

}  // namespace

std::string Origin::at(std::size_t line) const { return fmt::format("{}, {} {}", name, unit, line); }

void Places::begin_file(std::size_t row, Origin origin) { files_.push_back({row, std::move(origin)}); }

void Places::append(const Places& part, std::size_t first_row) {
  for (const Run& run : part.runs_) add(first_row + run.row, run.line);
}

std::size_t Places::line(std::size_t row) const {
  const Run* run = covering(runs_, row);
  return run != nullptr ? run->line + (row - run->row) : 0;
}

std::string Places::describe(std::size_t row) const {
  const File* file = covering(files_, row);
  if (file == nullptr) return fmt::format("row {}", row + 1);
  if (runs_.empty()) return fmt::format("{}, row {}", file->origin.name, row - file->row + 1);
  return file->origin.at(line(row));
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace foursplit::detail
