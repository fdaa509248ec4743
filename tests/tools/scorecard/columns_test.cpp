#include "data.hpp"

BOOST_FIXTURE_TEST_SUITE(columns, foursplit::test::Desk)

using namespace foursplit::test;

BOOST_AUTO_TEST_CASE(missing_text_is_a_level_and_never_the_reference) {
  write("a.csv", "g,y\n,1\n,1\n,1\n,1\nb,3\nc,7\nc,7\n");
  write("new.csv", "g,z\n,0\nb,0\nc,0\nd,0\n");
  for (const auto& [rule, reference, base] : {std::tuple{"first", "b", 3.0}, {"commonest", "c", 7.0}}) {
    BOOST_TEST(train(fmt::format("a.csv --k 1 --reference {}", rule))["selected_columns"] ==
               json::array({"g"}));
    const json model = inspect();
    BOOST_TEST(model["reference_levels"]["g"] == reference);
    BOOST_TEST(gap(model["intercept"], base) < 1e-9);
    BOOST_TEST(gap(model["coefficients"]["g=(missing)"], 1 - base) < 1e-9);
    check_near(predict("new.csv"), {1, 3, 7, 3});
  }
  check_says(try_train("a.csv --reference commonest --no-intercept"), 2, {"--reference"});
}

BOOST_AUTO_TEST_CASE(codes_and_spellings_of_missing_hold_at_prediction) {
  write("a.csv", "code,x,y\n1,0,0\n2,2,12\n3,4,9\n1,4,4\n2,0,10\n3,-999,7\n");
  write("new.csv", "code,x\n2.0,-999\n3,1\n");
  train("a.csv --k 2 --categorical code --missing=-999");
  check_near(predict("new.csv"), {12, 6});
}

BOOST_AUTO_TEST_CASE(importance_is_each_columns_spread_whatever_its_units) {
  // The contributions are ±3, ±1, and 0 or 4: standard deviations of 3, 1 and 2.
  table("a.csv", "small,large,g,y", 8, [](int row) {
    const double a = row % 2 == 0 ? -1 : 1, b = row / 2 % 2 == 0 ? -1 : 1;
    return fmt::format("{},{},{},{}", 1e9 + 1000 * a, b / 1000, row < 4 ? "u" : "v",
                       3 * a + b + (row < 4 ? 0 : 4));
  });
  BOOST_TEST(train("a.csv --k 3")["selected"] == json({"small", "g=v", "large"}));
  const json importance = inspect()["importance"];
  BOOST_TEST(gap(importance["small"], 3.0 / 6) < 1e-9);
  BOOST_TEST(gap(importance["g"], 2.0 / 6) < 1e-9);
  BOOST_TEST(gap(importance["large"], 1.0 / 6) < 1e-9);
}

BOOST_AUTO_TEST_CASE(signs_and_bounds_hold_for_the_named_features_alone) {
  // The columns are orthogonal, so a bound changes its own coefficient and no other.
  table("a.csv", "a,b,c,g,y", 8, [](int row) {
    const int a = row % 2 * 2 - 1, b = row / 2 % 2 * 2 - 1, c = row / 4 * 2 - 1;
    return fmt::format("{},{},{},{},{}", a, b, c, a * b > 0 ? "u" : "v", 3 * a - 2 * b - c);
  });
  const auto coefficients = [&](const std::string& options) {
    train("a.csv --k 3 --ignore g " + options);
    const json found = inspect()["coefficients"];
    return std::vector{found.value("a", 0.0), found.value("b", 0.0), found.value("c", 0.0)};
  };
  check_near(coefficients("--increasing a,b"), {3, 0, -1});
  check_near(coefficients("--decreasing a,b"), {0, -2, -1});
  write("bounds.csv", "feature,lower,upper\na,,2.5\nb,-inf,inf\ng,0,0\n");
  check_near(coefficients("--bounds-file bounds.csv --bounds=-0.5:0.5"), {2.5, -2, -0.5});
  write("bounds.csv", "a,0,\nb,1,2\n");
  check_says(try_train("a.csv --bounds-file bounds.csv"), 1, {"bounds.csv, line 2", "include 0"});
  write("bounds.csv", "a,0,1\nd,0,1\n");
  check_says(try_train("a.csv --bounds-file bounds.csv"), 1, {"bounds.csv, line 2", "'d'"});
  check_says(try_train("a.csv --increasing g"), 1, {"'g'", "no order"});
  check_says(try_train("a.csv --increasing a --decreasing a"), 2, {"'a'"});
}

BOOST_AUTO_TEST_CASE(a_logged_target_is_predicted_and_scored_in_its_own_units) {
  table("a.csv", "x,y", 5, [](int row) { return fmt::format("{},{}", row, 3 * std::pow(2, row)); });
  write("new.csv", "x,y\n5,100\n");
  train("a.csv --k 1 --log-target");
  check_near(predict("new.csv"), {96});
  BOOST_TEST(gap(evaluate("new.csv")["mae"], 4) < 1e-8);
  write("zero.csv", "x,y\n1,2\n2,0\n3,4\n");
  check_says(try_train("zero.csv --log-target"), 1, {"zero.csv, line 3", "logarithm"});
  check_says(try_train("a.csv --log-target --loss poisson"), 2, {"--log-target"});
}

BOOST_AUTO_TEST_CASE(far_inputs_are_named_and_clip_holds_them) {
  write("a.svm", "3 1:1\n5 1:2\n7 1:3\n");
  write("new.svm", "0 1:4\n0 1:50\n0 2:1\n");
  train("a.svm --k 1");
  check_says(run("foursplit predict m.fsm new.svm"), 0, {"1 value lies", "row 2", "50", "--clip"});
  check_near(predict("new.svm"), {9, 101, 1});
  check_near(predict("new.svm --clip"), {7, 7, 3});
  train("a.svm --k 1 --clip");
  check_near(predict("new.svm"), {7, 7, 3});
}

BOOST_AUTO_TEST_CASE(a_sheet_is_joined_by_name_or_refused) {
  write("genes.csv", "gene,S1,S2,S3,S4\ng1,1,2,3,5\ng2,4,1,1,2\n");
  write("rows.csv", "sample,g1,g2\nS1,1,4\nS2,2,1\nS3,3,1\nS4,5,2\n");
  write("in-order.csv", "sample,y,age\nS1,2,9\nS2,4,9\nS3,6,8\nS4,10,7\n");
  write("sheet.csv", "sample,y,age\nS4,10,7\nS2,4,9\nS1,2,9\nS3,6,8\n");
  for (const std::string data : {"genes.csv --transpose", "rows.csv --ignore sample"}) {
    check_says(try_train(data + " --k 1 --target y --targets sheet.csv"), 1,
               {"sheet.csv, line 2", "'S4'", "--id"});
    BOOST_TEST(gap(train(data + " --k 1 --target y --targets in-order.csv")["rss"], 0) < 1e-12);
    const std::string file = data.substr(0, data.find(' '));
    check_says(run("foursplit evaluate m.fsm --targets sheet.csv " + file), 1, {"--id"});
    train(data + " --k 1 --target y --targets sheet.csv --id sample");
    BOOST_TEST(gap(evaluate(file + " --targets sheet.csv")["rmse"], 0) < 1e-9);
  }
  write("x.csv", ",g1\n2,3\n0,1\n1,2\n");
  write("y.csv", ",y\n0,2\n1,4\n2,6\n");
  check_says(try_train("x.csv --k 1 --targets y.csv"), 1, {"--id"});
  BOOST_TEST(gap(train("x.csv --k 1 --targets y.csv --id 1")["rss"], 0) < 1e-12);
}

BOOST_AUTO_TEST_SUITE_END()
