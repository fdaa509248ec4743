#include "data.hpp"

BOOST_AUTO_TEST_SUITE(classifier)

using namespace foursplit::test;

/// One in five of the rows with x = 0 is positive, and two in three of those with x = 1.
struct TwoGroups : Desk {
  TwoGroups() { write("a.csv", "x,y\n0,no\n0,no\n0,no\n0,no\n0,yes\n1,no\n1,yes\n1,yes\n"); }
  const std::string options = "a.csv --loss logistic --k 1 --ridge 0";
};

BOOST_FIXTURE_TEST_CASE(scores_match_a_calculation_by_hand, TwoGroups) {
  train(options);
  BOOST_TEST(gap(inspect()["odds_ratios"]["x"], 8) < 1e-5);
  const json scores = evaluate("a.csv");
  BOOST_TEST(scores["confusion"] ==
             json({{"no", {{"no", 4}, {"yes", 1}}}, {"yes", {{"no", 1}, {"yes", 2}}}}));
  BOOST_TEST(contains(run("foursplit evaluate m.fsm a.csv").out, "actual no\n    predicted no   4\n"));
  BOOST_TEST(gap(scores["precision"], 2.0 / 3) < 1e-12);
  BOOST_TEST(gap(scores["brier"], (5 * 0.2 * 0.8 + 3 * 2.0 / 9) / 8) < 1e-9);
  const json eager = evaluate("a.csv --threshold 0.1");
  BOOST_TEST(gap(eager["precision"], 3.0 / 8) < 1e-12);
  BOOST_TEST(gap(eager["recall"], 1) < 1e-12);
  BOOST_TEST(gap(evaluate("a.csv --weights balanced")["accuracy"], (4.0 / 5 + 2.0 / 3) / 2) < 1e-12);
  BOOST_TEST(run("foursplit predict m.fsm a.csv --threshold 0.7 | uniq").out == "no\n");

  train(options + " --positive no");
  BOOST_TEST(gap(evaluate("a.csv")["recall"], 4.0 / 5) < 1e-12);
  BOOST_TEST(run("foursplit predict m.fsm a.csv --threshold 0.9 | uniq").out == "yes\n");
}

BOOST_FIXTURE_TEST_CASE(balanced_weights_divide_the_odds_by_those_of_all_rows, TwoGroups) {
  write("new.csv", "x\n0\n1\n");
  train(options + " --weights balanced");
  check_near(predict("new.csv --probabilities"), {5.0 / 17, 10.0 / 13}, 1e-6);
  BOOST_TEST(inspect()["options"]["balanced"] == true);
  write("balanced", "1\n1\n1\n1\n1\n1\n1\n1\n");
  train(options + " --weights balanced");
  check_near(predict("new.csv --probabilities"), {0.2, 2.0 / 3}, 1e-6);
  run("rm balanced");
  write("numbers.csv", "x,y\n1,2\n2,3\n3,5\n");
  check_says(try_train("numbers.csv --weights balanced"), 2, {"--loss logistic"});
}

BOOST_FIXTURE_TEST_CASE(labels_are_matched_loosely_or_refused, TwoGroups) {
  train(options);
  write("periods.csv", "x,y\n0,no.\n1,Yes.\n");
  BOOST_TEST(evaluate("periods.csv")["accuracy"] == 1);
  write("others.csv", "x,y\n0,0\n1,1\n");
  check_says(run("foursplit evaluate m.fsm others.csv"), 1, {"others.csv", "'no'", "'yes'"});
}

BOOST_FIXTURE_TEST_CASE(the_training_rows_are_recognised_in_any_order, TwoGroups) {
  train(options);
  run("(head -1 a.csv; tail -n +2 a.csv | tac) > reversed.csv; sed 's/0,yes/0,no/; s/1,no/1,yes/' a.csv > "
      "b.csv");
  check_says(run("foursplit evaluate m.fsm reversed.csv"), 0, {"training rows"});
  BOOST_TEST(run("foursplit evaluate m.fsm b.csv").err == "");
}

BOOST_AUTO_TEST_SUITE_END()
