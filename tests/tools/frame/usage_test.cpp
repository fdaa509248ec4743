#include "commands/registry.hpp"
#include "frame/arguments.hpp"
#include "frame/help.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(usage)

using namespace foursplit;
using test::contains;

BOOST_AUTO_TEST_CASE(every_command_has_help_whose_example_parses) {
  const test::Scratch scratch;
  for (const cli::CommandInfo& info : cli::all_commands()) {
    const auto help = scratch.run("foursplit " + info.name + " --help");
    BOOST_TEST(help.status == 0);
    BOOST_TEST(help.err.empty());
    BOOST_TEST(contains(help.out, info.example));
    BOOST_TEST(contains(scratch.run("foursplit --help").out, info.name));
    std::istringstream rest(info.example.substr(("foursplit " + info.name).size()));
    const std::vector<std::string> words{std::istream_iterator<std::string>(rest), {}};
    const auto command = info.make();
    BOOST_TEST(test::error_of([&] { cli::parse_arguments(info, command->options(), words, {}); }) == "");
  }
}

BOOST_AUTO_TEST_CASE(wrong_usage_says_what_to_change) {
  const test::Scratch scratch;
  const std::string train = "foursplit train regression absent.csv --model m.fsm ";
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {"foursplit", "no command"},
      {"foursplit trian", "did you mean 'train'?"},
      {"foursplit train regresion x", "did you mean 'regression'?"},
      {"foursplit train regression x", "--model is required"},
      {"foursplit predict m.fsm", "DATA is missing"},
      {"foursplit predict m.fsm a b", "unexpected argument 'b'"},
      {"foursplit predict m.fsm a --output --verbose", "--output"},
      {train + "--rigde 1", "did you mean '--ridge'?"},
      {train + "--rid 1", "unknown option"},
      {train + "-k 3", "two dashes"},
      {train + "--k -1", "--k must be at least 1"},
      {train + "--k", "--k"},
      {train + "--loss logistik", "did you mean 'logistic'?"},
      {train + "--huber-delta 1", "needs --loss huber"},
      {"foursplit train completion absent.csv --model m.fsm --tau 2", "below 2"},
      {train + "--header --no-header", "contradict"},
  };
  for (const auto& [line, message] : mistakes) {
    const auto outcome = scratch.run(line);
    BOOST_TEST(outcome.status == 2, line << ": " << outcome.err);
    BOOST_TEST(outcome.out.empty(), line << ": " << outcome.err);
    BOOST_TEST(contains(outcome.err, message), line << ": " << outcome.err);
  }
}

BOOST_AUTO_TEST_CASE(inspect_tells_people_each_thing_once) {
  const test::Scratch scratch;
  scratch.write("rows.csv", "a,b,y\n1,0,1\n2,1,5\n3,0,3\n5,2,12\n");
  scratch.run("foursplit train regression rows.csv --k 1 --ridge 2 --model m.fsm");
  BOOST_TEST(scratch.run("foursplit inspect m.fsm | grep -cE '^ *(k|ridge|l1|loss) '").out == "4\n");
  BOOST_TEST(scratch.run("foursplit inspect m.fsm --json | grep -c '\"ridge\"'").out == "2\n");
}

BOOST_AUTO_TEST_SUITE_END()
