#include <algorithm>

#include "../scorecard/data.hpp"
#include "foursplit/regression.hpp"

BOOST_AUTO_TEST_SUITE(model_terms)

using namespace foursplit::test;
using Row = std::vector<double>;

struct Planted : Desk {
  /// Normal columns x1, x2 and so on, and the target that follows from them. Returns the targets.
  std::vector<double> plant(std::string_view name, int rows, int columns,
                            const std::function<double(const Row&)>& target) {
    std::string header;
    for (int j = 1; j <= columns; ++j) header += fmt::format("x{},", j);
    std::vector<double> targets;
    table(name, header + "y", rows, [&](int) {
      Row x(columns + 1);
      std::string line;
      for (int j = 1; j <= columns; ++j)
        line += fmt::format("{},", x[j] = std::round(1e4 * random.normal()) / 1e4);
      return line + fmt::format("{}", targets.emplace_back(target(x)));
    });
    return targets;
  }

  /// Of the model on fresh rows, against the truth without noise.
  double mean_squared_error(int columns, const std::function<double(const Row&)>& truth) {
    const std::vector<double> targets = plant("fresh.csv", 500, columns, truth);
    const std::vector<double> predicted = predict("fresh.csv");
    double sum = 0;
    for (std::size_t i = 0; i < targets.size(); ++i) sum += std::pow(predicted.at(i) - targets[i], 2);
    return sum / static_cast<double>(targets.size());
  }
};

bool has_term(const json& fit, std::string_view part) { return contains(fit["selected"].dump(), part); }

double hinge_and_product(const Row& x) { return 2 * std::max(x[1] - 0.5, 0.0) + 1.5 * x[2] * x[3] - x[4]; }

BOOST_FIXTURE_TEST_CASE(a_hinge_and_a_product_without_main_effects_are_recovered, Planted) {
  plant("a.csv", 1000, 10, [&](const Row& x) { return hinge_and_product(x) + 0.3 * random.normal(); });
  const json fit = train("a.csv --terms interactions");
  BOOST_TEST(has_term(fit, "max(x1 − 0."), fit["selected"]);
  BOOST_TEST(fit["nonzeros"] <= 5, fit["selected"]);
  const json facts = inspect();
  BOOST_TEST(gap(facts["coefficients"].at("x2 × x3"), 1.5) < 0.05);
  BOOST_TEST(facts["importance"].size() == 4);
  BOOST_TEST(facts["options"]["clip"] == true);
  BOOST_TEST(mean_squared_error(10, hinge_and_product) < 0.03);
  BOOST_TEST(contains(run("foursplit evaluate m.fsm a.csv").err, "training rows"));

  BOOST_TEST_REQUIRE(run("foursplit report m.fsm --output r.html").status == 0);
  for (const char* part : {">Curves<", ">Interactions<", "added to the predictor"})
    BOOST_TEST(contains(read_file(*this / "r.html"), part), part);
  BOOST_TEST(!has_term(train("a.csv --terms curves"), "×"));
}

BOOST_FIXTURE_TEST_CASE(effects_trace_the_predictions, Planted) {
  plant("a.csv", 400, 4, [&](const Row& x) { return hinge_and_product(x) + 0.1 * random.normal(); });
  train("a.csv --terms interactions --k 3");
  const auto model = foursplit::SparseRegression::load(*this / "m.fsm");
  const foursplit::Facts effects = model.effects();
  BOOST_TEST_REQUIRE(effects.size() == 3);
  for (const foursplit::Facts& effect : effects.items()) {
    const auto column = [&](const char* key) { return std::stoi(effect.at(key).text().substr(1)) - 1; };
    for (const foursplit::Facts& line : effect.at("lines").items()) {
      arma::mat rows(effect.at("x").size(), 4, arma::fill::zeros);
      rows.col(column("feature")) = arma::vec(effect.at("x").numbers());
      if (!effect.at("by").is_null()) rows.col(column("by")).fill(line.at("at").number());
      BOOST_TEST(arma::range(arma::vec(model.predict(rows) - arma::vec(line.at("y").numbers()))) < 1e-10);
    }
  }
  BOOST_TEST(contains(error_of([&] { model.coefficients(); }), "selected()"));
}

BOOST_FIXTURE_TEST_CASE(linear_data_stays_linear, Planted) {
  int straight = 0;
  for (int draw = 0; draw < 10; ++draw) {
    plant("a.csv", 300, 8, [&](const Row& x) { return x[1] - 2 * x[2] + 0.5 * x[3] + random.normal(); });
    const json fit = train("a.csv --terms interactions");
    straight += has_term(fit, "max(") || has_term(fit, "×") ? 0 : 1;
  }
  BOOST_TEST(straight >= 8);
  check_says(try_train("a.csv"), 0, {"--terms"});
}

/// Screened on all rows, the best of so many would look like a signal.
BOOST_FIXTURE_TEST_CASE(screening_does_not_flatter_the_held_out_error, Planted) {
  plant("a.csv", 80, 600, [&](const Row&) { return random.normal(); });
  const json fit = train("a.csv --terms interactions");
  BOOST_TEST(fit["cv_error"].get<double>() > 0.85 * fit["null_error"].get<double>());
}

BOOST_FIXTURE_TEST_CASE(a_valley_is_found_among_many_columns, Planted) {
  const auto truth = [](const Row& x) { return 2 * std::abs(x[250]) + x[7]; };
  plant("a.csv", 300, 400, [&](const Row& x) { return truth(x) + 0.3 * random.normal(); });
  train("a.csv --terms curves");
  BOOST_TEST(mean_squared_error(400, truth) < 0.1);
}

BOOST_FIXTURE_TEST_CASE(many_rows_are_sampled_and_all_of_them_fitted, Planted) {
  plant("a.csv", 30'000, 4, [&](const Row& x) { return hinge_and_product(x) + 0.3 * random.normal(); });
  const json fit = train("a.csv --terms interactions --held-out h.csv");
  BOOST_TEST(gap(fit["cv_error"], 0.09) < 0.005);
  BOOST_TEST(gap(fit["rss"], 30'000 * std::pow(evaluate("a.csv")["rmse"].get<double>(), 2)) < 1e-4);
}

BOOST_FIXTURE_TEST_CASE(holes_and_levels_get_terms_and_two_values_no_hinge, Desk) {
  table("a.csv", "income,plan,minutes,flag,y", 800, [&](int row) {
    const double minutes = std::round(random.uniform(100, 300));
    const double y =
        (row % 7 == 0 ? 3 : 0) + (row % 3 == 0 ? std::max(minutes - 200, 0.0) / 20 : 0) + row % 2;
    return fmt::format("{},{},{},{},{}", row % 7 == 0 ? "" : fmt::format("{}", random.uniform()),
                       row % 3 == 0 ? "basic" : "full", minutes, 2 + 3 * (row % 2),
                       y + 0.1 * random.normal());
  });
  const json fit = train("a.csv --terms interactions");
  BOOST_TEST(gap(inspect()["coefficients"].at("income is missing"), 3) < 0.05);
  BOOST_TEST(has_term(fit, "plan=basic × max(minutes − "), fit["selected"]);
  BOOST_TEST(!has_term(fit, "max(flag"));
  BOOST_TEST(!has_term(fit, "− flag"));
  BOOST_TEST(contains(run("foursplit evaluate m.fsm a.csv").err, "training rows"));
  write("new.csv", "income,plan,minutes,flag\n,full,280,2\n0.5,basic,280,5\n0.5,basic,9000,2\n");
  check_near(predict("new.csv"), {3, 5, 5}, 0.2);
  BOOST_TEST(gap(train("a.csv --terms interactions --nested --max-k 8")["nested_error"], 0.01) < 0.01);
}

BOOST_FIXTURE_TEST_CASE(monotone_columns_stay_so_against_the_data, Planted) {
  const auto truth = [](const Row& x) {
    return 3 * std::tanh(3 * x[1]) + std::sin(3 * x[2]) - x[2] + x[2] * x[3];
  };
  plant("a.csv", 800, 3, [&](const Row& x) { return truth(x) + 0.2 * random.normal(); });
  train("a.csv --terms interactions --increasing x1 --decreasing x2");
  constexpr int steps = 33;
  const auto at = [](int step) { return (step - 16) / 4.0; };
  table("grid.csv", "x1,x2,x3", 3 * steps * steps, [&](int row) {
    return fmt::format("{},{},{}", at(row % steps), at(row / steps % steps), 2 * (row / (steps * steps)) - 2);
  });
  const std::vector<double> y = predict("grid.csv");
  double worst = 0;
  for (int row = 0; row < std::ssize(y); ++row) {
    if (row % steps > 0) worst = std::max(worst, y[row - 1] - y[row]);
    if (row / steps % steps > 0) worst = std::max(worst, y[row] - y[row - steps]);
  }
  BOOST_TEST(worst < 1e-12);
  // The curve of x1 levels off at both ends.
  const int middle = steps * steps + 16 * steps + 16;
  check_near({y[middle + 4] - y[middle - 4], y[middle + 8] - y[middle + 4]}, {6, 0}, 0.7);
}

BOOST_FIXTURE_TEST_CASE(rows_of_weight_zero_set_no_knot_or_range, Planted) {
  plant("a.csv", 300, 4, [&](const Row& x) { return hinge_and_product(x) + 0.3 * random.normal(); });
  run(R"(awk '{ print $0 "," (NR == 1 ? "w" : 1 + NR % 2) }' a.csv > w.csv
         (cat w.csv; for i in $(seq 40); do echo "$i,$i,$i,$i,-500,0"; done) > z.csv)");
  const json plain = train("w.csv --target y --weights w --terms interactions --k 3");
  const std::vector<double> expected = predict("z.csv");
  BOOST_TEST(has_term(plain, "×"));
  BOOST_TEST(train("z.csv --target y --weights w --terms interactions --k 3")["selected"] ==
             plain["selected"]);
  check_near(predict("z.csv"), expected);
}

BOOST_FIXTURE_TEST_CASE(each_loss_finds_the_bend, Planted) {
  plant("a.csv", 400, 3, [&](const Row& x) { return std::exp(std::abs(x[1]) + 0.2 * random.normal()); });
  run(R"(awk -F, -v OFS=, 'NR > 1 { $NF = $NF < 1.5 ? "low" : $NF < 3 ? "middle" : "high" } 1' a.csv > classes.csv)");
  for (const std::string options :
       {"a.csv --loss huber", "a.csv --loss poisson", "a.csv --loss gamma",
        "a.csv --loss quantile --quantile 0.8", "a.csv --target y,x2 --k 3",
        "a.csv --log-target --criterion ebic", "classes.csv --loss logistic --weights balanced"}) {
    const json fit = train(options + " --terms curves");
    BOOST_TEST(has_term(fit, "max("), options);
    BOOST_TEST(fit["cv_error"].get<double>() < 0.6 * fit["null_error"].get<double>(), options);
  }
}

BOOST_FIXTURE_TEST_CASE(a_hazard_may_rise_to_both_sides, Desk) {
  table("a.csv", "x,noise,days,died", 600, [&](int row) {
    const double x = random.uniform(-2, 2);
    return fmt::format("{},{},{},{}", x, random.normal(),
                       -std::log(1 - random.uniform()) / std::exp(2 * std::abs(x)), row % 9 == 0 ? 0 : 1);
  });
  train("a.csv --loss cox --target days --event died --terms interactions");
  write("new.csv", "x,noise\n-1.5,0\n0,0\n1.5,0\n");
  const std::vector<double> eta = predict("new.csv");
  check_near({eta[0] - eta[1], eta[2] - eta[1]}, {3, 3}, 0.7);
}

BOOST_FIXTURE_TEST_CASE(other_options_combine_or_are_refused, Planted) {
  plant("a.csv", 300, 5, [&](const Row& x) { return hinge_and_product(x) + 0.3 * random.normal(); });
  const json fit = train("a.csv --terms interactions --k 3 --always x5 --stability 4 --path p.csv");
  BOOST_TEST(fit["nonzeros"] == 4);
  BOOST_TEST(has_term(fit, "\"x5\""));
  BOOST_TEST(fit["stability"].at("x2 × x3") == 1);
  BOOST_TEST(contains(read_file(*this / "p.csv"), "x2 × x3"));
  write("bounds.csv", "x1,-1,0.1\n");
  BOOST_TEST(!has_term(train("a.csv --terms interactions --bounds-file bounds.csv"), "max(x1"));
  BOOST_TEST(inspect()["coefficients"].at("x1") == 0.1);
  write("groups.csv", "x1,a\nx2,a\n");
  check_says(try_train("a.csv --terms curves --groups groups.csv"), 2, {"--groups", "--terms"});
  check_says(try_train("a.csv --terms curves --k 2 --lambda 1"), 2, {"--lambda", "--terms"});
  check_says(try_train("a.csv --terms curves --k 2 --certify"), 2, {"--certify", "--terms"});
}

BOOST_AUTO_TEST_SUITE_END()
