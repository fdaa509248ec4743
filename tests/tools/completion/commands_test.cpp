#include <nlohmann/json.hpp>

#include "harness.hpp"

BOOST_AUTO_TEST_SUITE(commands)

using namespace foursplit::test;

struct Generated : Harness {
  Generated() {
    ok("generate completion --rows 60 --columns 40 --entries 1200 --noise 0.1 --output train.csv "
       "--test-output test.csv");
  }
};

BOOST_FIXTURE_TEST_CASE(predict_and_evaluate_agree_and_beat_offsets, Generated) {
  const nlohmann::json trained = json("train completion train.csv --model m.fsm --trace trace.csv");
  BOOST_TEST(trained["observed"] == 1200);
  BOOST_TEST(trained["gap"].get<double>() <= 5e-3);
  BOOST_TEST(trained["iterations"] == cells(read_file(folder / "trace.csv")).size() - 1);
  const Cells truth = cells(read_file(folder / "test.csv"));
  const Cells predicted = cells(ok("predict m.fsm test.csv"));
  BOOST_REQUIRE(predicted.size() == 120);
  double squares = 0;
  for (std::size_t i = 0; i < 120; ++i)
    squares += std::pow(std::stod(predicted[i][0]) - std::stod(truth[i + 1][2]), 2);
  const double rmse = json("evaluate m.fsm test.csv")["rmse"];
  BOOST_TEST(std::abs(rmse - std::sqrt(squares / 120)) < 1e-12);
  ok("train completion train.csv --lambda 1000 --model offsets.fsm");
  BOOST_TEST(rmse < 0.8 * json("evaluate offsets.fsm test.csv")["rmse"].get<double>());

  const nlohmann::json by_hand =
      json("train completion train.csv --model again.fsm --lambda " + trained["lambda"].dump() +
           " --offset-ridge " + trained["offset_ridge"].dump());
  BOOST_TEST(std::abs(by_hand["objective"].get<double>() / trained["objective"].get<double>() - 1) < 5e-3);
}

BOOST_FIXTURE_TEST_CASE(a_warm_start_keeps_what_is_not_typed_and_may_replace_its_model, Generated) {
  ok("train completion train.csv --model m.fsm --implicit --lambda 3 --no-weighting");
  const nlohmann::json before = json("inspect m.fsm")["options"];
  ok("train completion train.csv --model m.fsm --warm-start m.fsm");
  BOOST_TEST(json("inspect m.fsm")["options"] == before);
  BOOST_TEST(json("train completion test.csv --model n.fsm --warm-start m.fsm --lambda 2")["lambda"] == 2);
  BOOST_TEST(json("train completion train.csv --model n.fsm --warm-start m.fsm --lambda auto")["lambda"] !=
             3);
}

BOOST_FIXTURE_TEST_CASE(no_output_replaces_an_earlier_model_or_the_features, Generated) {
  folder.write("items.csv", "item,kind\n1,a\n2,a\n3,b\n4,b\nnovel,b\n");
  ok("train completion train.csv --column-features items.csv --model m.fsm");
  const std::string bytes = read_file(folder / "m.fsm");
  for (const std::string flags :
       {"--warm-start m.fsm --model n.fsm --trace m.fsm", "--column-features items.csv --model items.csv"}) {
    BOOST_TEST(contains(folder.run("foursplit train completion train.csv " + flags).err, "also an input"));
  }
  BOOST_TEST((read_file(folder / "m.fsm") == bytes));
  BOOST_TEST(json("train completion train.csv --warm-start m.fsm --model n.fsm")["columns"] == 41);
}

BOOST_FIXTURE_TEST_CASE(an_interval_follows_each_value, Generated) {
  ok("train completion train.csv --model m.fsm");
  const Cells values = cells(ok("predict m.fsm test.csv"));
  const Cells lines = cells(ok("predict m.fsm test.csv --interval 0.8"));
  const Cells truth = cells(read_file(folder / "test.csv"));
  BOOST_REQUIRE(lines.size() == values.size());
  double covered = 0;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    BOOST_TEST(lines[i][0] == values[i][0]);
    const double value = std::stod(truth[i + 1][2]);
    covered += std::stod(lines[i].at(1)) <= value && value <= std::stod(lines[i].at(2)) ? 1 : 0;
  }
  BOOST_TEST(json("evaluate m.fsm test.csv --interval 0.8")["coverage"] == covered / 120);
  BOOST_TEST(std::abs(covered / 120 - 0.8) < 0.15);
}

BOOST_FIXTURE_TEST_CASE(columns_that_training_left_out_stay_out, Generated) {
  const double cold =
      json("train completion train.csv --implicit --columns user,item --model m.fsm")["objective"];
  for (int night = 0; night < 2; ++night) {
    const double warm = json("train completion train.csv --warm-start m.fsm --model m.fsm")["objective"];
    BOOST_TEST(std::abs(warm / cold - 1) < 5e-3);
  }
  folder.write("rated.csv", "user,item,rating\nann,1,500\nann,2,0\n");
  folder.write("chosen.csv", "user,item\nann,1\nann,2\n");
  BOOST_TEST(ok("recommend m.fsm --new rated.csv") == ok("recommend m.fsm --new chosen.csv"));

  folder.write("turned.csv", "5,a,x\n3,b,x\n4,b,y\n1,c,y\n");
  ok("train completion turned.csv --columns 2,3,1 --model t.fsm");
  BOOST_TEST(json("train completion turned.csv --warm-start t.fsm --model t.fsm")["rows"] == 3);
}

BOOST_FIXTURE_TEST_CASE(each_way_to_recommend_has_its_form, Generated) {
  ok("train completion train.csv --model m.fsm");
  const Cells all = cells(ok("recommend m.fsm --all --top 3"), '\t');
  const Scratch::Outcome one = folder.run("foursplit recommend m.fsm --row 1 --top 3");
  BOOST_TEST(all.size() == 180);
  BOOST_TEST(cells(one.out, '\t')[2] == std::vector(all[2].begin() + 1, all[2].end()));
  BOOST_TEST(contains(one.err, "--implicit"));
  BOOST_TEST(cells(one.err).size() == 1);
  folder.write("new.csv", "user,item,rating\nann,1,2\nann,2,1\nann,novel,1\n");
  const Cells folded = cells(ok("recommend m.fsm --new new.csv --top 100"), '\t');
  BOOST_TEST(folded.size() == 38);
  BOOST_TEST(folded[0][0] == "ann");
  BOOST_TEST(cells(ok("recommend m.fsm --similar 3 --top 4")).size() == 4);
  BOOST_TEST(folder.run("foursplit recommend m.fsm --all --row 1").status == 2);
  BOOST_TEST(folder.run("foursplit recommend m.fsm --all --output m.fsm").status != 0);
}

BOOST_FIXTURE_TEST_CASE(a_grid_keeps_its_names_and_cells, Harness) {
  folder.write("grid.csv", "name;a;b;c\nann;1,5;3;\nbob;2;;6\ncy;;6;9\ndee;4;8;12\n");
  ok("train completion grid.csv --format grid --model m.fsm");
  const Cells filled = cells(ok("predict m.fsm grid.csv"), ';');
  BOOST_TEST(filled[0] == cells("name;a;b;c", ';')[0]);
  BOOST_TEST(filled[1][0] == "ann");
  BOOST_TEST(filled[1][1] == "1,5");
  BOOST_TEST(filled[1].size() == 4);
  folder.write("turned.csv", "name;C;b;a\nann;;3;1,5\n");
  BOOST_TEST(cells(ok("predict m.fsm turned.csv"), ';')[1][1] == filled[1][3]);
  folder.write("other.csv", "name;a;b;d\nann;1;3;\n");
  BOOST_TEST(contains(folder.run("foursplit predict m.fsm other.csv").err, "no column 'd'"));
}

BOOST_FIXTURE_TEST_CASE(a_model_of_a_grid_answers_pairs_too, Harness) {
  folder.write("grid.csv", "1,2,,4\n2,4,6,8\n3,,9,12\n");
  folder.write("pairs.csv", "1,3\n3,2\n");
  ok("train completion grid.csv --format grid --model m.fsm");
  const Cells filled = cells(ok("predict m.fsm grid.csv"));
  BOOST_TEST(ok("predict m.fsm pairs.csv") == filled[0][2] + "\n" + filled[2][1] + "\n");
}

BOOST_FIXTURE_TEST_CASE(a_model_of_a_named_grid_tells_pairs_from_a_narrow_grid, Harness) {
  folder.write("grid.csv", "name,a,b,c,d\nann,1,3,,2\nbob,2,,6,1\ncy,,6,9,4\ndee,4,8,12,\n");
  ok("train completion grid.csv --format grid --model m.fsm");
  const Cells filled = cells(ok("predict m.fsm grid.csv"));
  folder.write("pairs.csv", "ann,c\nbob,b\n");
  BOOST_TEST(ok("predict m.fsm pairs.csv") == filled[1][3] + "\n" + filled[2][2] + "\n");
  folder.write("truth.csv", "user,item,rating\nann,c,0\n");
  BOOST_TEST(json("evaluate m.fsm truth.csv")["mae"] == std::stod(filled[1][3]));
  folder.write("narrow.csv", "name,a,b\neve,1,\n");
  BOOST_TEST(ok("predict m.fsm narrow.csv").starts_with("name,a,b\neve,1,"));
}

BOOST_FIXTURE_TEST_CASE(bad_values_name_their_line, Harness) {
  folder.write("log.csv", "user,item,plays\na,x,2\nb,x,-1\n");
  folder.write("grid.csv", "1,2\n3,\n-4,5\n");
  const auto refusal = [&](const std::string& arguments) {
    const Scratch::Outcome outcome = folder.run("foursplit train completion --model m.fsm " + arguments);
    BOOST_TEST(outcome.status == 1);
    return outcome.err;
  };
  BOOST_TEST(contains(refusal("log.csv --implicit"), "log.csv, line 3: the count -1 is negative"));
  BOOST_TEST(contains(refusal("log.csv"), "--bounds"));
  BOOST_TEST(contains(refusal("grid.csv --format grid --bounds 0:"), "grid.csv, line 3"));
}

BOOST_FIXTURE_TEST_CASE(generated_entries_are_distinct_and_as_many_as_asked, Harness) {
  for (const std::string shape :
       {"--rows 9 --columns 7 --entries 63 --skew 2", "--rows 50 --columns 30 --entries 63 --implicit"}) {
    ok("generate completion --output a.mtx " + shape);
    BOOST_TEST(json("train completion a.mtx --implicit --model m.fsm")["observed"] == 63);
  }
  BOOST_TEST(
      folder.run("foursplit generate completion --rows 2 --columns 2 --entries 5 --output a.csv").status ==
      2);
}

BOOST_AUTO_TEST_SUITE_END()
