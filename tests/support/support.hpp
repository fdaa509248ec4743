#pragma once

#include <boost/test/unit_test.hpp>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace foursplit::test {

/// A temporary folder, removed with its contents.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  std::filesystem::path operator/(std::string_view name) const { return folder_ / name; }
  /// Writes the bytes and returns the file's path.
  std::filesystem::path write(std::string_view name, std::string_view bytes) const;

  struct Outcome {
    int status = 0;
    std::string out;
    std::string err;
  };
  /// Runs a shell line in this folder, with the built programs first on PATH.
  Outcome run(const std::string& line) const;

 private:
  std::filesystem::path folder_;
};

std::string read_file(const std::filesystem::path& path);
/// A path inside the checkout, such as "datasets/samples/diabetes.csv".
std::filesystem::path source_file(std::string_view relative);
/// A path below $FOURSPLIT_DATA, such as "libsvm/a9a". The test needs `*needs_real_data()`.
std::filesystem::path real_data(std::string_view relative);
/// A decorator that skips the test, saying why, where $FOURSPLIT_DATA is not set.
boost::unit_test::precondition needs_real_data();
/// The message of the exception that `action` throws; empty if it throws none.
std::string error_of(const std::function<void()>& action);

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

}  // namespace foursplit::test
