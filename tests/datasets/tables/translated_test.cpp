#include <fmt/format.h>

#include "datasets/readers/reading.hpp"
#include "formats/triplets.hpp"

namespace foursplit::test {
namespace {

BOOST_AUTO_TEST_SUITE(translated)

const std::string weather = R"(% A comment, with commas
@RELATION 'the weather'

@attribute 'air temp' REAL
@attribute	outlook	{ sunny, 'over, cast' , "it's wet"}  % three
@attribute grade{1,2,3}
@attribute day date "yyyyMMdd"
@attribute y integer
@DATA
% Lines count from the top.
)";
const Texts weather_names = {"air temp", "outlook=over, cast", "outlook=sunny", "grade=2", "grade=3"};
const Rows weather_rows = {{1.5, 0, 1, 0, 0}, {0, 1, 0, 1, 0}, {4.5, 0, 0, 0, 1}, {2, 0, 1, 0, 0}};

BOOST_AUTO_TEST_CASE(arff_has_its_names_and_types_dense_or_sparse) {
  for (const std::string rows :
       {"1.5,sunny,1,20240101,7\n0, 'over, cast', 2, 20240102, 0 % here too\n\n4.5\t'it\\'s wet'\t3\t?\t9\n"
        "? sunny 1 20240104 1 {1}\n",
        "{0 1.5,3 20240101,4 7}\n{1 'over, cast', 2 2}\n{0 4.5, 1 \"it's wet\", 2 3, 4 9}\n{ 0 ?, 4 1 }\n"}) {
    const Trained read(weather + rows);
    BOOST_TEST(read.names() == weather_names);
    BOOST_TEST((read.rows() == weather_rows));
    BOOST_TEST(read.set.numeric_targets() == (Numbers{7, 0, 9, 1}));
    check_message(joined(read.set.warnings), {"dates", "'day'"});
  }
}

BOOST_AUTO_TEST_CASE(a_word_in_a_string_attribute_is_no_slip) {
  const Trained read("@attribute boat string\n@attribute y real\n@data\n2,1\n2,2\n7,3\n7,1\nD,5\n");
  BOOST_TEST(read.names() == (Texts{"boat=7", "boat=D"}));
}

BOOST_AUTO_TEST_CASE(bad_arff_is_named_with_its_line) {
  const auto refused = [](const std::string& row, const std::string& cause) {
    check_refused(weather + "1,sunny,1,?,1\n" + row + "\n", {"line 12", "ARFF", cause});
  };
  refused("x,sunny,1,?,1", "'x' is not a number");
  refused("1,foggy,1,?,1", "'foggy'");
  refused("1,sunny,1", "3 values");
  refused("1,sunny,1,?,1,1", "more values");
  refused("1,'sunny,1,?,1", "quote");
  refused("1,sunny,1,?,1,{2}", "weight");
  refused("{5 1}", "'5'");
  refused("{4 1,0 1}", "rise");
  refused("{4 1", "}");
  check_refused("@relation r\n@attribute bag relational\n", {"line 2", "ARFF", "'relational'"});
  check_refused("@relation r\n@attribute a real\n", {"ARFF", "@data"});
  check_refused(weather, {"no rows"});
}

BOOST_AUTO_TEST_CASE(sparse_rows_cannot_ask_for_any_memory) {
  std::string text = "@relation wide\n";
  for (int j = 0; j < 50'000; ++j) text += fmt::format("@attribute a{} string\n", j);
  text += "@data\n";
  for (int i = 0; i < 100'000; ++i) text += "{}\n";
  const auto count = [](std::span<const detail::Triplet>) {};
  check_message(error_of([&] {
                  detail::stream_triplets(Scratch().write("t", replaced(text, "{}", "{0 a,1 b,2 1}")), {},
                                          count);
                }),
                {"limit", "LIBSVM"});
}

BOOST_AUTO_TEST_CASE(json_lines_go_by_their_keys) {
  const Trained read(R"({"x": 1.5, "note": "a,\"b\"\n\u00e9", "tags": [1, {"z": 2}], "y": 1}

{"y": 2, "note": "#c", "x": 25e-1}
{"note": "#c", "y": 3, "x": NaN, "tags": "\"NaN"}
{"x": null}
)");
  BOOST_TEST(read.names() == (Texts{"x", "note=a,\"b\" é"}));
  BOOST_TEST((read.rows() == Rows{{1.5, 1}, {2.5, 0}, {2, 0}}));
  BOOST_TEST(read.samples.rows() == 4);
  check_message(joined(read.set.warnings), {"lists", "'tags'"});

  const detail::Triplets log = detail::read_triplets(
      Scratch().write("t", "{\"rating\":4,\"item_id\":\"007\",\"user_id\":18446744073709551615}\n"), {});
  BOOST_TEST(log.row_ids[0] == "18446744073709551615");
  BOOST_TEST(log.column_ids[0] == "007");
  BOOST_TEST(log.values[0] == 4);
}

BOOST_AUTO_TEST_CASE(other_json_is_refused_as_that) {
  const std::string first = "{\"x\":1,\"y\":2}\n";
  check_refused(first + "{\"x\":1,\"y\"", {"line 2", "JSON"});
  check_refused(first + "{\"x\":Infinity}", {"line 2", "JSON"});
  check_refused("// A log\n" + first + first, {"line 1", "JSON"});
  check_refused(first + "{\"x\":1,\"x\":2}", {"line 2", "twice"});
  check_refused(first + "{\"x\":\"a\",\"y\":1}\n" + first, {"line 2", "'x'", "not a number"});
  check_refused("[{\"x\":1,\"y\":2}]", {"line 1", "JSON"});
  check_refused("{\n  \"x\": 1\n}", {"line 1", "JSON"});
  std::string many;
  while (many.size() < 5'000'000) many += "{\"x\":1,\"y\":2}" + std::string(1000, ' ') + "\n";
  check_refused(many + "{\"z\":1}\n", {"'z'", "null"});
}

BOOST_AUTO_TEST_CASE(declared_files_follow_each_other_only_with_the_same_columns) {
  const Scratch scratch;
  const std::vector paths = {scratch.write("a", "{\"x\":1,\"y\":2}\n"),
                             scratch.write("b", "{\"x\":3,\"y\":4}\n")};
  BOOST_TEST(detail::read_sample_shards(paths, {}, detail::Reducer()).rows() == 2);
  scratch.write("b", "{\"y\":4,\"x\":3}\n");
  check_message(error_of([&] { detail::read_sample_shards(paths, {}, detail::Reducer()); }),
                {"b:", "differ"});
}

BOOST_AUTO_TEST_CASE(geo_tables_stand_between_their_marks) {
  const Scratch scratch;
  const SampleOptions options{.targets = scratch.write("y", "1\n2\n3\n"), .transpose = true};
  std::string above = "!Series_title\t\"A study\"\n\n";
  for (int i = 0; i < 200; ++i) above += "!Sample_note\t\"" + std::string(1000, 'x') + "\"\t1\t2\n";
  const std::string series = above +
                             "!series_matrix_table_begin\n\"ID_REF\"\t\"GSM1\"\t\"GSM2\"\t\"GSM3\"\n" +
                             "\"p1\"\t1\t2\t4\n\"p2\"\t5\tnull\t7\n";
  const std::string data_set =
      "^DATASET = GDS1\n#GSM1 = a sample\n!dataset_table_begin\nID_REF\tIDENTIFIER\tGSM1\tGSM2\tGSM3\tGene "
      "title\n"
      "p1\tA\t1\t2\t4\tan a\np2\tB\t5\tnull\t7\t\n!dataset_table_end\n";
  for (const std::string& text : {series + "!series_matrix_table_end\n", data_set}) {
    const Trained read(text, options);
    BOOST_TEST(read.names() == (Texts{"p1", "p2"}));
    BOOST_TEST((read.rows() == Rows{{1, 5}, {2, 6}, {4, 7}}));
  }
  check_refused(series, {"cut short"}, options);
  check_refused(data_set + data_set, {"line 10", "second table"}, options);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace foursplit::test
