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

BOOST_AUTO_TEST_CASE(held_out_predictions_give_cv_error_and_keep_their_lines) {
  std::vector<double> targets;
  table("a.csv", "x,y", 30, [&](int row) {
    const double x = random.normal();
    targets.push_back(x + random.normal());
    return fmt::format("{},{}", x, row == 4 ? "" : fmt::format("{}", targets.back()));
  });
  const json fit = train("a.csv --k 1 --held-out held.txt");
  const std::vector<double> held_out = numbers_in(read_file(*this / "held.txt"));
  BOOST_TEST_REQUIRE(held_out.size() == 30U);
  BOOST_TEST(std::isnan(held_out[4]));
  double squares = 0;
  for (int row = 0; row < 30; ++row) squares += row == 4 ? 0 : std::pow(targets[row] - held_out[row], 2);
  BOOST_TEST(gap(fit["cv_error"], squares / 29) < 1e-9);
  BOOST_TEST(fit["cv_measure"] == "mean squared error");
}

BOOST_AUTO_TEST_CASE(noise_is_called_no_better_than_no_features) {
  int warnings = 0;
  double ratio = 0;
  for (int draw = 0; draw < 10; ++draw) {
    table("a.csv", "", 40, [&](int row) {
      std::string line;
      for (int j = 0; j < 100; ++j) line += fmt::format("{:.3f},", random.normal());
      return line + (row % 2 == 0 ? "a" : "b");
    });
    const Outcome outcome = try_train("a.csv --no-header --loss logistic --nested --json");
    const json fit = json::parse(outcome.out);
    warnings += contains(outcome.err, "no better than no features") ? 1 : 0;
    ratio += fit["nested_error"].get<double>() / fit["null_error"].get<double>() / 10;
  }
  BOOST_TEST(warnings >= 7);
  BOOST_TEST(ratio >= 1);
}

BOOST_AUTO_TEST_CASE(a_slight_gain_on_many_rows_is_better_than_no_features) {
  // Rare large errors make the standard error several times the 1% that x explains.
  for (const double slope : {0.0, 0.2}) {
    table("a.csv", "x,y", 20'000, [&](int) {
      const double x = random.normal();
      return fmt::format("{:.3f},{:.3f}", x, slope * x + std::exp(random.normal()));
    });
    const json fit = train("a.csv");
    BOOST_TEST(gap(fit["cv_error"], fit["null_error"]) < fit["cv_standard_error"].get<double>());
    BOOST_TEST(fit["no_better_than_null"] == (slope == 0));
  }
}

BOOST_AUTO_TEST_CASE(a_report_repeats_that_verdict_and_hides_the_datas_folder) {
  run("mkdir private");
  for (const int slope : {0, 1}) {
    table("private/a.csv", "x,y", 41, [&](int row) {
      return row == 40 ? "1," : fmt::format("{},{}", row % 2, slope * (row % 2) * 9 + row / 2 % 2);
    });
    BOOST_TEST(train("private/a.csv")["no_better_than_null"] == (slope == 0));
    run("foursplit report m.fsm private/a.csv --output report.html");
    const std::string html = read_file(*this / "report.html");
    BOOST_TEST(contains(html, "no better than no features") == (slope == 0));
    BOOST_TEST(contains(html, "a.csv: rows left out"));
    BOOST_TEST(!contains(html, "private"));
  }
}

BOOST_AUTO_TEST_CASE(intervals_cover_their_level_and_follow_the_noise) {
  const auto draw = [&](int) {
    const double x = random.uniform(0, 3);
    return fmt::format("{},{},{}", x, 2 * x - std::log(1 - random.uniform()),
                       std::exp(x + 0.3 * random.normal()));
  };
  table("a.csv", "x,skewed,growing", 2000, draw);
  table("b.csv", "x,skewed,growing", 4000, draw);
  write("new.csv", "x\n1\n");
  train("a.csv --target skewed --ignore growing --k 1 --folds 5");
  check_near(predict("new.csv --interval 0.8"), {3, 2 - std::log(0.9), 2 - std::log(0.1)}, 0.15);
  BOOST_TEST(gap(evaluate("b.csv --interval 0.9")["coverage"], 0.9) < 0.025);
  train("a.csv --target growing --ignore skewed --log-target");
  check_near(predict("new.csv --interval 0.9"),
             {std::exp(1), std::exp(1 - 0.3 * 1.645), std::exp(1 + 0.3 * 1.645)}, 0.15);
  train("a.csv --target skewed --k 1");
  check_says(run("foursplit predict m.fsm b.csv --interval 0.9"), 2, {"--folds"});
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

BOOST_AUTO_TEST_CASE(a_row_counter_is_named_when_it_has_gaps_but_a_measurement_is_not) {
  const auto warns = [&](const std::function<int(int row)>& number) {
    table("a.csv", "n,y", 100, [&](int row) { return fmt::format("{0},{0}.5", number(row)); });
    return contains(try_train("a.csv --k 1").err, "counts the rows");
  };
  BOOST_TEST(warns([](int row) { return 1'000'000 - row * row * row; }));
  BOOST_TEST(warns([](int row) { return row * 37 % 251; }));
  BOOST_TEST(!warns([](int row) { return row * row * 37 % 151; }));
  BOOST_TEST(!warns([](int row) { return row * 37'000 % 251'000; }));
}

BOOST_AUTO_TEST_CASE(held_out_predictions_that_time_cut_short_are_missed_aloud) {
  table("a.csv", "x,y", 30, [&](int) { return fmt::format("{},{}", random.normal(), random.normal()); });
  check_says(try_train("a.csv --held-out held.txt --time-limit 1e-9"), 3, {"--held-out has no predictions"});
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
