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
    BOOST_TEST_INFO_SCOPE(line);
    BOOST_TEST(outcome.status == 1);
    BOOST_TEST(!outcome.err.empty());
  }
  BOOST_TEST(kept_model());
  BOOST_TEST(read_file(*this / "data.csv") == data);
}

BOOST_FIXTURE_TEST_CASE(a_failed_write_is_an_error_and_keeps_the_old_model, Folder) {
  const Outcome limited = run("ulimit -f 1; foursplit train regression data.csv --k 3 --model m.fsm --quiet");
  BOOST_TEST(limited.status == 1);
  BOOST_TEST(contains(limited.err, "m.fsm: cannot write"));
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
    BOOST_TEST_INFO_SCOPE(line);
    BOOST_TEST(outcome.status == 2);
    BOOST_TEST(outcome.out == "");
  }
}

/// Runs `signals` on the process $pid. The first line of its trace shows that the fit, and with it the
/// handler, has started. A shell starts a background job with SIGINT ignored.
std::string signalled(const std::string& fit, const std::string& signals) {
  return "rm -f pipe; mkfifo pipe; " + fit + " --trace pipe & pid=$!; { read -r line; " + signals +
         "; cat > /dev/null; } < pipe; wait $pid";
}

BOOST_FIXTURE_TEST_CASE(a_signal_saves_beside_the_old_model, Folder) {
  for (const std::string signals :
       {"kill -INT $pid", "kill -TERM $pid", "kill -TERM $pid; sleep 0.2; kill -TERM $pid"}) {
    BOOST_TEST_INFO_SCOPE(signals);
    const nlohmann::json result =
        run_json(*this, signalled("env --default-signal=INT " + endless("m.fsm"), signals), 3);
    BOOST_TEST(result["status"] == "interrupted");
    BOOST_TEST(result["model_file"] == "m.fsm.partial");
    BOOST_TEST(run("foursplit predict m.fsm.partial data.csv").status == 0);
    BOOST_TEST(kept_model());
  }
}

BOOST_FIXTURE_TEST_CASE(an_ignored_signal_stays_ignored, Folder) {
  const std::string fit = "env --ignore-signal=INT " + endless("m.fsm") + " --max-iterations 50000";
  BOOST_TEST(run_json(*this, signalled(fit, "kill -INT $pid"), 3)["status"] == "max_iterations");
}

BOOST_FIXTURE_TEST_CASE(a_failed_trace_or_path_keeps_the_new_model, Folder) {
  for (const std::string output : {"--trace /dev/full", "--path /dev/full"}) {
    BOOST_TEST_INFO_SCOPE(output);
    const Outcome outcome =
        run("rm -f new.fsm; foursplit train regression data.csv --k 3 --model new.fsm " + output);
    BOOST_TEST(outcome.status == 1);
    BOOST_TEST(contains(outcome.err, "/dev/full: cannot write"));
    BOOST_TEST(run("foursplit inspect new.fsm").status == 0);
  }
  run(endless("long.fsm") + " --max-iterations 50000 --trace /dev/stdout | head -n 1");
  BOOST_TEST(run_json(*this, "foursplit inspect long.fsm --json")["iterations"] == 50000);
}

BOOST_FIXTURE_TEST_CASE(other_names_of_standard_output_are_not_overwritten, Folder) {
  const std::string train = "foursplit train regression data.csv --k 2 --model m.fsm --path ";
  run(train + "path.csv; " + train + "/dev/stdout > named.csv; " + train + "/dev/fd/1 --json > both.txt");
  BOOST_TEST(read_file(*this / "named.csv") == read_file(*this / "path.csv"));
  BOOST_TEST(read_file(*this / "both.txt").starts_with(read_file(*this / "path.csv") + "{"));
}

BOOST_AUTO_TEST_CASE(a_closed_standard_error_takes_its_warnings_with_it) {
  const Scratch scratch;
  scratch.write("train.csv", "kind,y\na,1\nb,2\na,1\nb,2\n");
  scratch.write("new.csv", "kind\nunseen\n");
  scratch.run("foursplit train regression train.csv --k 1 --model m.fsm");
  const Scratch::Outcome open = scratch.run("foursplit predict m.fsm new.csv");
  BOOST_TEST(contains(open.err, "warning"));
  scratch.run("foursplit predict m.fsm new.csv --output out.txt 2>&-");
  BOOST_TEST(read_file(scratch / "out.txt") == open.out);
}

// These sanitizers themselves need terabytes of address space.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
BOOST_FIXTURE_TEST_CASE(a_limit_on_address_space_ends_in_a_result_or_a_message, Folder) {
  BOOST_TEST(run("ulimit -v 150000; timeout -s KILL 60 foursplit --version").status == 0);
  const std::string train =
      "; timeout -s KILL 60 foursplit train regression data.csv --model new.fsm --threads 4";
  const Outcome tight = run("ulimit -v 150000" + train);
  BOOST_TEST(tight.status == 1);
  BOOST_TEST(contains(tight.err, "out of memory"));
  BOOST_TEST(run("ulimit -v 400000" + train).status == 0);
}
#endif

BOOST_FIXTURE_TEST_CASE(more_threads_than_cores_get_a_warning, Folder) {
  const std::string train = "foursplit train regression data.csv --k 2 --model m.fsm --threads ";
  BOOST_TEST(contains(run(train + "1024").err, "allowed cores"));
  BOOST_TEST(!contains(run(train + "1").err, "allowed cores"));
}

BOOST_FIXTURE_TEST_CASE(limits_stop_early_with_a_model, Folder) {
  BOOST_TEST(run_json(*this, endless("timed.fsm") + " --time-limit 0.05", 3)["status"] == "time_limit");
  const nlohmann::json counted = run_json(*this, endless("counted.fsm") + " --max-iterations 7", 3);
  BOOST_TEST(counted["status"] == "max_iterations");
  BOOST_TEST(counted["iterations"] == 7);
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
