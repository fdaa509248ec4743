#include "support/support.hpp"

#include <sys/wait.h>

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace foursplit::test {

namespace fs = std::filesystem;

Scratch::Scratch() {
  std::string pattern = (fs::temp_directory_path() / "foursplit-test-XXXXXX").string();
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot create " + pattern);
  folder_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

fs::path Scratch::write(std::string_view name, std::string_view bytes) const {
  fs::path path = folder_ / name;
  fs::create_directories(path.parent_path());
  std::ofstream(path, std::ios::binary) << bytes;
  return path;
}

Scratch::Outcome Scratch::run(const std::string& line) const {
  const Scratch capture;
  const std::string script =
      "cd '" + folder_.string() + "' && export PATH='" FOURSPLIT_PROGRAM_DIR "':\"$PATH\" && {\n" + line +
      "\n} </dev/null >'" + (capture / "out").string() + "' 2>'" + (capture / "err").string() + "'";
  const int status = std::system(script.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_file(capture / "out"),
          read_file(capture / "err")};
}

std::string read_file(const fs::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

fs::path source_file(std::string_view relative) { return fs::path(FOURSPLIT_SOURCE_DIR) / relative; }

fs::path real_data(std::string_view relative) {
  const char* folder = std::getenv("FOURSPLIT_DATA");
  return fs::path(folder != nullptr ? folder : "") / relative;
}

static boost::test_tools::assertion_result has_real_data(boost::unit_test::test_unit_id /*test*/) {
  boost::test_tools::assertion_result present(fs::is_directory(real_data("")));
  present.message() << "FOURSPLIT_DATA does not name a folder of real data sets";
  return present;
}

boost::unit_test::precondition needs_real_data() { return boost::unit_test::precondition(has_real_data); }

std::string error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const std::exception& error) {
    return error.what();
  }
  return {};
}

}  // namespace foursplit::test
