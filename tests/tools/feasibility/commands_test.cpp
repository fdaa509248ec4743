#include <nlohmann/json.hpp>
#include <set>
#include <sstream>
#include <string>

#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(feasibility_commands)

using namespace foursplit::test;
using nlohmann::json;

std::string output_of(const Scratch& scratch, const std::string& line) {
  const Scratch::Outcome outcome = scratch.run(line);
  BOOST_REQUIRE_MESSAGE(outcome.status == 0, line << ": " << outcome.err);
  return outcome.out;
}

bool follows_the_rules(const std::string& puzzle, const std::string& answer) {
  if (answer.size() != 81 || answer.find_first_not_of("123456789") != std::string::npos) return false;
  std::set<std::pair<int, char>> seen;
  for (int cell = 0; cell < 81; ++cell) {
    if (puzzle[cell] > '0' && puzzle[cell] != answer[cell]) return false;
    for (const int unit : {cell / 9, 9 + cell % 9, 18 + cell / 27 * 3 + cell % 9 / 3})
      seen.emplace(unit, answer[cell]);
  }
  return seen.size() == std::size_t{27} * 9;
}

void check_sudokus(const std::string& lines) {
  const Scratch scratch;
  scratch.write("puzzles.txt", lines);
  std::istringstream answers(
      output_of(scratch,
                "foursplit generate feasibility --output s.json >/dev/null &&"
                "foursplit train feasibility s.json --model m.fsm >/dev/null &&"
                "foursplit generate feasibility --puzzles puzzles.txt --output rows.csv &&"
                "foursplit predict m.fsm rows.csv --keep-given --output answers.csv &&"
                "foursplit generate feasibility --answers answers.csv --output -"));
  std::istringstream puzzles(lines);
  for (std::string puzzle, answer; puzzles >> puzzle; answer.clear()) {
    answers >> answer;
    BOOST_TEST(follows_the_rules(puzzle, answer), puzzle << " gave " << answer);
  }
}

BOOST_AUTO_TEST_CASE(sudokus_go_from_lines_to_lines) {
  check_sudokus("8..........36......7..9.2...5...7.......457.....1...3...1....68..85...1..9....4..\r\n\r\n" +
                std::string(80, '0') + "7\n");
}

BOOST_AUTO_TEST_CASE(every_collected_sudoku_is_solved, *needs_real_data()) {
  for (const std::string name : {"easy50", "top95", "17-clues"})
    check_sudokus(read_file(real_data("sudoku/" + name + ".txt")));
}

BOOST_AUTO_TEST_CASE(a_named_matrix_keeps_its_names) {
  const Scratch scratch;
  scratch.write("broken.csv", "asset;gold;oil;bonds\ngold;1;0,9;-0,3\noil;0,9;1;0,6\nbonds;-0,3;0,6;1\n");
  scratch.write("p.json",
                R"({"sets": [{"type": "psd"}, {"type": "symmetric"}, {"type": "diagonal", "values": 1},
      {"name": "kept", "type": "fixed", "on": {"rows": ["gold"], "columns": ["oil"]}}]})");
  const json trained = json::parse(output_of(
      scratch,
      "foursplit train feasibility p.json --near broken.csv --output fixed.csv --model m.fsm --json"));
  BOOST_TEST(trained["status"] == "feasible");
  BOOST_TEST(trained["distances"]["kept"] == 0);
  BOOST_TEST(trained["near_distance"] > 0.1);
  const std::string fixed = read_file(scratch / "fixed.csv");
  BOOST_TEST(fixed.starts_with("asset;gold;oil;bonds\ngold;1;0,9;"), fixed);
  BOOST_TEST(contains(fixed, "\noil;0,9;1;"));

  BOOST_TEST(json::parse(output_of(scratch, "foursplit evaluate m.fsm fixed.csv --json"))["feasible"] == 1);
  scratch.write("shuffled.csv", ",oil,bonds,gold\nbonds,0,1,0\ngold,0.9,0,1\noil,1,0,0.9\n");
  BOOST_TEST(json::parse(output_of(scratch, "foursplit evaluate m.fsm shuffled.csv --json"))["feasible"] ==
             1);
  const json broken = json::parse(output_of(scratch, "foursplit evaluate m.fsm broken.csv --json"));
  BOOST_TEST(broken["feasible"] == 0);
  BOOST_TEST(broken["max_distance"] == broken["distances"]["psd"]);
  const json inspected = json::parse(output_of(scratch, "foursplit inspect m.fsm --json"));
  BOOST_TEST(inspected["point"].size() == 9);
  BOOST_TEST(inspected["point"][3] == 0.9);
}

BOOST_AUTO_TEST_CASE(predict_matches_names_and_reports_hopeless_rows) {
  const Scratch scratch;
  scratch.write("near.csv", "a,b,c\n1,2,7\n");
  scratch.write("sum.csv", "1,1,1\n");
  scratch.write("p.json",
                R"({"sets": [{"type": "affine", "matrix": "sum.csv", "rhs": 10}, {"type": "integer"}]})");
  output_of(scratch, "foursplit train feasibility p.json --near near.csv --model m.fsm && rm p.json sum.csv");
  scratch.write("rows.csv", "c,other,A,b\n3,0,1,\n4,0,4,4\n,0,0,0\n");
  const Scratch::Outcome outcome = scratch.run("foursplit predict m.fsm rows.csv --keep-given");
  BOOST_TEST(outcome.status == 3);
  BOOST_TEST(outcome.out == "1,6,3\n4,4,4\n0,0,10\n");
  BOOST_TEST(contains(outcome.err, "rows.csv, line 3"));
  scratch.write("lacking.csv", "a,b,d\n1,2,3\n");
  BOOST_TEST(contains(scratch.run("foursplit predict m.fsm lacking.csv").err, "'c'"));
  BOOST_TEST(scratch.run("foursplit evaluate m.fsm rows.csv").status == 1);
}

BOOST_AUTO_TEST_CASE(a_vector_may_stand_in_a_column) {
  const Scratch scratch;
  scratch.write("p.json", R"({"sets": [{"type": "box", "upper": [1, 2, 3]}]})");
  scratch.write("column.csv", "5\n5\n0\n");
  output_of(scratch, "foursplit train feasibility p.json --near column.csv --output out.csv --model m.fsm");
  BOOST_TEST(json::parse(output_of(scratch, "foursplit evaluate m.fsm out.csv --json"))["feasible"] == 1);
  BOOST_TEST(output_of(scratch, "foursplit predict m.fsm column.csv") == "1\n2\n0\n");
  scratch.write("row.csv", "a,b,c\n5,5,0\n");
  scratch.write("named.csv", "asset,share\nc,0\na,5\nb,5\n");
  output_of(scratch, "foursplit train feasibility p.json --near row.csv --model m.fsm");
  BOOST_TEST(output_of(scratch, "foursplit predict m.fsm named.csv") == "1\n2\n0\n");
}

BOOST_AUTO_TEST_CASE(a_miss_is_saved_and_names_its_sets) {
  const Scratch scratch;
  scratch.write("p.json", R"({"shape": [1], "sets": [{"name": "low", "type": "box", "upper": 1},
      {"name": "high", "type": "box", "lower": 2}]})");
  const Scratch::Outcome outcome = scratch.run("foursplit train feasibility p.json --model m.fsm --json");
  BOOST_TEST(outcome.status == 3);
  BOOST_TEST(json::parse(outcome.out)["status"] == "not_found");
  BOOST_TEST(contains(outcome.err, "'low'"));
  BOOST_TEST(json::parse(output_of(scratch, "foursplit inspect m.fsm --json"))["max_distance"] >= 0.5);
}

BOOST_AUTO_TEST_CASE(wrong_usage_and_overwritten_inputs_are_refused) {
  const Scratch scratch;
  output_of(scratch, "foursplit generate feasibility --problem sparse-recovery --size 50 --output p.json");
  const std::string rhs = read_file(scratch / "p-rhs.csv");
  BOOST_TEST(scratch.run("foursplit train feasibility p.json --model m.fsm --output p-rhs.csv").status == 1);
  BOOST_TEST(read_file(scratch / "p-rhs.csv") == rhs);
  BOOST_TEST(scratch.run("foursplit train feasibility p.json --model m.fsm --tau 2").status == 2);
  BOOST_TEST(scratch.run("foursplit generate feasibility --problem queens --k 3 --output q.json").status ==
             2);
  BOOST_TEST(scratch.run("foursplit generate feasibility --problem queens --size 3 --output q.json").status ==
             2);
  scratch.write("short.txt", "\n123\n");
  BOOST_TEST(
      contains(scratch.run("foursplit generate feasibility --puzzles short.txt --output -").err, "line 2"));
}

BOOST_AUTO_TEST_SUITE_END()
