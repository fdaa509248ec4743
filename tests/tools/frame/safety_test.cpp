#include "support/json.hpp"

BOOST_AUTO_TEST_SUITE(safety)

using namespace foursplit::test;

/// A folder with data and an old model, which must survive.
struct Folder : Scratch {
  std::string old_model;

  Folder() {
    run_json(*this, "foursplit generate regression --samples 60 --features 40 --output data.csv --json");
    run_json(*this, "foursplit train regression data.csv --k 2 --model m.fsm --json");
    old_model = read_file(*this / "m.fsm");
  }
  bool kept_model() const { return read_file(*this / "m.fsm") == old_model; }
};

/// Proven steps that would take hours to meet this tolerance.
std::string endless(const std::string& model) {
  return "foursplit train regression data.csv --k 2 --lambda 1 --steps proven --tau 1e-7 --tolerance 1e-300 "
         "--max-iterations 1e12 --json --model " +
         model;
}

BOOST_FIXTURE_TEST_CASE(outputs_that_would_destroy_something_are_refused, Folder) {
  const std::string data = read_file(*this / "data.csv");
  run("ln data.csv hard.csv; ln -s data.csv soft.csv");
  for (const std::string line :
       {"train regression data.csv --model hard.csv", "train regression - --model soft.csv < data.csv",
        "train regression data.csv --model m.fsm --path ./m.fsm",
        "train regression data.csv --model new --trace ./new", "train regression data.csv --model no/m.fsm",
        "predict m.fsm data.csv --output m.fsm"}) {
    const Outcome outcome = run("foursplit " + line);
    BOOST_TEST((outcome.status == 1 && !outcome.err.empty()), line);
  }
  BOOST_TEST((kept_model() && read_file(*this / "data.csv") == data));
}

BOOST_FIXTURE_TEST_CASE(a_failed_write_is_an_error_and_keeps_the_old_model, Folder) {
  const Outcome limited = run("ulimit -f 1; foursplit train regression data.csv --k 3 --model m.fsm --quiet");
  BOOST_TEST((limited.status == 1 && contains(limited.err, "m.fsm: cannot write")));
  BOOST_TEST(kept_model());
  BOOST_TEST(run("foursplit predict m.fsm data.csv > /dev/full").status == 1);
}

BOOST_FIXTURE_TEST_CASE(standard_output_holds_one_thing, Folder) {
  write("p.json", R"({"shape": [2], "sets": [{"type": "fixed", "values": [1, 2]}]})");
  BOOST_TEST(run("foursplit train feasibility p.json --model f.fsm --output -").out == "1,2\n");
  const std::string train = "foursplit train regression data.csv --k 2 --model m.fsm ";
  run(train + "--trace trace.csv");
  BOOST_TEST(run(train + "--trace -").out == read_file(*this / "trace.csv"));
  const std::string generate = "foursplit generate regression --output a.svm --test-output ";
  run(generate + "b.svm");
  BOOST_TEST(run(generate + "-").out == read_file(*this / "b.svm"));
  for (const std::string& line :
       {train + "--trace - --json", train + "--trace - --path -", generate + "- --json",
        std::string("foursplit generate completion --output - --test-output -")}) {
    const Outcome outcome = run(line);
    BOOST_TEST((outcome.status == 2 && outcome.out.empty()), line);
  }
}

BOOST_FIXTURE_TEST_CASE(a_signal_saves_beside_the_old_model, Folder) {
  for (const std::string signal : {"INT", "TERM"}) {
    // The first line of the trace shows that the fit, and with it the handler, has started.
    const nlohmann::json result = run_json(*this,
                                           "rm -f pipe; mkfifo pipe; " + endless("m.fsm") +
                                               " --trace pipe & pid=$!; { read -r line; kill -" + signal +
                                               " $pid; cat > /dev/null; } < pipe; wait $pid",
                                           3);
    BOOST_TEST((result["status"] == "interrupted" && result["model_file"] == "m.fsm.partial"));
    BOOST_TEST(run("foursplit predict m.fsm.partial data.csv").status == 0);
    BOOST_TEST(kept_model());
  }
}

BOOST_FIXTURE_TEST_CASE(limits_stop_early_with_a_model, Folder) {
  BOOST_TEST(run_json(*this, endless("timed.fsm") + " --time-limit 0.05", 3)["status"] == "time_limit");
  const nlohmann::json counted = run_json(*this, endless("counted.fsm") + " --max-iterations 7", 3);
  BOOST_TEST((counted["status"] == "max_iterations" && counted["iterations"] == 7));
  BOOST_TEST(run("foursplit inspect timed.fsm && foursplit inspect counted.fsm").status == 0);
}

BOOST_FIXTURE_TEST_CASE(progress_shows_on_a_terminal_alone, Folder) {
  const std::string line = endless("timed.fsm") + " --time-limit 0.5";
  BOOST_TEST(contains(run("script -qec '" + line + "' /dev/null").out, "\r\x1b[K"));
  BOOST_TEST(!contains(run(line).err, "\r"));
}

BOOST_AUTO_TEST_CASE(names_stay_text) {
  const Scratch scratch;
  scratch.write("odd.csv", "\"=cmd(1,2)\",\x1b[2J,y\n1,0,1\n2,1,5\n3,0,3\n5,2,11\n");
  run_json(scratch, "foursplit train regression odd.csv --k 2 --path path.csv --model m.fsm --json");
  BOOST_TEST(!contains(
      scratch.run("foursplit inspect m.fsm; foursplit inspect m.fsm --json; cat path.csv").out, "\x1b"));
  BOOST_TEST(contains(read_file(scratch / "path.csv"), "\"'=cmd(1,2)\""));
}

BOOST_AUTO_TEST_SUITE_END()
