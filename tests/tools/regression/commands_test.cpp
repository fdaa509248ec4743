#include <algorithm>
#include <cmath>
#include <sstream>

#include "support/json.hpp"

BOOST_AUTO_TEST_SUITE(regression_commands)

using namespace foursplit::test;
using nlohmann::json;

bool near(const json& value, double expected, double tolerance = 1e-9) {
  return std::abs(value.get<double>() - expected) <= tolerance;
}

std::int64_t count_lines(const std::string& text) { return std::ranges::count(text, '\n'); }

BOOST_AUTO_TEST_CASE(every_format_recovers_the_planted_model) {
  const Scratch scratch;
  for (const std::string file : {"a.csv", "a.svm", "a.npy", "a.mtx"}) {
    const json truth = run_json(
        scratch,
        "foursplit generate regression --k 3 --mixed --snr 1e9 --correlation 0.5 --json --output " + file);
    const std::string targets =
        file.ends_with("npy") || file.ends_with("mtx") ? " --targets a-targets.npy" : "";
    const json fit = run_json(
        scratch, "foursplit train regression --k 3 --model m.fsm --trace t.csv --json " + file + targets);
    for (const char* key :
         {"model", "model_file", "status", "objective", "residual", "iterations", "read_seconds",
          "fit_seconds", "target", "samples", "features", "k", "ridge", "l1", "nonzeros", "rss"}) {
      BOOST_TEST(fit.contains(key), key);
    }
    BOOST_TEST(count_lines(read_file(scratch / "t.csv")) == fit["iterations"].get<int>() + 1);
    const json found = run_json(scratch, "foursplit inspect m.fsm --json")["coefficients"];
    for (const auto& planted : truth["coefficients"].items())
      BOOST_TEST(near(found.at(planted.key()), planted.value(), 1e-4));
    const json errors = run_json(scratch, "foursplit evaluate m.fsm --json " + file + targets);
    BOOST_TEST(near(errors["rmse"], std::sqrt(fit["rss"].get<double>() / 200)));
  }
}

BOOST_AUTO_TEST_CASE(generated_noise_has_the_asked_ratio) {
  const Scratch scratch;
  for (const std::string rows : {"--correlation 0.8", "--entries-per-row 5"}) {
    run_json(
        scratch,
        "foursplit generate regression --samples 20000 --features 10 --snr 3 --json --output a.svm " + rows);
    run_json(scratch, "foursplit train regression a.svm --k 5 --model m.fsm --json");
    BOOST_TEST(near(run_json(scratch, "foursplit evaluate m.fsm a.svm --json")["r2"], 0.75, 0.015));
  }
}

BOOST_AUTO_TEST_CASE(metrics_match_a_calculation_by_hand) {
  const Scratch scratch;
  scratch.write("line.csv", "x,y\n0,0\n1,2\n2,4\n");
  scratch.write("test.csv", "x,y,w\n0,1,1\n1,2,1\n2,1,2\n3,,1\n");
  run_json(scratch, "foursplit train regression line.csv --k 1 --model m.fsm --json");
  const json plain = run_json(scratch, "foursplit evaluate m.fsm test.csv --json");
  BOOST_TEST(plain["samples"] == 3);
  BOOST_TEST(near(plain["rmse"], std::sqrt(10.0 / 3)), plain);
  BOOST_TEST(near(plain["mae"], 4.0 / 3), plain);
  BOOST_TEST(near(plain["r2"], -14), plain);
  BOOST_TEST(near(run_json(scratch, "foursplit evaluate m.fsm test.csv --weights w --json")["mae"], 7.0 / 4));

  scratch.write("labels.csv", "x,y\n0,no\n0,no\n0,no\n0,yes\n1,yes\n1,yes\n1,yes\n1,no\n");
  run_json(scratch,
           "foursplit train regression labels.csv --loss logistic --k 1 --ridge 0 --model m.fsm --json");
  const json scores = run_json(scratch, "foursplit evaluate m.fsm labels.csv --json");
  BOOST_TEST(near(scores["accuracy"], 0.75), scores);
  BOOST_TEST(near(scores["auc"], 0.75), scores);
  BOOST_TEST(near(scores["log_loss"], -0.75 * std::log(0.75) - 0.25 * std::log(0.25), 1e-6));
  BOOST_TEST(scratch.run("printf 'x\\n1\\n0\\n' | foursplit predict m.fsm -").out == "yes\nno\n");
}

BOOST_AUTO_TEST_CASE(poisson_predicts_rate_times_exposure_with_ids) {
  const Scratch scratch;
  scratch.write("counts.csv", "site,x,log_time,y\nA,0,0,1\nB,0,0,3\nC,1,0,5\nD,1,0,7\n");
  scratch.write("new.csv", "site,x,log_time\n\"E,F\",1,0.6931471805599453\n");
  run_json(scratch,
           "foursplit train regression counts.csv --loss poisson --k 1 --ridge 0 --id site --offset log_time "
           "--model m.fsm --json");
  const std::string line = scratch.run("foursplit predict m.fsm new.csv --with-ids").out;
  BOOST_REQUIRE(line.starts_with("\"E,F\","));
  BOOST_TEST(near(std::stod(line.substr(6)), 12, 1e-5));
  BOOST_TEST(scratch.run("foursplit predict m.fsm new.csv --probabilities").status == 2);
  BOOST_TEST(scratch.run("foursplit predict m.fsm new.csv --keep-given").status == 2);
}

BOOST_AUTO_TEST_CASE(what_auto_chose_repeats_the_fit_by_hand) {
  const Scratch scratch;
  const std::string train = "foursplit train regression " +
                            source_file("datasets/samples/diabetes.csv").string() + " --json --model m.fsm";
  const json chosen = run_json(scratch, train + " --path path.csv --max-k 8");
  const json again = run_json(scratch, train + " --k " + chosen["k"].dump() + " --ridge " +
                                           chosen["ridge"].dump() + " --l1 " + chosen["l1"].dump());
  BOOST_TEST(near(again["objective"], chosen["objective"], 1e-6 * chosen["objective"].get<double>()));
  BOOST_TEST(chosen["cv_error"] > chosen["rss"].get<double>() / 442);
  std::istringstream path(read_file(scratch / "path.csv"));
  std::string line;
  std::getline(path, line);
  for (int k = 1; k <= 8; ++k) {
    std::getline(path, line);
    BOOST_TEST(std::stoi(line) == k);
  }
}

BOOST_AUTO_TEST_CASE(notes_name_the_target_and_the_better_loss) {
  const Scratch scratch;
  scratch.write("two.csv", "x,sick\n0,0\n1,1\n2,0\n4,1\n");
  const std::string train = "foursplit train regression two.csv --k 1 --model m.fsm";
  const std::string notes = scratch.run(train).err;
  BOOST_TEST(contains(notes, "sick"), notes);
  BOOST_TEST(contains(notes, "--loss logistic"), notes);
  BOOST_TEST(scratch.run(train + " --loss squared --target sick").err == "");
  BOOST_TEST(scratch.run(train + " --quiet").err == "");
}

BOOST_AUTO_TEST_CASE(hitters_gives_the_exhaustive_subset, *needs_real_data()) {
  const Scratch scratch;
  const std::string train = "foursplit train regression " + real_data("tables/hitters.csv").string() +
                            " --target Salary --model m.fsm --json";
  BOOST_TEST(run_json(scratch, train)["samples"] == 263);
  BOOST_TEST(near(run_json(scratch, train + " --k 7")["rss"], 25906547.50, 0.01));
}

BOOST_AUTO_TEST_SUITE_END()
