#include "tools/scorecard/data.hpp"

BOOST_AUTO_TEST_SUITE(certify)

using namespace foursplit::test;

BOOST_FIXTURE_TEST_CASE(a_proof_is_reported_and_saved, Desk) {
  write("d.csv", read_file(source_file("datasets/samples/diabetes.csv")));
  for (const std::string options :
       {"--k 5", "--k 3 --target progression,bmi --always sex --folds 3 --nested"}) {
    for (const json& facts : {train("d.csv --certify " + options), inspect()}) {
      BOOST_TEST(facts["certified"] == true);
      BOOST_TEST(facts["gap"] == 0);
      BOOST_TEST(facts["lower_bound"].get<double>() <= facts["objective"].get<double>());
      BOOST_TEST(facts["lower_bound"].get<double>() >= facts["objective"].get<double>() * (1 - 1e-8));
    }
  }
  BOOST_TEST(!train("d.csv --k 5").contains("certified"));
  check_says(try_train("d.csv --certify"), 2, {"--certify", "--k"});
  check_says(try_train("d.csv --certify --k 2 --loss huber"), 2, {"--loss squared"});
  check_says(try_train("d.csv --certify --k 2 --lambda 1"), 2, {"--lambda"});
}

/// No proof could finish here.
BOOST_FIXTURE_TEST_CASE(the_time_limit_leaves_a_gap, Desk) {
  run("foursplit generate regression --samples 200 --features 150 --k 100 --snr 0.1 --output a.csv");
  const Outcome outcome = try_train("a.csv --k 30 --certify --time-limit 1 --json");
  const json fit = json::parse(outcome.out);
  BOOST_TEST(fit["status"] == "time_limit");
  BOOST_TEST(fit["certified"] == false);
  BOOST_TEST(gap(fit["gap"], 1 - fit["lower_bound"].get<double>() / fit["objective"].get<double>()) < 1e-12);
  BOOST_TEST(fit["gap"].get<double>() > 0.01);
  BOOST_TEST(predict("a.csv").size() == 200U);
}

/// The right values are those of R's leaps.
BOOST_FIXTURE_TEST_CASE(hitters_is_certified_at_every_size, Desk, *needs_real_data()) {
  const std::vector<double> least = {36179679, 30646560, 29249297, 27970852, 27149899, 26194904, 25906548,
                                     25136930, 24814051, 24500402, 24387345, 24333232, 24289148, 24248660,
                                     24235177, 24219377, 24209447, 24201837, 24200700};
  for (std::size_t k = 1; k <= least.size(); ++k) {
    const json fit = train(
        fmt::format("'{}' --target Salary --k {} --certify", real_data("tables/hitters.csv").string(), k));
    BOOST_TEST(fit["certified"] == true);
    BOOST_TEST(gap(fit["rss"], least[k - 1]) < 1);
  }
}

BOOST_AUTO_TEST_SUITE_END()
