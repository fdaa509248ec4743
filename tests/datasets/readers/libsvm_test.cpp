#include <fmt/format.h>

#include <map>
#include <sstream>

#include "core/random.hpp"
#include "reading.hpp"
#include "samples/prediction/batches.hpp"
#include "write/matrices.hpp"

BOOST_AUTO_TEST_SUITE(libsvm)
using namespace foursplit;
using namespace foursplit::detail;
using namespace foursplit::test;

BOOST_AUTO_TEST_CASE(dialects) {
  const Trained read("# a comment\n+1 qid:90000000000000001\t7:2.5E0  0:-1 # was 1:9\r\n\n-1\n2 3:0 7:+4");
  BOOST_TEST(read.names() == (Texts{"0", "7"}));
  BOOST_TEST((read.rows() == Rows{{-1, 2.5}, {0, 0}, {0, 4}}));
  BOOST_TEST(read.set.numeric_targets() == (Numbers{1, -1, 2}));
  BOOST_TEST(read.schema().inputs == 8U);
  BOOST_TEST(read.set.find_features("7", "`always`") == std::vector<Index>{1});
  BOOST_TEST(read.set.find_features("3", "`always`").empty());
}

BOOST_AUTO_TEST_CASE(indices_are_names) {
  const Trained read("1 9223372036854775807:1 1:2\n2 4294967297:3 9223372036854775806:4\n");
  BOOST_TEST(read.names() == (Texts{"1", "4294967297", "9223372036854775806", "9223372036854775807"}));
  Rows found;
  stream_samples(Scratch().write("new", "0:9 4294967297:5 77777777777:1\n3\n"), {}, read.schema(), {},
                 [&](const Batch& batch) { found = rows_in(view_of(batch.features)); });
  BOOST_TEST((found == Rows{{0, 5, 0, 0}, {0, 0, 0, 0}}));
}

BOOST_AUTO_TEST_CASE(a_bad_line_is_named) {
  for (const char* line :
       {"1 2:1 2:0", "1 5000000:1 1:1 5000000:2", "1 1:nan", "1 1:inf", "1 1:1e999", "1 1:", "1 1:2x",
        "1 -1:2", "1 1.5:2", "1 :2", "1 99999999999999999999:1", "1 2", "nan 1:2", "1,0 1:2", "1:2"}) {
    check_refused(fmt::format("1 1:1 2:1\n\n{}\n2 1:3 2:2\n", line), {"data, line 3"});
  }
}

BOOST_AUTO_TEST_CASE(a_rare_value_among_indicators_is_read_or_refused) {
  std::string rows;
  for (int i = 0; i < 100; ++i) rows += "1 3:1 20:7 123456:1\n";
  for (const auto& [pair, value] : std::map<std::string, double>{
           {"1234567:5", 5}, {"200000:12", 12}, {"200000:-3", -3}, {"200000:.5", 0.5}})
    BOOST_TEST(Trained(rows + "2 3:2 " + pair + "\n" + rows).rows()[100] == (Numbers{2, 0, 0, value}));
  for (const char* pair : {"4:x", "4::", "4:", "4:-", "4:.", "4;1", ":1", "3:1"})
    check_refused(rows + "2 3:2 " + pair + "\n" + rows, {"line 101"});
}

BOOST_AUTO_TEST_CASE(zeros_alone_make_no_feature) { check_refused("1 1:0\n2 1:0\n", {"no feature"}); }

BOOST_AUTO_TEST_CASE(times_do_not_make_libsvm_text) {
  BOOST_TEST(Trained("x at y\n5 12:30 1\n6 13:45 2\n").names() == Texts{"x"});
  BOOST_TEST(Trained("08:24,5,1\n09:30,6,2\n").names() == Texts{"2"});
}

BOOST_AUTO_TEST_CASE(many_chunks_read_back_what_was_written) {
  Random random(5);
  DenseMatrix matrix{20000, 60, Buffer<double>(1200000, 0.0)};
  for (double& value : matrix.values) value = random.below(8) == 0 ? random.normal() : 0;
  std::ostringstream text;
  write_libsvm(text, matrix.view(), matrix.view().column(0));
  // Some indices take the dictionary's way.
  const std::string hashed = replaced(replaced(text.str(), " 60:", " 60000000000:"), " 59:", " 5900000000:");
  for (const std::int64_t threads : {1, 3})
    BOOST_TEST((Trained(hashed, {.read = {.threads = threads}}).rows() == rows_in(matrix.view())));
}

/// Wide enough for the widest bands of columns, and long enough for several gathered blocks.
BOOST_AUTO_TEST_CASE(wide_rows_reach_their_columns) {
  Random random(6);
  std::map<std::uint64_t, std::vector<std::pair<Index, double>>> expected;
  std::string text;
  for (Index row = 0; row < 40000; ++row) {
    text += row % 5 == 0 ? "1 qid:2" : "1";
    for (std::uint64_t k = 0, index = 0; k < 30; ++k) {
      index += 1 + random.below(k < 2 ? 2 : k < 27 ? 9000 : std::uint64_t{1} << 40U);
      const double value = static_cast<double>(random.below(40)) / 4;
      text += fmt::format("{}{}:{}", random.below(200) == 0 ? " \t" : " ", index, value);
      if (value != 0) expected[index].emplace_back(row, value);
      if (k == 26 && row % 3 > 0) break;
    }
    text += row % 2 == 0 ? "\n" : " \n";
  }
  for (const std::int64_t threads : {1, 3}) {
    const Trained read(text, {.read = {.threads = threads}});
    const auto& matrix = std::get<SparseView>(read.set.features);
    decltype(expected) found;
    for (std::size_t j = 0; j < matrix.columns; ++j) {
      auto& column = found[std::stoull(read.set.feature_name(j))];
      for (std::size_t k = matrix.starts[j]; k < matrix.starts[j + 1]; ++k)
        column.emplace_back(matrix.indices[k], matrix.values[k]);
    }
    BOOST_TEST((found == expected));
  }
}

BOOST_AUTO_TEST_CASE(a9a, *needs_real_data()) {
  const Trained read(read_file(real_data("libsvm/a9a")));
  const auto& matrix = std::get<SparseView>(read.set.features);
  BOOST_TEST(matrix.rows == 32561U);
  BOOST_TEST(matrix.columns == 123U);
  BOOST_TEST(matrix.starts[123] - matrix.starts[122] == 1U);
}

BOOST_AUTO_TEST_SUITE_END()
