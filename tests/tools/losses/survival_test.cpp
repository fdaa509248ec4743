#include "report/survival.hpp"
#include "foursplit/foursplit.hpp"
#include "tools/scorecard/data.hpp"

// The right values are those of coxph and concordance in R's survival package 3.8.
BOOST_AUTO_TEST_SUITE(survival)

using namespace foursplit;
using namespace foursplit::test;

struct Veterans : Desk {
  Veterans() { write("v.csv", read_file(source_file("datasets/samples/veteran.csv"))); }
  const std::string cox = " --loss cox --event died --k 2 --ridge 0";
  const double objective = 475.76321775;
  const double concordance = 0.73415492958;
};

BOOST_FIXTURE_TEST_CASE(tied_times_match_coxph, Veterans) {
  BOOST_TEST(gap(train("v.csv" + cox)["objective"], objective) < 1e-7);
  const json model = inspect();
  const json& values = model["coefficients"];
  BOOST_TEST(values.size() == 4U);
  check_near({values["cell_type=large"], values["cell_type=smallcell"], values["cell_type=squamous"],
              values["karnofsky"]},
             {-0.83208836510, -0.44239886441, -1.15773326679, -0.03105663173}, 1e-7);
  BOOST_TEST(gap(model["hazard_ratios"]["karnofsky"], std::exp(-0.03105663173)) < 1e-8);
  BOOST_TEST(gap(evaluate("v.csv")["concordance"], concordance) < 1e-10);
  write("new.csv", "cell_type,karnofsky\nadeno,0\nlarge,50\n");
  check_near(predict("new.csv"), {0, -0.83208836510 - 50 * 0.03105663173}, 1e-6);
}

BOOST_FIXTURE_TEST_CASE(weights_and_offsets_match_coxph, Veterans) {
  table("w.txt", "weight", 137, [](int row) { return std::to_string(1 + row % 3 / 2.0); });
  const json fit = train(
      "v.csv --weights w.txt --offset prior_therapy --ignore treatment,cell_type,months_from_diagnosis" +
      cox);
  BOOST_TEST(gap(fit["objective"], 828.34413549) < 1e-7);
  const json values = inspect()["coefficients"];
  check_near({values["karnofsky"], values["age"]}, {-0.04024602982696, -0.00055516104644});
  BOOST_TEST(gap(evaluate("v.csv --weights w.txt")["concordance"], 0.6798570689) < 1e-9);
}

BOOST_FIXTURE_TEST_CASE(times_and_events_may_come_in_any_form, Veterans) {
  run(R"(cut -d, -f1-6 v.csv > x.csv; cut -d, -f7 v.csv > e.txt; cut -d, -f8 v.csv > t.txt; tail -n +2 v.csv > bare.csv
      cut -d, -f1-6 bare.csv > inputs.csv
      awk -F, -v OFS=, 'NR > 1 { $7 = $7 ? "TRUE" : "no" } 1; END { $7 = "NA"; print }' v.csv > words.csv
      awk '{ print (NR == 1 ? "who" : "p" NR) "," $0 }' v.csv > named.csv; cut -d, -f1-7 named.csv > genes.csv
      (echo who,died,days; tail -n +2 named.csv | cut -d, -f1,8,9 | tac) > sheet.csv)");
  for (const auto& [training, testing] : std::vector<std::pair<std::string, std::string>>{
           {"words.csv --event died", "words.csv"},
           {"x.csv --targets t.txt --event e.txt", "x.csv --targets t.txt --event e.txt"},
           {"genes.csv --targets sheet.csv --id who --target days --event died",
            "genes.csv --targets sheet.csv"},
           {"bare.csv --event 7", "bare.csv"}}) {
    BOOST_TEST_INFO_SCOPE(training);
    BOOST_TEST(gap(train(training + " --loss cox --k 2 --ridge 0")["objective"], objective) < 1e-7);
    BOOST_TEST(gap(evaluate(testing)["concordance"], concordance) < 1e-10);
  }
  check_near(predict("inputs.csv"), predict("bare.csv"));
}

BOOST_FIXTURE_TEST_CASE(mistakes_are_named, Veterans) {
  write("codes.csv", "x,died,days\n1,1,5\n2,2,7\n");
  check_says(try_train("codes.csv" + cox), 1, {"codes.csv", "line 3", "'died'", "'2'"});
  write("early.csv", "x,died,days\n1,1,5\n2,0,-7\n");
  check_says(try_train("early.csv" + cox), 1, {"line 3", "negative"});
  write("alive.csv", "x,died,days\n1,0,5\n2,0,7\n");
  check_says(try_train("alive.csv" + cox), 1, {"alive.csv", "no event"});
  check_says(try_train("v.csv --loss cox"), 2, {"--event"});
  check_says(try_train("v.csv --event died"), 2, {"--loss cox"});
  check_says(try_train("v.csv --target died" + cox), 1, {"--target", "--event"});
  check_says(try_train("v.csv --no-intercept" + cox), 2, {"--no-intercept"});
  train("v.csv" + cox);
  write("times.csv", "cell_type,karnofsky,days\nadeno,50,3\n");
  check_says(run("foursplit evaluate m.fsm times.csv"), 1, {"'died'", "--event"});
}

BOOST_FIXTURE_TEST_CASE(the_choice_of_size_is_validated_and_reported, Veterans) {
  const json fit = train("v.csv --loss cox --event died --nested --held-out h.txt --increasing karnofsky");
  BOOST_TEST(!inspect()["coefficients"].contains("karnofsky"));
  BOOST_TEST(fit["cv_error"].get<double>() < fit["null_error"].get<double>());
  BOOST_TEST(numbers_in(read_file(*this / "h.txt")).size() == 137U);
  train("v.csv --loss cox --event died");
  BOOST_TEST(inspect()["importance"]["karnofsky"].get<double>() > 0.4);
  BOOST_TEST(run("foursplit report m.fsm v.csv --output r.html").status == 0);
  for (const char* part : {"Survival by risk group", "high risk", "hazard ratio", "concordance"})
    BOOST_TEST(contains(read_file(*this / "r.html"), part), part);
}

BOOST_AUTO_TEST_CASE(curves_match_a_calculation_by_hand) {
  std::vector<cli::SurvivalRow> rows;
  for (const double risk : {3, 1, 2}) {
    for (const auto& [time, is_event] : {std::pair(1, true), {2, false}, {2, true}, {4, true}, {5, false}})
      rows.push_back({risk, time * 6 / risk, 1, is_event});
  }
  const plot::Chart chart = cli::survival_chart(rows, "days");
  BOOST_TEST_REQUIRE(chart.series.size() == 3U);
  BOOST_TEST(chart.series[2].name == "high risk");
  check_near(chart.series[2].x, {0, 2, 2, 4, 4, 8, 8, 10, 10});
  check_near(chart.series[2].y, {1, 1, 0.8, 0.8, 0.6, 0.6, 0.3, 0.3, 0.3});
}

/// With times 1, 2, 3 and x = 1, 0, 1 the partial likelihood is u/((2u + 1)(u + 1)), for u = e^coefficient.
BOOST_AUTO_TEST_CASE(a_matrix_in_memory_takes_events) {
  const Samples samples = make_samples(arma::mat(arma::vec{1, 0, 1}), {1, 2, 3}, {.events = {1, 1, 0}});
  SparseRegression model({.k = 1, .ridge = 0, .loss = Loss::cox});
  model.fit(samples);
  check_near({model.coefficients()[0], model.intercept()}, {-std::log(2) / 2, 0});
  BOOST_TEST(model.evaluate(samples).scores.at("concordance").number() == 0.5);
}

BOOST_AUTO_TEST_SUITE_END()
