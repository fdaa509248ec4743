#include "data.hpp"

BOOST_FIXTURE_TEST_SUITE(validation, foursplit::test::Desk)

using namespace foursplit::test;

BOOST_AUTO_TEST_CASE(nested_equals_training_and_predicting_each_fold_by_hand) {
  // The holes make each fold's means matter, and the far value its ranges.
  table("a.csv", "fold,a,b,c,g,y", 60, [&](int row) {
    const double a = row == 7 ? 6 : random.normal(), b = random.normal();
    return fmt::format("{},{},{},{},{},{}", row % 4, a, row % 7 == 0 ? "" : std::to_string(b),
                       random.normal(), row % 3 == 0 ? "u" : "v",
                       2 * a - b + (row % 3 == 0 ? 1 : 0) + random.normal());
  });
  const std::string options = " --fold-column fold --clip --k 2 --ridge 1";
  const json nested = train("a.csv --nested --held-out held.txt" + options);
  const std::vector<double> held_out = numbers_in(read_file(*this / "held.txt"));
  double squares = 0;
  for (int fold = 0; fold < 4; ++fold) {
    run(fmt::format("grep -v '^{0},' a.csv > in.csv; grep '^{0},\\|^fold' a.csv > out.csv", fold));
    train("in.csv" + options);
    std::vector<double> own;
    for (std::size_t row = fold; row < held_out.size(); row += 4) own.push_back(held_out[row]);
    check_near(own, predict("out.csv"));
    squares += std::pow(evaluate("out.csv")["rmse"].get<double>(), 2) / 4;
  }
  BOOST_TEST(gap(nested["nested_error"], squares) < 1e-8);
}

BOOST_AUTO_TEST_CASE(a_row_counter_is_named_in_any_order) {
  for (const int stride : {1, 7}) {
    table("a.csv", "n,x,y", 40, [&](int row) {
      const int number = row * stride % 40;
      return fmt::format("{},{},{}", 100 + number, random.normal(), number < 20 ? "a" : "b");
    });
    check_says(try_train("a.csv --loss logistic --k 1"), 0, {"counts the rows", "'n'"});
  }
}

BOOST_AUTO_TEST_CASE(copies_are_named_but_not_the_chance_repeats_of_discrete_data) {
  table("a.csv", "a,b,y", 30, [&](int) {
    const std::string line = fmt::format("{},{},{}", random.normal(), random.normal(), random.normal());
    return line + "\n" + line;
  });
  check_says(try_train("a.csv"), 0, {"50% of the rows repeat"});
  table("b.csv", "a,b,y", 200,
        [&](int) { return fmt::format("{},{},{}", random.below(3), random.below(3), random.below(3)); });
  BOOST_TEST(!contains(try_train("b.csv").err, "repeat"));
}

BOOST_AUTO_TEST_CASE(a_lone_class_and_a_raw_exposure_are_named) {
  write("a.csv", "x,y\n1,left\n2,left\n3,stayed\n4,stayed\n5,stayd\n");
  check_says(try_train("a.csv --loss logistic --k 1"), 0, {"'stayd'"});
  write("b.csv", "x,exposure,y\n1,3000,5\n2,1000,2\n3,2000,7\n");
  check_says(try_train("b.csv --loss poisson --offset exposure --k 1"), 1, {"--offset", "logarithm"});
}

BOOST_AUTO_TEST_SUITE_END()
