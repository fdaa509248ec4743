#include "samples/columns/exchange.hpp"

#include <algorithm>
#include <numeric>

namespace foursplit::detail {

std::vector<std::string> gather_texts(const Reducer& reducer, std::vector<std::string> texts) {
  if (reducer.size() == 1) return texts;
  std::vector<std::size_t> lengths;
  std::vector<char> bytes;
  for (const std::string& text : texts) {
    lengths.push_back(text.size());
    bytes.insert(bytes.end(), text.begin(), text.end());
  }
  bytes = gather_items(reducer, bytes);
  texts.clear();
  const char* next = bytes.data();
  for (const std::size_t length : gather_items(reducer, lengths)) {
    texts.emplace_back(next, next + length);
    next += length;
  }
  return texts;
}

void sum_integers(const Reducer& reducer, std::vector<std::uint64_t>& values) {
  if (reducer.size() == 1) return;
  // Halves of 32 bits add up exactly in doubles.
  std::vector<double> halves;
  for (const std::uint64_t value : values) {
    halves.push_back(static_cast<double>(value >> 32U));
    halves.push_back(static_cast<double>(value & UINT32_MAX));
  }
  reducer.sum(halves);
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] =
        (static_cast<std::uint64_t>(halves[2 * i]) << 32U) + static_cast<std::uint64_t>(halves[2 * i + 1]);
  }
}

std::uint64_t total(const Reducer& reducer, std::uint64_t value) {
  std::vector<std::uint64_t> values = {value};
  sum_integers(reducer, values);
  return values[0];
}

std::uint64_t total_before(const Reducer& reducer, std::uint64_t value) {
  const std::vector<std::uint64_t> values = gather_items(reducer, std::vector{value});
  return std::accumulate(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(reducer.rank()),
                         std::uint64_t{0});
}

std::string first_text(const Reducer& reducer, const std::string& text) {
  // Only that rank sends its text, which may be long.
  const bool is_first = total_before(reducer, text.empty() ? 0 : 1) == 0;
  std::string first;
  for (const std::string& other : reducer.gather(is_first ? text : std::string())) first += other;
  return first;
}

}  // namespace foursplit::detail
