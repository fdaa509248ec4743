#include <fmt/format.h>

#include <atomic>

#include "core/random.hpp"
#include "foursplit/error.hpp"
#include "reading.hpp"
#include "write/csv.hpp"

BOOST_AUTO_TEST_SUITE(tables)
using namespace foursplit;
using namespace foursplit::test;

constexpr const char* body = "1234.5,3,10.25\n-2.25,12000,7\n0.5,5,8.5\n0.75,6,-1.5\n";

std::string clean() { return std::string("größe,mass,y\n") + body; }

void check_twin(const std::string& bytes, const SampleOptions& options = {}) {
  BOOST_TEST_CONTEXT(bytes) {
    const Trained twin(bytes, options);
    BOOST_TEST(twin.names() == (Texts{"größe", "mass"}));
    BOOST_TEST((twin.rows() == Rows{{1234.5, 3}, {-2.25, 12000}, {0.5, 5}, {0.75, 6}}));
    BOOST_TEST(twin.set.numeric_targets() == (Numbers{10.25, 7, 8.5, -1.5}));
    BOOST_TEST(twin.set.checksum() == Trained(clean()).set.checksum());
  }
}

std::string latin1() { return replaced(clean(), "öß", "\xF6\xDF"); }

std::string utf16(bool big_endian) {
  std::string wide;
  for (const char byte : latin1()) wide += big_endian ? std::string{'\0', byte} : std::string{byte, '\0'};
  return wide;
}

BOOST_AUTO_TEST_CASE(encodings_and_line_ends) {
  for (const std::string& twin :
       {clean(), "\xEF\xBB\xBF" + clean(), latin1(), "\xFF\xFE" + utf16(false), "\xFE\xFF" + utf16(true),
        utf16(false), replaced(clean(), "\n", "\r\n"), replaced(clean(), "\n", "\r"),
        replaced(clean(), "7\n", "7\r\n"), replaced(clean(), "-1.5\n", "-1.5")}) {
    check_twin(twin);
  }
  check_twin(replaced(clean(), "öß", "\x94\xE1"), {.read = {.encoding = "cp850"}});
  check_refused(latin1(), {"line 1", "`encoding`"}, {.read = {.encoding = "utf-8"}});
  check_refused(clean() + std::string(3, '\0'), {"line 6", "NUL"});
}

BOOST_AUTO_TEST_CASE(separators_and_decimal_marks) {
  for (const char* separator : {";", "\t", " ", "   ", "|", "::", ", ", " ; "})
    check_twin(replaced(clean(), ",", separator));
  for (const char* separator : {";", "\t", " "})
    check_twin(replaced(replaced(clean(), ",", separator), ".", ","));
  check_twin(replaced(clean(), "\n", ",\n"));
  check_twin(replaced(clean(), "5\n", "5,\n"));
  check_twin("sep=;\n" + replaced(clean(), ",", ";"));
  check_twin(replaced(clean(), ",", "~"), {.read = {.delimiter = "~"}});
  check_twin(
      "\"größe\",\"mass\",\"y\"\n\"1234,5\",3,\"10,25\"\n\"-2,25\",12000,7\n\"0,5\",5,\"8,5\"\n\"0,75\",6,\"-"
      "1,5\"\n");
  check_twin(replaced(replaced(clean(), "1234.5", "\"1,234.5\""), "12000", "\"12,000\""));
  check_twin("größe;mass;y\n1.234,5;3;10,25\n-2,25;12.000;7\n0,5;5;8,5\n0,75;6;-1,5\n");
}

BOOST_AUTO_TEST_CASE(a_mark_that_may_be_either_is_refused) {
  check_refused("a,y\n\"1,234\",1\n\"2,500\",2\n\"3,750\",4\n", {"line 2", "`decimal`"});
  check_refused("a;y\n12;1\n2.500;2\n", {"line 3", "`decimal`"});
  check_refused("a,y\n$12,1\n$13,2\n$12,4\n", {"line 2", "'$12'"});
  check_refused("a,b,y\n1,5,2,5,3,5\n2,5,1,5,4,5\n", {"line 1", "3 names"});
  BOOST_TEST((Trained("a;y\n12;1\n2.500;2\n", {.read = {.decimal = ','}}).rows() == Rows{{12}, {2500}}));
}

BOOST_AUTO_TEST_CASE(a_doubtful_point_far_below_whole_numbers_is_refused) {
  std::string text = "a;y\n";
  for (int i = 0; i < 5000; ++i) text += fmt::format("{};{}\n", i % 900, i % 7);
  check_refused(text + "2.500;1\n", {"line 5002", "`decimal`"});
  check_refused(text + "1;-2.500\n", {"line 5002", "`decimal`"});
  BOOST_TEST(Trained(text + "2.500;1\n", {.read = {.decimal = ','}}).rows().back()[0] == 2500);
  BOOST_TEST(Trained(text + "2.5;1\n").rows().back()[0] == 2.5);
}

BOOST_AUTO_TEST_CASE(titles_comments_and_blank_rows) {
  for (const char* title :
       {"Bench trial\n", "Trial, second run, May\n\n", "Trial,,\n,,\n", "Exported,2024\n", "2024\n",
        "# a: 1, b: 2, c: 3\n", "Inputs,,Output\n", "\"An open quote\n", "#comment\n\n", "# "}) {
    check_twin(title + clean());
  }
  for (const char* filler : {"\n", "  \n", ",,\n", "\"\",\"\",\"\"\n", "# a \"remark\n"}) {
    check_twin(replaced(clean(), "7\n", std::string("7\n") + filler) + filler);
  }
  check_refused(clean() + "#DIV/0!,1,2\n", {"line 6", "'größe'", "#DIV/0!"});
  check_refused(std::string("größe,mass,y\nmm,g,s\n") + body, {"line 2"});
}

BOOST_AUTO_TEST_CASE(an_unnamed_index_is_no_feature) {
  const std::string rows = "0,1234.5,3,10.25\n1,-2.25,12000,7\n2,0.5,5,8.5\n3,0.75,6,-1.5\n";
  for (const char* corner : {",", "\"\",", "Unnamed: 0,", ""}) check_twin(corner + ("größe,mass,y\n" + rows));
  check_twin("größe mass y\n" + replaced(rows, ",", " "));
  BOOST_TEST(Trained(",0,1,2\n" + rows).names() == (Texts{"0", "1"}));
}

BOOST_AUTO_TEST_CASE(a_row_of_totals_is_no_sample) {
  for (const char* totals :
       {"1233.5,12014,24.25\n", "Total,12014,24.25\n", "Average,3003.5,6.06\n", ",12014,24.25\n"}) {
    check_twin(clean() + totals);
    BOOST_TEST(Trained(clean() + totals).warns("line 6: left out as a row of totals"));
  }
  BOOST_TEST(Trained(clean() + "1233.5,11000,24.25\n").rows().size() == 5U);
  BOOST_TEST(Trained("x,s\n0,0\n1,1\n2,0\n3,1\n").rows().size() == 4U);
  BOOST_TEST(Trained("grade,y\ngood,1\naverage,2\ngood,5\naverage,3\n").rows().size() == 4U);
}

BOOST_AUTO_TEST_CASE(headers_are_told_from_data) {
  BOOST_TEST(Trained(body).names() == (Texts{"1", "2"}));
  BOOST_TEST(Trained("1e0,+2.5E-1,3\n4,5,6\n").rows().size() == 2U);
  BOOST_TEST(Trained("clay,1,2\nsand,4,5\nclay,3,1\n").rows().size() == 3U);
  BOOST_TEST(Trained("NA,?,2\n1,4,5\n2,3,1\n").rows().size() == 3U);
  BOOST_TEST(Trained("red,yes\nblue,no\nred,no\n").rows().size() == 3U);
  BOOST_TEST(Trained("colour,ok\nred,yes\nblue,no\nred,no\n").names() == Texts{"colour=red"});
  BOOST_TEST(Trained("400,410,420,protein\n1,2,3,4\n5,2,1,3\n").names() == (Texts{"400", "410", "420"}));
  BOOST_TEST(Trained(body, {.read = {.header = true}}).names() == (Texts{"1234.5", "3"}));
  const Trained repeated("a,a,y\n1,2,3\n4,6,5\n");
  BOOST_TEST(repeated.names() == (Texts{"a", "a_2"}));
  BOOST_TEST(repeated.warns("repeated"));
  check_refused(std::string("1,oops,3\n") + body, {"line 1", "oops", "`header`"});
  check_refused(std::string("1,3\n") + body, {"line 1", "2 cells"});
}

BOOST_AUTO_TEST_CASE(bad_cells_are_named) {
  check_refused(clean() + "1,heavy,2\n", {"data, line 6", "'mass'", "'heavy'"});
  check_refused(clean() + "1,1e999,2\n", {"line 6", "infinite"});
  check_refused(clean() + "1,2,-inf\n", {"line 6", "infinite"});
  check_refused(clean() + "1,2\n", {"line 6", "2 cells"});
  check_refused(clean() + "1,2,3,4\n", {"line 6", "4 cells"});
  check_refused(clean() + "1,\"2,3\n4,5,6\n", {"line 6", "quote"});
  check_refused("note,x,y\n\"two\nlines\",1,2\nb,2,3\nc,oops,4\n", {"line 5"});
  check_refused("", {"data", "empty"});
  check_refused("a,b,y\n", {"data", "no rows"});
  check_refused(clean(), {"'mas'", "did you mean 'mass'"}, {.target = "mas"});
}

BOOST_AUTO_TEST_CASE(options_that_cannot_be_meant_are_usage_errors) {
  for (const ReadOptions& read :
       {ReadOptions{.delimiter = "ab"}, ReadOptions{.delimiter = "1"}, ReadOptions{.decimal = ';'},
        ReadOptions{.encoding = "klingon"}, ReadOptions{.threads = 0}}) {
    BOOST_CHECK_THROW(Trained(clean(), {.read = read}), OptionError);
  }
}

BOOST_AUTO_TEST_CASE(compression_is_found_by_content_and_a_cut_is_caught) {
  const Scratch scratch;
  scratch.write("t", clean());
  for (const std::string& program : Texts{"gzip", "bzip2", "xz"}) {
    if (scratch.run("command -v " + program).status != 0) continue;
    const std::string packed = scratch.run(program + " -c t").out;
    check_twin(packed);
    check_twin(scratch.run(fmt::format("head -2 t | {0}; tail -3 t | {0}", program)).out);
    for (std::size_t size = 10; size < packed.size(); ++size)
      check_refused(packed.substr(0, size), {"cut short"});
  }
}

/// Large enough for many chunks, which then end at every kind of place.
BOOST_AUTO_TEST_CASE(chunks_and_threads_change_nothing) {
  detail::Random random(4);
  std::string text = "note,x,y\r\n";
  Rows expected;
  const Texts notes = {"\"a\r\nb\"", "\"c, \"\"d\"\"\r\n\r\n# e\"", "f 5\" g"};
  for (int i = 0; i < 60000; ++i) {
    const std::size_t note = random.below(3);
    expected.push_back({note == 1 ? 1.0 : 0.0, note == 2 ? 1.0 : 0.0, random.normal()});
    text += fmt::format("{},{},{}\r\n", notes[note], expected.back()[2], i % 7);
  }
  for (const std::int64_t threads : {1, 3}) {
    const Trained read(text, {.read = {.threads = threads}});
    BOOST_TEST(read.names() == (Texts{"note=c, \"d\"\n\n# e", "note=f 5\" g", "x"}));
    BOOST_TEST((read.rows() == expected));
    const auto line = std::ranges::count(text, '\n') + 1;
    check_refused(text + "a,1\r\n" + text + "b\r\n", {fmt::format("line {}:", line)},
                  {.read = {.threads = threads}});
  }
}

/// The lines of a plain file are counted first, and may be more or fewer than its rows.
BOOST_AUTO_TEST_CASE(runs_of_numbers_reach_their_cells) {
  detail::Random random(7);
  std::string text = "a,b,c,d,e,y,f,g,h,i,j,k\n";
  Rows expected(9000);
  for (Numbers& row : expected) {
    for (int j = 0; j < 12; ++j) {
      const double value = random.below(2) == 0 ? random.normal() : static_cast<double>(random.below(99)) / 8;
      if (j != 5) row.push_back(value);
      text += fmt::format(
          fmt::runtime(std::array{"\"{}\"", " {}", "{} ", "{}"}[std::min<std::size_t>(random.below(40), 3)]),
          value);
      text += j < 11 ? ',' : '\n';
    }
  }
  for (const std::string& bytes : {text, text.substr(0, text.size() - 1), replaced(text, "5\n", "5\n\n"),
                                   replaced(text, "5\n", "5\r"), replaced(text, "\n", "\r")}) {
    for (const std::int64_t threads : {1, 3})
      BOOST_TEST((Trained(bytes, {.target = "y", .read = {.threads = threads}}).rows() == expected));
  }
}

BOOST_AUTO_TEST_CASE(reading_reports_progress_and_can_be_stopped) {
  std::string text = "a,y\n";
  for (int i = 0; i < 200000; ++i) text += "1.5,2.5\n";
  std::atomic<bool> stop = false;
  double told = 0;
  const auto progress = [&](std::string_view, double share) {
    told = share;
    stop = true;
  };
  check_refused(text, {"interrupted"}, {.read = {.progress = progress, .stop = &stop}});
  BOOST_TEST(told > 0);
  BOOST_TEST(told < 1);
}

BOOST_AUTO_TEST_SUITE_END()
