#include "archive/archive.hpp"

#include <sstream>

#include "foursplit/error.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(archive)

using namespace foursplit;
using namespace foursplit::detail;
using test::contains;

std::vector<double> numbers() { return {1.0 / 3, -2e-300, 5}; }
std::vector<std::string> strings() { return {"", "caf\xE9", std::string("a\0b", 3)}; }

std::string packed(int format_version = archive_format_version) {
  ArchiveWriter writer("regression");
  writer.manifest()["format_version"] = format_version;
  writer.manifest()["third"] = 1.0 / 3;
  writer.add("numbers", numbers());
  writer.add("none", std::vector<float>());
  writer.add_strings("names", strings());
  std::ostringstream bytes;
  writer.save(bytes);
  return bytes.str();
}

/// Throws where the file is refused.
bool reads_back(const std::string& bytes, std::string_view kind = "regression") {
  std::istringstream stream(bytes);
  const ArchiveReader reader(stream);
  bool same = false;
  reader.decode(kind, [&] {
    same = reader.manifest().at("third") == 1.0 / 3 &&
           reader.read<std::vector<double>>("numbers") == numbers() &&
           reader.read<std::vector<float>>("none").empty() && reader.read_strings("names") == strings();
  });
  return same;
}

BOOST_AUTO_TEST_CASE(keeps_every_bit) { BOOST_TEST(reads_back(packed())); }

BOOST_AUTO_TEST_CASE(any_cut_or_changed_byte_is_caught_or_harmless) {
  const std::string whole = packed();
  std::size_t caught = 0;
  for (std::size_t at = 0; at < whole.size(); ++at) {
    BOOST_CHECK_THROW(reads_back(whole.substr(0, at)), Error);
    for (const int flip : {0x01, 0x10, 0xFF}) {
      std::string changed = whole;
      changed[at] = static_cast<char>(changed[at] ^ flip);
      try {
        BOOST_REQUIRE(reads_back(changed));
      } catch (const Error&) {
        ++caught;
      }
    }
  }
  BOOST_TEST(caught > whole.size());
}

BOOST_AUTO_TEST_CASE(a_newer_format_or_another_kind_is_said_plainly) {
  BOOST_TEST(
      contains(test::error_of([] { reads_back(packed(99)); }), "newer foursplit, in format version 99"));
  BOOST_TEST(contains(test::error_of([] { reads_back(packed(), "completion"); }),
                      "a regression model, not a completion"));
  BOOST_TEST(contains(test::error_of([] { reads_back("a,b\n1,2\n"); }), "not a foursplit model"));
}

BOOST_AUTO_TEST_CASE(an_array_is_not_read_as_another_type) {
  std::istringstream stream(packed());
  const ArchiveReader reader(stream);
  BOOST_TEST(
      contains(test::error_of([&] { reader.read<std::vector<std::int64_t>>("numbers"); }), "wrong type"));
}

BOOST_AUTO_TEST_CASE(json_is_bounded_and_safe_to_print) {
  BOOST_TEST(contains(test::error_of([] { parse_json(std::string(100000, '['), "deep.json"); }),
                      "deep.json, line 1: nested"));
  BOOST_TEST(contains(test::error_of([] { parse_json("{\n\"a\": 1,\n}", "p.json"); }), "p.json, line 3"));
  BOOST_TEST(parse_json("[\"\\\"" + std::string(100, '[') + "\"]", "p.json").size() == 1U);
  BOOST_TEST(format_json("\x1b\x7f\xC2\x9B") == "\"\\u001b\\u007f\\u009b\"\n");
  BOOST_CHECK_THROW(Facts(-1).count(), Error);
}

BOOST_AUTO_TEST_CASE(an_npy_header_cannot_overflow) {
  const std::string header =
      format_npy_header(npy_header_of<double>({std::size_t{1} << 40U, std::size_t{1} << 40U}));
  BOOST_TEST(header.size() % 64 == 0U);
  BOOST_TEST(contains(test::error_of([&] { parse_npy_header(header, "x.npy"); }), "more than any file"));
}

BOOST_AUTO_TEST_SUITE_END()
