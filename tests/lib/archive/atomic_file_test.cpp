#include "archive/atomic_file.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(atomic_file)

using namespace foursplit;
using namespace foursplit::detail;
namespace fs = std::filesystem;

BOOST_AUTO_TEST_CASE(an_unfinished_write_leaves_the_old_file_and_nothing_else) {
  const test::Scratch scratch;
  const fs::path path = scratch.write("model", "old");
  AtomicFile(path).write(std::string(1000000, 'x'));
  BOOST_TEST(test::read_file(path) == "old");
  BOOST_TEST(std::distance(fs::directory_iterator(scratch / ""), {}) == 1);
}

BOOST_AUTO_TEST_CASE(replacing_keeps_links_and_permissions) {
  const test::Scratch scratch;
  const fs::path path = scratch.write("model", "old");
  const fs::perms private_file = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(path, private_file);
  fs::create_symlink("model", scratch / "latest");
  write_file(scratch / "latest", "new");
  BOOST_TEST(test::read_file(path) == "new");
  BOOST_TEST(fs::is_symlink(scratch / "latest"));
  BOOST_CHECK(fs::status(path).permissions() == private_file);
}

boost::test_tools::assertion_result is_root(boost::unit_test::test_unit_id /*test*/) {
  boost::test_tools::assertion_result result(geteuid() == 0);
  result.message() << "only root can give a file away";
  return result;
}

BOOST_AUTO_TEST_CASE(replacing_keeps_owner_and_group, *boost::unit_test::precondition(is_root)) {
  const test::Scratch scratch;
  const fs::path path = scratch.write("model", "old");
  BOOST_REQUIRE(chown(path.c_str(), 1234, 5678) == 0);
  write_file(path, "new");
  struct stat replaced = {};
  stat(path.c_str(), &replaced);
  BOOST_TEST(replaced.st_uid == 1234U);
  BOOST_TEST(replaced.st_gid == 5678U);
}

BOOST_AUTO_TEST_CASE(failures_name_the_file_and_the_cause) {
  const test::Scratch scratch;
  BOOST_TEST(test::error_of([] { write_file("/dev/full", "x"); }) ==
             "/dev/full: cannot write: No space left on device");
  BOOST_TEST(
      test::contains(test::error_of([&] { check_writable(scratch / "no/file"); }), "no/file: cannot write"));
  BOOST_TEST(test::contains(test::error_of([&] { check_writable(scratch / "."); }), "folder"));
}

BOOST_AUTO_TEST_SUITE_END()
