#include "frame/output.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>

#include "core/fail.hpp"
#include "core/text.hpp"
#include "frame/console.hpp"

namespace foursplit::cli {
namespace {

namespace fs = std::filesystem;
using detail::fail;
using detail::printable;

bool is_standard_output(const fs::path& path) { return path.empty() || path == "-"; }

[[noreturn]] void fail_standard_output() {
  fail("standard output: cannot write: {}", std::generic_category().message(errno));
}

bool is_same_file(const fs::path& output, const fs::path& other) {
  std::error_code error;
  if (other.empty() || fs::is_other(output, error)) return false;
  if (fs::exists(output, error)) return fs::equivalent(output, other, error);
  const fs::path place = fs::weakly_canonical(fs::absolute(output), error);
  return !error && place == fs::weakly_canonical(fs::absolute(other), error);
}

}  // namespace

Output::Output(const fs::path& path) {
  if (!is_standard_output(path)) file_.emplace(path);
  stream_.exceptions(std::ios::badbit);
}

void Output::write(std::string_view text) {
  if (file_) return file_->write(text);
  if (console::is_muted() || text.empty()) return;
  console::clear_progress();
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) fail_standard_output();
}

void Output::commit() {
  if (file_) return file_->commit();
  if (std::fflush(stdout) != 0) fail_standard_output();
}

std::streamsize Output::xsputn(const char* text, std::streamsize size) {
  write({text, static_cast<std::size_t>(size)});
  return size;
}

Output::int_type Output::overflow(int_type byte) {
  if (byte != traits_type::eof()) write(std::string(1, traits_type::to_char_type(byte)));
  return traits_type::not_eof(byte);
}

void write_output(const fs::path& path, std::string_view text) {
  Output output(path);
  output.write(text);
  output.commit();
}

void print(std::string_view text) { write_output({}, text); }

bool takes_standard_output(const Paths& outputs, bool as_json) {
  const auto count = std::ranges::count(outputs, fs::path("-"));
  if (count > 1) detail::fail_option("only one output can be '-', which is standard output");
  if (count == 1 && as_json) detail::fail_option("--json and an output '-' both need standard output");
  const auto is_its_other_name = [](const fs::path& path) {
    return detail::named_descriptor(path) == STDOUT_FILENO;
  };
  return count == 1 || (!as_json && std::ranges::any_of(outputs, is_its_other_name));
}

void check_outputs(const Paths& outputs, const Paths& inputs) {
  for (auto output = outputs.begin(); output != outputs.end(); ++output) {
    if (is_standard_output(*output)) continue;
    const std::string name = printable(output->string());
    for (const fs::path& input : inputs) {
      std::error_code absent;
      if (fs::exists(*output, absent) && is_same_file(*output, input == "-" ? "/dev/stdin" : input)) {
        fail("{}: will not write over this file, since it is also an input", name);
      }
    }
    for (auto earlier = outputs.begin(); earlier != output; ++earlier) {
      if (is_same_file(*output, *earlier)) fail("{}: two outputs would go to this one file", name);
    }
    detail::check_writable(*output);
  }
}

}  // namespace foursplit::cli
