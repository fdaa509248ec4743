#include "archive/npy.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <functional>
#include <numeric>

#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail {
namespace {

constexpr std::string_view magic = "\x93NUMPY";
constexpr std::size_t most_bytes = std::size_t{1} << 60U;

/// The header's Python dictionary.
class Dictionary {
 public:
  Dictionary(std::string_view text, std::string_view name) : text_(text), name_(name) {}

  [[noreturn]] void reject() const { fail("{}: the .npy header is damaged: {}", name_, quote(trim(text_))); }

  /// The text from the key's value on.
  std::string_view value(std::string_view key) const {
    const std::size_t at =
        std::min(text_.find(fmt::format("'{}'", key)), text_.find(fmt::format("\"{}\"", key)));
    if (at == std::string_view::npos) reject();
    const std::string_view rest = trim(text_.substr(at + key.size() + 2));
    if (!rest.starts_with(':')) reject();
    return trim(rest.substr(1));
  }

  std::size_t take_count(std::string_view& text) const {
    std::size_t count = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
    if (error != std::errc() || count > most_bytes) reject();
    text.remove_prefix(end - text.data());
    return count;
  }

  void read_type(NpyHeader& header) const {
    std::string_view type = value("descr");
    if (type.starts_with('[')) fail("{}: the array holds records, not plain numbers", name_);
    if (type.size() < 4 || (type[0] != '\'' && type[0] != '"')) reject();
    if (std::string_view("<>|=").find(type[1]) == std::string_view::npos) reject();
    header.big_endian = type[1] == '>';
    header.kind = type[2];
    if (std::string_view("fiubcSU").find(header.kind) == std::string_view::npos) {
      fail("{}: the array holds objects or dates, not plain numbers", name_);
    }
    type.remove_prefix(3);
    header.item_bytes = take_count(type) * (header.kind == 'U' ? 4 : 1);
    if (header.item_bytes == 0 || (!type.starts_with('\'') && !type.starts_with('"'))) reject();
  }

  void read_shape(NpyHeader& header) const {
    std::string_view shape = value("shape");
    if (!shape.starts_with('(')) reject();
    shape = trim(shape.substr(1));
    std::size_t bytes = header.item_bytes;
    while (!shape.starts_with(')')) {
      const std::size_t length = header.shape.emplace_back(take_count(shape));
      if (length > most_bytes / bytes) fail("{}: the .npy header claims more than any file can hold", name_);
      bytes *= std::max<std::size_t>(length, 1);
      if (shape.starts_with('L')) shape.remove_prefix(1);  // Python 2's long integers.
      shape = trim(shape);
      if (shape.starts_with(',')) shape = trim(shape.substr(1));
    }
  }

 private:
  std::string_view text_;
  std::string_view name_;
};

}  // namespace

std::size_t NpyHeader::count() const {
  return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies());
}

bool looks_like_npy(std::string_view bytes) { return bytes.starts_with(magic); }

NpyHeader parse_npy_header(std::string_view bytes, std::string_view name) {
  if (!looks_like_npy(bytes)) fail("{}: not a NumPy .npy file", name);
  if (bytes.size() < 12) fail("{}: the file ends inside its .npy header", name);
  const auto byte = [bytes](std::size_t at) -> std::size_t { return static_cast<unsigned char>(bytes[at]); };
  if (byte(6) < 1 || byte(6) > 3) fail("{}: .npy version {} is unknown", name, byte(6));
  const std::size_t start = byte(6) == 1 ? 10 : 12;
  std::size_t length = 0;
  for (std::size_t at = start; at-- > 8;) length = length << 8U | byte(at);
  if (start + length > std::min(bytes.size(), npy_header_limit))
    fail("{}: the file ends inside its .npy header", name);

  const Dictionary dictionary(bytes.substr(start, length), name);
  NpyHeader header;
  header.data_offset = start + length;
  dictionary.read_type(header);
  dictionary.read_shape(header);
  header.fortran_order = dictionary.value("fortran_order").starts_with("True");
  if (!header.fortran_order && !dictionary.value("fortran_order").starts_with("False")) dictionary.reject();
  return header;
}

std::string format_npy_header(const NpyHeader& header) {
  std::string shape;
  for (const std::size_t length : header.shape) shape += fmt::format("{},", length);
  const char order = header.item_bytes == 1 || header.kind == 'S' ? '|' : header.big_endian ? '>' : '<';
  std::string text =
      fmt::format("{{'descr': '{}{}{}', 'fortran_order': {}, 'shape': ({}), }}", order, header.kind,
                  header.item_bytes, header.fortran_order ? "True" : "False", shape);
  text.append(63 - (text.size() + 10) % 64, ' ') += '\n';  // The data starts at a multiple of 64.
  const std::string version_and_length = {1, 0, static_cast<char>(text.size() % 256),
                                          static_cast<char>(text.size() / 256)};
  return std::string(magic) + version_and_length + text;
}

}  // namespace foursplit::detail
