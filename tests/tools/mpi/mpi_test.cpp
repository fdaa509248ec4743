#include <unistd.h>

#include <cmath>

#include "support/json.hpp"

BOOST_AUTO_TEST_SUITE(mpi)

using namespace foursplit::test;
using nlohmann::json;

boost::test_tools::assertion_result has_mpi(boost::unit_test::test_unit_id /*test*/) {
  boost::test_tools::assertion_result built(
      Scratch().run("command -v foursplit-mpi && command -v mpirun").status == 0);
  built.message() << "foursplit-mpi was not built, or mpirun is missing";
  return built;
}

/// Shared memory and loopback only. The timeout turns a hang into a failure.
std::string mpirun(int ranks) {
  return "timeout 120 mpirun --oversubscribe --mca btl self,vader --mca pml ob1 --mca oob_tcp_if_include lo "
         "--mca mpi_yield_when_idle 1 " +
         std::string(geteuid() == 0 ? "--allow-run-as-root " : "") + "-n " + std::to_string(ranks) + " ";
}

/// Cuts a file into part-1 to part-4: uneven, and the second empty.
void shard(const Scratch& scratch, const std::string& file) {
  BOOST_REQUIRE(scratch
                    .run("head -n 37 " + file + " > part-1; : > part-2; sed -n 38,250p " + file +
                         " > part-3; tail -n +251 " + file + " > part-4")
                    .status == 0);
}

void check_same_model(const Scratch& scratch, const std::string& whole, const std::string& shards, int ranks,
                      const std::string& options) {
  BOOST_TEST_INFO_SCOPE(ranks << " ranks on " << shards << " with " << options);
  run_json(scratch, "foursplit train regression " + whole + " --json --model one.fsm " + options);
  run_json(scratch, mpirun(ranks) + "foursplit-mpi train regression " + shards +
                        " --json --threads 1 --model many.fsm " + options);
  const json one = run_json(scratch, "foursplit inspect one.fsm --json");
  const json many = run_json(scratch, "foursplit inspect many.fsm --json");
  for (const char* key : {"samples", "checksum", "k", "nonzeros", "reference_levels"})
    BOOST_TEST(one[key] == many[key]);
  BOOST_REQUIRE(!one["coefficients"].empty());
  for (const char* key : {"coefficients", "importance", "null_error", "nested_error", "nested_auc"}) {
    if (!one.contains(key)) continue;
    const json found = json::array({many.at(key)}).flatten();
    const json expected = json::array({one[key]}).flatten();
    for (const auto& entry : expected.items()) {
      BOOST_TEST(std::abs(found.value(entry.key(), 1e9) - entry.value().get<double>()) < 1e-8,
                 key << entry.key());
    }
  }
}

BOOST_AUTO_TEST_CASE(ranks_give_the_one_machine_fit, *boost::unit_test::precondition(has_mpi)) {
  const Scratch scratch;
  run_json(scratch,
           "foursplit generate regression --samples 900 --features 300 --entries-per-row 30 --response "
           "labels --output all.svm --json");
  shard(scratch, "all.svm");
  check_same_model(scratch, "all.svm", "part-*", 1, "--k 5");
  check_same_model(scratch, "all.svm", "part-*", 2, "--k 5 --loss logistic --stability 3");
  check_same_model(scratch, "all.svm", "part-*", 5, "--k 4 --loss huber --always 7 --bounds=-1:0.3");
  check_same_model(scratch, "all.svm", "all.svm", 3, "--max-k 12 --path path.csv --trace trace.csv");
  const std::string digits = source_file("datasets/samples/digits.csv");
  check_same_model(scratch, digits, digits, 2, "--k 3 --loss logistic");
}

BOOST_AUTO_TEST_CASE(ranks_validate_as_one_machine_does, *boost::unit_test::precondition(has_mpi)) {
  const Scratch scratch;
  run_json(scratch,
           "foursplit generate regression --samples 300 --features 6 --k 3 --output rows.csv --json");
  // A text column with holes, a row without a target, and rare positives.
  scratch.run(R"(awk -F, -v OFS=, 'NR == 1 { print "g", $0; next }
    { $NF = NR == 200 ? "" : $NF + NR % 3 + 2 * sin(NR) > 3; print NR % 11 ? "kind" NR % 3 : "", $0 }' rows.csv > a.csv)");
  const std::string options =
      "--k 4 --loss logistic --weights balanced --reference commonest --decreasing x1";
  check_same_model(scratch, "a.csv --held-out one.txt", "a.csv --held-out many.txt", 3,
                   options + " --nested");
  BOOST_TEST(scratch
                 .run("paste one.txt many.txt | awk '{ printf \"%d\\n\", $1 == $2 || ($1 - $2)^2 < 1e-14 }' "
                      "| uniq -c")
                 .out == "    300 1\n");
  BOOST_TEST(contains(scratch.run("foursplit evaluate many.fsm a.csv").err, "training rows"));
}

BOOST_AUTO_TEST_CASE(ranks_take_each_loss_or_say_why_not, *boost::unit_test::precondition(has_mpi)) {
  const Scratch scratch;
  const std::string data = source_file("datasets/samples/veteran.csv");
  check_same_model(scratch, data, data, 2, "--k 2 --loss gamma");
  check_same_model(scratch, data, data, 3, "--k 2 --target days,karnofsky");
  for (const char* options : {"--loss cox --event died", "--certify"}) {
    const auto outcome =
        scratch.run(mpirun(2) + "foursplit-mpi train regression " + data + " --k 2 --model m.fsm " + options);
    BOOST_TEST(outcome.status == 2);
    BOOST_TEST(contains(outcome.err, "one process"), outcome.err);
  }
}

BOOST_AUTO_TEST_CASE(ranks_find_the_same_formula, *boost::unit_test::precondition(has_mpi)) {
  const Scratch scratch;
  // The first rank alone has holes, and one rank has no rows.
  scratch.run(R"(awk 'BEGIN { for (i = 1; i <= 400; i++) {
    a = sin(i); b = sin(i * i); c = cos(3 * i); hole = i < 30 && i % 2
    print a "," b "," (hole ? "NA" : c) "," (a > 0.3) * 4 * (a - 0.3) + (hole ? 3 : 2 * b * c) + sin(i * i * i) / 9 } }' > a.csv)");
  shard(scratch, "a.csv");
  check_same_model(scratch, "a.csv", "part-*", 4, "--terms interactions --k 3");
  BOOST_TEST(contains(scratch.run("foursplit inspect many.fsm").out, "3 is missing"));
}

BOOST_AUTO_TEST_CASE(real_data_with_equal_columns,
                     *boost::unit_test::precondition(has_mpi) * needs_real_data()) {
  const Scratch scratch;
  for (const char* name : {"libsvm/a9a", "libsvm/news20"}) {
    shard(scratch, real_data(name));
    check_same_model(scratch, real_data(name), "part-*", 3, "--k 12");
    check_same_model(scratch, real_data(name), real_data(name), 2, "--k 12 --loss logistic");
  }
}

BOOST_AUTO_TEST_CASE(a_bad_line_stops_all_ranks_with_one_message, *boost::unit_test::precondition(has_mpi)) {
  const Scratch scratch;
  run_json(scratch, "foursplit generate regression --samples 400 --features 20 --output all.svm --json");
  shard(scratch, "all.svm");
  scratch.run("sed -i '9s/ 3:/ three:/' part-4");
  const auto outcome = scratch.run(mpirun(3) + "foursplit-mpi train regression part-* --k 2 --model m.fsm");
  BOOST_TEST(outcome.status == 1);
  BOOST_TEST(contains(outcome.err, "part-4, line 9"), outcome.err);
  BOOST_TEST(outcome.err.find("part-4") == outcome.err.rfind("part-4"));
  BOOST_TEST(!std::filesystem::exists(scratch / "m.fsm"));
}

BOOST_AUTO_TEST_CASE(a_killed_rank_leaves_the_old_model, *boost::unit_test::precondition(has_mpi)) {
  const Scratch scratch;
  run_json(scratch, "foursplit generate regression --output all.svm --json");
  run_json(scratch, "foursplit train regression all.svm --k 2 --model m.fsm --json");
  const std::string old_model = read_file(scratch / "m.fsm");
  scratch.write("rank.sh", "echo $$ > pid-$OMPI_COMM_WORLD_RANK\nexec foursplit-mpi \"$@\"\n");
  // The fit would take hours; the trace's first line shows that it has begun.
  const auto outcome = scratch.run(
      "mkfifo pipe; " + mpirun(2) +
      "sh rank.sh train regression all.svm --k 2 --lambda 1 --steps proven --tau 1e-7 --tolerance 1e-300 "
      "--max-iterations 1e12 --model m.fsm --trace pipe & job=$!; "
      "timeout 120 sh -c '{ read -r line; kill -KILL $(cat pid-1); cat > /dev/null; } < pipe'; wait $job");
  BOOST_TEST(outcome.status == 128 + 9, outcome.err);
  BOOST_CHECK(read_file(scratch / "m.fsm") == old_model);
}

BOOST_AUTO_TEST_CASE(the_plain_program_links_no_mpi) {
  const auto libraries = Scratch().run("ldd \"$(command -v foursplit)\"");
  BOOST_TEST((contains(libraries.out, "libc.so") && !contains(libraries.out, "libmpi")));
}

BOOST_AUTO_TEST_SUITE_END()
