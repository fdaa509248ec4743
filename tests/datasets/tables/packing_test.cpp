#include <algorithm>

#include "archive/zip.hpp"
#include "datasets/readers/reading.hpp"

namespace foursplit::test {
namespace {

BOOST_AUTO_TEST_SUITE(packing)

const std::string plain = "a,b,y\n1,2,3\n4,6,5\n9,8,7\n";

void check_plain(const std::string& bytes) {
  BOOST_TEST((Trained(bytes).rows() == Rows{{1, 2}, {4, 6}, {9, 8}}));
}

std::string zip_of(const std::vector<detail::ZipEntry>& entries) {
  std::string bytes;
  detail::write_zip(entries, [&bytes](std::string_view piece) { bytes += piece; });
  return bytes;
}

/// One frame with the text as a raw block, as RFC 8878 lays it out.
std::string zstandard_of(const std::string& text) {
  const auto size = static_cast<char>(text.size());
  return std::string("\x28\xB5\x2F\xFD\x20") + size + std::string{static_cast<char>(size * 8 + 1), 0, 0} +
         text;
}

BOOST_AUTO_TEST_CASE(a_zip_of_one_table_is_read_and_checked) {
  const std::string packed =
      zip_of({{"README.txt", "Hello"}, {"d/é.csv", plain}, {"__MACOSX/d/._é.csv", "\1"}});
  check_plain(packed);
  for (std::size_t size = 4; size < packed.size(); size += 7)
    check_refused(packed.substr(0, size), {"data:"});
  check_refused(replaced(packed, "4,6,5", "4,7,5"), {"damaged"});
  check_refused(zip_of({{"train.csv", plain}, {"test.csv", plain}}), {"'train.csv'", "'test.csv'"});
  check_refused(zip_of({{"README", "Hello"}}), {"no file of data"});
  std::string nested = plain;
  for (int depth = 0; depth < 5; ++depth) nested = zip_of({{"inner", nested}});
  check_refused(nested, {"limit"});
}

BOOST_AUTO_TEST_CASE(a_tar_of_one_table_is_read_and_checked) {
  const Scratch scratch;
  scratch.write("t.csv", plain);
  BOOST_REQUIRE(scratch.run("mkdir d && cp t.csv d && echo Hello >d/README && gzip -k t.csv").status == 0);
  for (const char* line : {"tar -c d", "tar -cz d", "tar -c --format=pax t.csv.gz"})
    check_plain(scratch.run(line).out);
  check_refused(scratch.run("tar -c t.csv d").out, {"several files"});
  check_refused(scratch.run("tar -c t.csv").out.substr(0, 512 + 12), {"cut short"});
  std::string packed = scratch.run("tar -cz -b 1000 t.csv").out;
  packed[packed.size() - 6] ^= 1;  // In gzip's sum, long after the archive's end.
  check_refused(packed, {"damaged"});
}

BOOST_AUTO_TEST_CASE(zstandard_is_read_frame_after_frame) {
  const std::string packed = zstandard_of(plain);
  check_plain(packed);
  check_plain(zstandard_of(plain.substr(0, 9)) + zstandard_of(plain.substr(9)));
  for (std::size_t size = 5; size < packed.size(); ++size)
    check_refused(packed.substr(0, size), {"cut short"});
}

BOOST_AUTO_TEST_CASE(gzip_may_end_in_zeros_but_in_nothing_else) {
  const Scratch scratch;
  scratch.write("t", plain);
  const std::string packed = scratch.run("gzip -nc t").out;
  for (const std::size_t zeros : {1, 512, 200'000}) check_plain(packed + std::string(zeros, '\0'));
  check_refused(packed + std::string(9, '\0') + "more", {"damaged"});
  for (std::size_t at = 10; at < packed.size(); ++at) {
    std::string flipped = packed;
    flipped[at] ^= 1;
    check_refused(flipped, {"damaged"});
  }
}

BOOST_AUTO_TEST_CASE(foreign_formats_say_how_python_takes_them) {
  check_refused("PAR1\x15\x04", {"Parquet", "pandas.read_parquet"});
  check_refused("\xD0\xCF\x11\xE0\xA1", {"workbook", "pandas.read_excel"});
  check_refused(
      zip_of({{"docProps/app.xml", "<a/>"}, {"xl/workbook.xml", "<a/>"}, {"[Content_Types].xml", "<a/>"}}),
      {"workbook", "pandas.read_excel"});
}

BOOST_AUTO_TEST_CASE(no_letter_is_lost_in_decoding) {
  const Trained held("x,y\n1,ab\n2,cd\n3,ab", {.read = {.encoding = "CP1258"}});
  BOOST_TEST(held.set.classes().labels == (Texts{"ab", "cd"}));
  BOOST_TEST(Trained("\x80\x81\x9F\xE9,y\n1,2\n3,5\n").names() == Texts{"€\u0081Ÿé"});
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace foursplit::test
