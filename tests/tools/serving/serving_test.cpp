#include <fmt/format.h>

#include "../completion/harness.hpp"

BOOST_AUTO_TEST_SUITE(serving)

using namespace foursplit::test;

/// Two groups of users, each with five items of its own. User n lacks item n mod 5.
struct Shop : Harness {
  Shop() {
    std::string log = "user,item\n";
    for (const char group : {'a', 'b'}) {
      for (int user = 0; user < 15; ++user) {
        for (int item = 1; item < 5; ++item)
          log += fmt::format("u{0}{1},{0}{2}\n", group, user, (user + item) % 5);
      }
    }
    folder.write("log.csv", log);
    ok("train completion log.csv --implicit --model m.fsm");
  }
  Cells lines(const std::string& flags) const { return cells(ok("recommend m.fsm " + flags), '\t'); }
};

BOOST_FIXTURE_TEST_CASE(several_rows_get_the_lines_of_all, Shop) {
  BOOST_TEST(ok("recommend m.fsm --rows ua3,ub1 --top 2") ==
             ok("recommend m.fsm --all --top 2 | grep -E '^(ua3|ub1)\\s'"));
  BOOST_TEST(contains(folder.run("foursplit recommend m.fsm --rows x,ua1,y").err, "2 of the 3 rows"));
}

BOOST_FIXTURE_TEST_CASE(json_and_labels_say_what_the_lines_say, Shop) {
  folder.write("titles.csv", "id,title\na3,\"Tea, green\"\nb1,Jam\n");
  const Cells plain = lines("--row ua3 --top 2 --labels titles.csv");
  BOOST_TEST(plain[0].at(2) == "Tea, green");
  const auto one = json("recommend m.fsm --row ua3 --top 2 --labels titles.csv")["recommendations"];
  BOOST_TEST(one[0]["column"] == "a3");
  BOOST_TEST(one[0]["label"] == "Tea, green");
  BOOST_TEST(one[1]["score"] == std::stod(plain[1][1]));
  const auto all = json("recommend m.fsm --all --top 1")["rows"];
  BOOST_TEST(all.size() == 30U);
  BOOST_TEST(all[16]["row"] == "ub1");
  BOOST_TEST(all[16]["recommendations"][0]["column"] == "b1");
}

BOOST_FIXTURE_TEST_CASE(files_narrow_the_list, Shop) {
  folder.write("some.txt", "b2\nnone\na3\n");
  folder.write("empty.txt", "");
  BOOST_TEST(ok("recommend m.fsm --row ua3 --candidates-file some.txt") ==
             ok("recommend m.fsm --row ua3 --candidates a3,b2"));
  BOOST_TEST(lines("--row ua3 --exclude-file some.txt --exclude b0").size() == 3U);
  BOOST_TEST(
      contains(folder.run("foursplit recommend m.fsm --all --exclude-file some.txt").err, "1 of the 3"));
  BOOST_TEST(lines("--row ua3 --candidates-file empty.txt").empty());
  BOOST_TEST(folder.run("foursplit recommend m.fsm --all --exclude-file some.txt --output some.txt").status !=
             0);
}

BOOST_FIXTURE_TEST_CASE(repeats_and_zero_counts_are_not_wanted, Shop) {
  folder.write("test.csv", "user,item,count\nua3,a3,1\nua3,a1,2\nua3,b0,0\n");
  const auto scores = json("evaluate m.fsm test.csv --top 1");
  BOOST_TEST(scores["recall"] == 1);
  BOOST_TEST(scores["repeats"] == 1);
  BOOST_TEST(scores["zero_counts"] == 1);
  BOOST_TEST(json("evaluate m.fsm test.csv --top 5 --keep-seen")["recall"] == 1);
  BOOST_TEST(json("evaluate m.fsm test.csv --top 1 --keep-seen")["recall"] <= 0.5);
}

BOOST_FIXTURE_TEST_CASE(a_raw_log_gives_the_model_of_its_clean_lines, Shop) {
  folder.run(
      "{ echo user,item,count; sed '1d; s/$/,1/' log.csv; printf ',a1,1\\nua1,back,-2\\n'; } > raw.csv");
  BOOST_TEST(folder.run("foursplit train completion raw.csv --implicit --model r.fsm").status == 1);
  const auto raw = json("train completion raw.csv --implicit --skip-bad-lines --model r.fsm");
  BOOST_TEST(raw["input_columns"] == nlohmann::json({"user", "item", "count"}));
  BOOST_TEST(ok("recommend r.fsm --all") == ok("recommend m.fsm --all"));
  BOOST_TEST(json("train completion raw.csv --warm-start r.fsm --model r.fsm")["columns"] == 10);
}

BOOST_AUTO_TEST_SUITE_END()
