#include "foursplit/foursplit.hpp"
#include "tools/scorecard/data.hpp"

BOOST_AUTO_TEST_SUITE(numbers)

using namespace foursplit;
using namespace foursplit::test;

struct Patients : Desk {
  Patients() {
    write("v.csv", read_file(source_file("datasets/samples/veteran.csv")));
    write("d.csv", read_file(source_file("datasets/samples/diabetes.csv")));
  }
};

/// The right values are those of R's glm.
BOOST_FIXTURE_TEST_CASE(gamma_matches_glm, Patients) {
  train("v.csv --loss gamma --k 2");
  const json model = inspect();
  const json& values = model["coefficients"];
  BOOST_TEST_REQUIRE(values.size() == 4U);
  check_near({model["intercept"], values["cell_type=large"], values["cell_type=smallcell"],
              values["cell_type=squamous"], values["karnofsky"]},
             {2.433135207663, 0.808414061681, 0.344525594923, 1.028639065740, 0.027166914114}, 1e-6);
  BOOST_TEST(gap(evaluate("v.csv")["deviance"], 0.94750461761) < 1e-9);

  write("free.csv", "cell_type,karnofsky,days\nadeno,50,3\nlarge,60,0\n");
  check_says(run("foursplit evaluate m.fsm free.csv"), 1, {"free.csv", "line 3", "not positive"});
  check_says(try_train("free.csv --loss gamma"), 1, {"free.csv", "line 3", "not positive"});
}

/// The right values are those of linear programs, solved by HiGHS for every pair of columns.
BOOST_FIXTURE_TEST_CASE(quantiles_match_linear_programs, Patients) {
  const json median = train("d.csv --loss quantile --k 2");
  BOOST_TEST(gap(median["objective"], 10268.341093179) < 1e-4);
  BOOST_TEST(median["quantile"] == 0.5);
  BOOST_TEST(gap(train("d.csv --loss quantile --quantile 0.9 --k 2")["objective"], 4479.692529199) < 1e-4);
  BOOST_TEST(gap(evaluate("d.csv")["quantile_loss"], 4479.692529199 / 442) < 1e-6);
  const std::string others = " --ignore treatment,cell_type,months_from_diagnosis,prior_therapy,died";
  BOOST_TEST(gap(train("v.csv --loss quantile --quantile 0.25 --k 2" + others)["objective"], 3358.882236842) <
             1e-4);

  check_says(try_train("d.csv --quantile 0.9"), 2, {"--loss quantile"});
  check_says(try_train("d.csv --loss quantile --quantile 1"), 2, {"--quantile", "below 1"});
}

/// The right values are those of NumPy's least squares on every pair of columns.
BOOST_FIXTURE_TEST_CASE(several_targets_share_their_features, Patients) {
  const json fit = train("d.csv --target progression,bmi --k 2");
  BOOST_TEST(gap(fit["rss"], 1639616.41092488) < 1e-5);
  BOOST_TEST(fit["targets"] == json({"progression", "bmi"}));
  write("new.csv", "bp,s5\n0,0\n0,1\n");
  check_near(predict("new.csv"),
             {-302.280699127, 5.015418114, -302.280699127 + 68.477250807, 5.015418114 + 2.907686717});
  const json scores = evaluate("d.csv");
  check_near({scores["by_target"]["progression"]["rmse"], scores["by_target"]["bmi"]["rmse"], scores["rmse"]},
             {60.78695865, 3.80592291, (60.78695865 + 3.80592291) / 2}, 1e-7);
  BOOST_TEST(run("foursplit report m.fsm d.csv --output r.html").status == 0);
  BOOST_TEST(contains(read_file(*this / "r.html"), "Residuals: bmi"));

  run(R"(cut -d, -f1,2,4-10 d.csv > x.csv; cut -d, -f3,11 d.csv > y.csv
      awk -F, -v OFS=, '1; END { $3 = ""; print }' d.csv > hole.csv)");
  BOOST_TEST(gap(train("x.csv --targets y.csv --target progression,bmi --k 2")["rss"], 1639616.41092488) <
             1e-5);
  for (const char* data : {"x.csv --targets y.csv", "x.csv --targets y.csv --target bmi,progression",
                           "d.csv --target bmi,progression"})
    BOOST_TEST(gap(evaluate(data)["rmse"], scores["rmse"]) < 1e-9, data);
  BOOST_TEST(gap(train("hole.csv --target progression,bmi --k 2")["rss"], 1639616.41092488) < 1e-5);
  BOOST_TEST(evaluate("hole.csv")["samples"] == 442);

  check_says(run("foursplit evaluate m.fsm d.csv --target bmi"), 1, {"2 targets"});
  check_says(run("foursplit evaluate m.fsm x.csv"), 1, {"'bmi'", "--target"});
  check_says(try_train("d.csv --target progression,bmi --loss huber"), 2, {"--loss squared"});
  check_says(try_train("d.csv --target bmi,BMI"), 1, {"twice"});
  check_says(try_train("d.csv --target bmi,weight"), 1, {"'weight'"});
}

BOOST_FIXTURE_TEST_CASE(a_column_with_the_whole_name_wins, Desk) {
  write("a.csv", "a,b,\"a,b\",x\n1,2,3,1\n2,1,5,2\n4,4,9,4\n");
  BOOST_TEST(!train("a.csv --target a,b --k 1").contains("targets"));
  BOOST_TEST(train("a.csv --target '\"a,b\",b' --k 1")["targets"] == json::array({"a,b", "b"}));
}

BOOST_AUTO_TEST_CASE(a_matrix_in_memory_takes_several_targets) {
  const arma::mat features = {{1, 5}, {2, 3}, {4, 4}, {3, 9}};
  SparseRegression model({.k = 1});
  model.fit(make_samples(features, {3, 5, 9, 7}, {.more_targets = {{-1, -2, -4, -3}}}));
  check_near({model.coefficients(0)[0], model.intercept(0), model.coefficients(1)[0]}, {2, 1, -1});
  check_near(model.predictions(make_samples(arma::mat{{10, 0}})).values, {21, -10});
  BOOST_TEST(contains(error_of([&] { model.predict(features); }), "predictions()"));
}

BOOST_AUTO_TEST_SUITE_END()
