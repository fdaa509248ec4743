#pragma once

#include <bit>
#include <cstddef>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace foursplit::detail {

/// What a NumPy .npy file says of its array.
struct NpyHeader {
  char kind = 'f';  ///< NumPy's letter: f, i, u, b, c, S or U.
  std::size_t item_bytes = 8;
  bool big_endian = false;
  bool fortran_order = false;
  std::vector<std::size_t> shape;
  std::size_t data_offset = 0;

  std::size_t count() const;
  std::size_t data_bytes() const { return count() * item_bytes; }
};

/// The header is never longer than this.
constexpr std::size_t npy_header_limit = 65536 + 12;

bool looks_like_npy(std::string_view bytes);

/// Reads the header from a file's first bytes. Refuses records, objects and sizes that overflow, with an
/// Error that starts with `name`. The caller checks that data_bytes() follow.
NpyHeader parse_npy_header(std::string_view bytes, std::string_view name);

/// All that comes before the data.
std::string format_npy_header(const NpyHeader& header);

template <class Number>
NpyHeader npy_header_of(std::vector<std::size_t> shape, bool fortran_order = false) {
  const char kind = std::is_floating_point_v<Number> ? 'f' : std::is_signed_v<Number> ? 'i' : 'u';
  return {kind, sizeof(Number), std::endian::native == std::endian::big, fortran_order, std::move(shape)};
}

}  // namespace foursplit::detail
