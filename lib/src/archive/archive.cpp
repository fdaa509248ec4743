#include "archive/archive.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>

#include "archive/atomic_file.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"
#include "foursplit/version.hpp"

namespace foursplit::detail {
namespace {

constexpr const char* manifest_entry = "manifest.json";
constexpr const char* format_name = "foursplit model";

}  // namespace

ArchiveWriter::ArchiveWriter(std::string_view kind) : entries_{{manifest_entry, {}}} {
  manifest_ = {{"format", format_name},
               {"format_version", archive_format_version},
               {"model", kind},
               {"version", version()}};
}

void ArchiveWriter::add_array(const std::string& name, const NpyHeader& header,
                              std::span<const std::byte> bytes) {
  std::string file = format_npy_header(header);
  file += std::string_view(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  entries_.push_back({name + ".npy", std::move(file)});
}

void ArchiveWriter::add_strings(const std::string& name, std::span<const std::string> strings) {
  std::vector<std::uint8_t> text;
  std::vector<std::uint64_t> ends;
  for (const std::string& string : strings) {
    text.insert(text.end(), string.begin(), string.end());
    ends.push_back(text.size());
  }
  add(name + "_text", text);
  add(name + "_ends", ends);
}

void ArchiveWriter::pack(FunctionRef<void(std::string_view)> write) {
  entries_.front().bytes = format_json(manifest_);
  write_zip(entries_, write);
}

void ArchiveWriter::save(const std::filesystem::path& path) {
  AtomicFile file(path);
  pack([&file](std::string_view bytes) { file.write(bytes); });
  file.commit();
}

void ArchiveWriter::save(std::ostream& stream) {
  pack([&stream](std::string_view bytes) { stream << bytes; });
  if (!stream.flush()) fail("cannot write the model to the stream");
}

ArchiveReader::ArchiveReader(const std::filesystem::path& path) : name_(printable(path.string())) {
  std::ifstream file(path, std::ios::binary);
  if (!file) fail("{}: cannot read: {}", name_, std::generic_category().message(errno));
  std::error_code unknown;
  if (std::filesystem::is_directory(path, unknown)) fail("{}: cannot read: it is a folder", name_);
  open(file);
}

ArchiveReader::ArchiveReader(std::istream& stream) : name_("the model stream") { open(stream); }

ArchiveReader::~ArchiveReader() = default;

void ArchiveReader::open(std::istream& stream) {
  if (!stream) fail("{}: cannot read", name_);
  // The buffer is read directly, so that reaching the end sets off none of the stream's exceptions.
  std::string piece(std::size_t{1} << 16U, '\0');
  while (const std::streamsize got = stream.rdbuf()->sgetn(piece.data(), std::ssize(piece))) {
    bytes_.append(piece, 0, got);
    if (!looks_like_zip(bytes_)) fail("{}: not a foursplit model", name_);
  }
  if (bytes_.empty()) fail("{}: the file is empty, not a foursplit model", name_);
  zip_ = std::make_unique<ZipReader>(bytes_, name_);
  if (!zip_->has(manifest_entry))
    fail("{}: not a foursplit model, or a damaged one: it has no manifest", name_);
  manifest_ = parse_json(zip_->read(manifest_entry), name_ + ": its manifest");

  if (manifest_.get("format") != format_name) fail("{}: not a foursplit model", name_);
  const Facts& saved_format = manifest_.get("format_version");
  require(saved_format.is_integer() && saved_format.number() > 0, "it has no format version");
  if (const auto format = saved_format.count(); format > archive_format_version) {
    fail("{}: written by a newer foursplit, in format version {}; this one ({}) reads up to version {}",
         name_, format, version(), archive_format_version);
  }
  require(manifest_.get("model").is_text(), "it does not say its kind");
  kind_ = manifest_.get("model").text();
}

void ArchiveReader::decode(std::string_view kind, FunctionRef<void()> read) const {
  if (kind != kind_) fail("{}: this is a {} model, not a {} model", name_, printable(kind_), kind);
  try {
    read();
  } catch (const Error& error) {
    if (std::string_view(error.what()).starts_with(name_ + ": ")) throw;
    require(false, error.what());
  }
}

bool ArchiveReader::has(const std::string& name) const {
  return zip_->has(name + ".npy") || zip_->has(name + "_ends.npy");
}

void ArchiveReader::read_array(const std::string& name, const NpyHeader& type,
                               FunctionRef<void*(std::size_t)> allocate) const {
  const std::string file = zip_->read(name + ".npy");
  const NpyHeader header = parse_npy_header(file, name_);
  require(header.kind == type.kind && header.item_bytes == type.item_bytes && !header.fortran_order &&
              (header.big_endian == type.big_endian || type.item_bytes == 1),
          name + " has the wrong type");
  require(header.data_offset + header.data_bytes() == file.size(), name + " has the wrong length");
  if (header.count() > 0)
    std::memcpy(allocate(header.count()), file.data() + header.data_offset, header.data_bytes());
}

std::vector<std::string> ArchiveReader::read_strings(const std::string& name) const {
  const auto text = read<std::vector<std::uint8_t>>(name + "_text");
  const auto ends = read<std::vector<std::uint64_t>>(name + "_ends");
  require(std::ranges::is_sorted(ends) && (ends.empty() || ends.back() == text.size()),
          name + " is inconsistent");
  std::vector<std::string> strings;
  strings.reserve(ends.size());
  std::uint64_t begin = 0;
  for (const std::uint64_t end : ends) {
    strings.emplace_back(text.data() + begin, text.data() + end);
    begin = end;
  }
  return strings;
}

void ArchiveReader::require(bool holds, std::string_view otherwise) const {
  if (!holds) fail("{}: the model is damaged ({})", name_, otherwise);
}

}  // namespace foursplit::detail
