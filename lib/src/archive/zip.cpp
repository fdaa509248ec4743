#include "archive/zip.hpp"

#include <zip.h>

#include <algorithm>
#include <new>

#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit::detail {
namespace {

using Source = std::unique_ptr<zip_source_t, decltype(&zip_source_free)>;
using Archive = std::unique_ptr<zip_t, decltype(&zip_discard)>;

constexpr std::size_t deflate_ratio = 1032;  // The most that deflate can shrink anything.
constexpr zip_uint16_t first_dos_date = 0x21;
constexpr std::size_t piece_bytes = std::size_t{1} << 16U;

Source source_of(std::string_view bytes) {
  Source source(zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr), zip_source_free);
  if (!source) throw std::bad_alloc();
  return source;
}

/// The archive shares the source with the caller.
Archive open_archive(const Source& source, int flags, std::string_view name) {
  zip_error_t error;
  zip_error_init(&error);
  Archive archive(zip_open_from_source(source.get(), flags, &error), zip_discard);
  const std::string cause = zip_error_strerror(&error);
  zip_error_fini(&error);
  if (!archive) fail("{}: the file is damaged or cut short ({})", name, cause);
  zip_source_keep(source.get());
  return archive;
}

}  // namespace

bool looks_like_zip(std::string_view bytes) {
  return bytes.starts_with("PK\3\4") || bytes.starts_with("PK\5\6");
}

ZipReader::ZipReader(std::string_view bytes, std::string name)
    : name_(std::move(name)),
      file_bytes_(bytes.size()),
      archive_(open_archive(source_of(bytes), ZIP_RDONLY, name_).release(), zip_discard) {}

std::vector<std::string> ZipReader::entries() const {
  std::vector<std::string> names;
  for (zip_int64_t index = 0; index < zip_get_num_entries(archive_.get(), 0); ++index) {
    if (const char* name = zip_get_name(archive_.get(), index, 0)) names.emplace_back(name);
  }
  return names;
}

bool ZipReader::has(const std::string& entry) const {
  return zip_name_locate(archive_.get(), entry.c_str(), 0) >= 0;
}

std::size_t ZipReader::size(const std::string& entry) const {
  zip_stat_t stated;
  if (zip_stat(archive_.get(), entry.c_str(), 0, &stated) != 0) {
    fail("{}: the file is damaged (it lacks {})", name_, quote(entry));
  }
  const std::size_t ratio = stated.comp_method == ZIP_CM_STORE ? 1 : deflate_ratio;
  if (stated.comp_size > file_bytes_ || stated.size > stated.comp_size * ratio) {
    fail("{}: the file is damaged ({} claims {} bytes, more than the file can hold)", name_, quote(entry),
         stated.size);
  }
  return stated.size;
}

std::string ZipReader::read(const std::string& entry) const {
  const std::size_t stated = size(entry);
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(zip_fopen(archive_.get(), entry.c_str(), 0),
                                                                zip_fclose);
  if (!file) fail("{}: the file is damaged ({}: {})", name_, quote(entry), zip_strerror(archive_.get()));
  std::string bytes;
  bytes.reserve(stated + 1);
  // The checksum is verified only by a read that meets the end, so ask for one byte more than is stated.
  for (zip_int64_t got = 1; got > 0 && bytes.size() <= stated;) {
    const std::size_t filled = bytes.size();
    bytes.resize(std::min(filled + piece_bytes, stated + 1));
    got = zip_fread(file.get(), bytes.data() + filled, bytes.size() - filled);
    if (got < 0) fail("{}: the file is damaged ({}: {})", name_, quote(entry), zip_file_strerror(file.get()));
    bytes.resize(filled + got);
  }
  if (bytes.size() != stated) fail("{}: the file is damaged ({} has the wrong length)", name_, quote(entry));
  return bytes;
}

void write_zip(std::span<const ZipEntry> entries, FunctionRef<void(std::string_view)> write) {
  const Source packed = source_of({});
  Archive archive = open_archive(packed, ZIP_TRUNCATE, "a new zip file");
  const auto require = [&archive](bool done) {
    if (!done) fail("cannot pack a zip file: {}", zip_strerror(archive.get()));
  };
  for (const ZipEntry& entry : entries) {
    const Source source = source_of(entry.bytes);
    const zip_int64_t index = zip_file_add(archive.get(), entry.name.c_str(), source.get(), ZIP_FL_ENC_UTF_8);
    require(index >= 0);
    zip_source_keep(source.get());
    require(zip_set_file_compression(archive.get(), index, ZIP_CM_STORE, 0) == 0);
    require(zip_file_set_dostime(archive.get(), index, 0, first_dos_date, 0) == 0);
  }
  require(zip_close(archive.get()) == 0);
  [[maybe_unused]] const zip_t* freed_by_closing = archive.release();

  std::string piece(piece_bytes, '\0');
  zip_int64_t got = zip_source_open(packed.get());
  while (got >= 0 && (got = zip_source_read(packed.get(), piece.data(), piece.size())) > 0) {
    write(std::string_view(piece).substr(0, got));
  }
  if (got < 0) fail("cannot pack a zip file: {}", zip_error_strerror(zip_source_error(packed.get())));
}

}  // namespace foursplit::detail
