#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "archive/zip.hpp"
#include "core/random.hpp"
#include "core/text.hpp"
#include "foursplit/error.hpp"
#include "targets.hpp"

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

namespace foursplit::fuzz {
namespace {

struct Target {
  std::string_view name;
  void (*run)(std::string_view);
};

constexpr std::array<Target, 13> targets = {{{"table", table},
                                             {"libsvm", libsvm},
                                             {"triplets", triplets},
                                             {"grid", grid},
                                             {"arff", any_table},
                                             {"jsonl", any_table},
                                             {"geo", any_table},
                                             {"packed", any_table},
                                             {"mtx", matrix_market},
                                             {"npy", npy},
                                             {"npz", npz},
                                             {"problem", problem},
                                             {"model", model}}};

const Target& chosen_target() {
  const char* name = std::getenv("FUZZ_TARGET");
  const auto* found = std::ranges::find(targets, name != nullptr ? name : "", &Target::name);
  require(found != targets.end(), "FUZZ_TARGET names a target");
  return *found;
}

struct Folder {
  Folder() {
    std::string name = std::filesystem::temp_directory_path() / "foursplit-fuzz-XXXXXX";
    require(mkdtemp(name.data()) != nullptr, "a temporary folder can be made");
    path = name;
  }
  ~Folder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;

  std::filesystem::path path;
};

/// A changed byte would stop at a checksum, so one entry is changed and the file is packed again.
std::string mutate_entry(std::string_view bytes, unsigned seed) {
  const detail::ZipReader zip(bytes, "input");
  std::vector<detail::ZipEntry> entries;
  for (const std::string& name : zip.entries()) entries.push_back({name, zip.read(name)});
  if (entries.empty()) return {};
  const auto manifest = std::ranges::find(entries, "manifest.json", &detail::ZipEntry::name);
  const bool in_manifest = manifest != entries.end() && detail::mix(seed, 1) % 2 == 0;
  std::string& entry = (in_manifest ? *manifest : entries[detail::mix(seed, 2) % entries.size()]).bytes;
  // Half of the changes keep an array's header and length, and so reach the checks of its numbers.
  const std::size_t kept = !in_manifest && entry.size() > 128 && detail::mix(seed, 3) % 2 == 0 ? 128 : 0;
  const std::size_t size = entry.size();
  if (kept == 0) entry.resize(size + 64);
  const std::size_t changed = LLVMFuzzerMutate(reinterpret_cast<std::uint8_t*>(entry.data() + kept),
                                               size - kept, entry.size() - kept);
  if (kept == 0) entry.resize(changed);
  std::string packed;
  detail::write_zip(entries, [&packed](std::string_view piece) { packed += piece; });
  return packed;
}

}  // namespace

std::filesystem::path file_with(std::string_view bytes, std::string_view name) {
  static const Folder folder;
  std::filesystem::path path = folder.path / name;
  const int file = open(path.c_str(), O_WRONLY | O_CREAT, 0600);
  require(
      write(file, bytes.data(), bytes.size()) == std::ssize(bytes) && ftruncate(file, std::ssize(bytes)) == 0,
      "the input can be written");
  close(file);
  return path;
}

bool accepts(detail::FunctionRef<void()> action) {
  try {
    action();
    return true;
  } catch (const Error& error) {
    require(detail::printable(error.what()) == error.what(), "a message is printable");
    return false;
  }
}

void require(bool holds, std::string_view claim) {
  if (holds) return;
  fmt::print(stderr, "It does not hold that {}.\n", claim);
  std::abort();
}

}  // namespace foursplit::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto run = foursplit::fuzz::chosen_target().run;
  run({reinterpret_cast<const char*>(data), size});
  return 0;
}

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t most,
                                               unsigned seed) {
  using namespace foursplit;
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  std::string packed;
  if (detail::looks_like_zip(bytes) && seed % 8 != 0)
    fuzz::accepts([&] { packed = fuzz::mutate_entry(bytes, seed); });
  if (packed.empty() || packed.size() > most) return LLVMFuzzerMutate(data, size, most);
  std::ranges::copy(packed, data);
  return packed.size();
}
