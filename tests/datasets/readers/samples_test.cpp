#include <fmt/format.h>

#include "reading.hpp"
#include "samples/prediction/batches.hpp"

BOOST_AUTO_TEST_SUITE(samples)
using namespace foursplit;
using namespace foursplit::detail;
using namespace foursplit::test;

constexpr const char* plots =
    "plot,when,soil,x,y\nP1,2024-01-05,sand,1,10\nP2,2024-01-06,clay,NA,20\nP3,2024-01-06,peat,4,30\n"
    "P4,2024-01-07,,7,45\nP5,2024-01-09,sand,100,?\nP6,2024-01-09,sand,4,50\n";

/// Both ways to a batch must give the same.
Batch matched(std::string_view bytes, const Schema& schema, const Wanted& wanted = {},
              const SampleOptions& options = {}) {
  const Scratch scratch;
  const auto path = scratch.write("new", bytes);
  Batch streamed;
  stream_samples(path, options, schema, wanted, [&](const Batch& batch) { streamed = batch; });
  const Batch whole = match_samples(read_samples(path, options), schema, wanted);
  BOOST_TEST((rows_in(view_of(whole.features)) == rows_in(view_of(streamed.features))));
  BOOST_TEST(whole.offsets == streamed.offsets);
  return streamed;
}

Rows features_of(std::string_view bytes, const Schema& schema) {
  return rows_in(view_of(matched(bytes, schema).features));
}

BOOST_AUTO_TEST_CASE(a_table_as_it_comes) {
  const Trained read(plots);
  BOOST_TEST(read.names() == (Texts{"soil=peat", "soil=sand", "soil=(missing)", "x"}));
  BOOST_TEST((read.rows() == Rows{{0, 1, 0, 1}, {0, 0, 0, 4}, {1, 0, 0, 4}, {0, 0, 1, 7}, {0, 1, 0, 4}}));
  BOOST_TEST(read.set.groups == (std::vector<Index>{0, 0, 0, 1}));
  BOOST_TEST(read.set.numeric_targets() == (Numbers{10, 20, 30, 45, 50}));
  check_message(joined(read.set.warnings), {"identifier", "'plot'", "dates", "'when'", "1 row without",
                                            "1 missing cell", "level of its own"});
  BOOST_TEST(contains(joined(read.set.notes), "'y'"));
  BOOST_TEST(Trained(plots, {}, ReferenceLevel::none).names()[0] == "soil=clay");
  BOOST_TEST(read.set.find_features("SOIL", "`always`") == (std::vector<Index>{0, 1, 2}));
  check_message(error_of([&] { read.set.find_features("soyl", "`always`"); }),
                {"`always`", "did you mean 'soil'"});
}

BOOST_AUTO_TEST_CASE(the_rarest_of_very_many_levels_are_pooled) {
  std::string table = "zip,y\n";
  for (int level = 1000; level < 2500; ++level) {
    for (int copy = 0; copy < (level % 3 == 0 ? 2 : 3); ++copy) table += "z" + std::to_string(level) + ",1\n";
  }
  const Trained read(table);
  BOOST_TEST_REQUIRE(read.names().size() == 1000U);
  for (const std::string& name : read.names()) BOOST_TEST(std::stoi(name.substr(5)) % 3 != 0);
  check_message(joined(read.set.warnings), {"1000 commonest", "'zip'"});
  // A pooled level is known, and has no indicator; an unseen one gets the means.
  const Rows rows = features_of("zip\nz1002\nz1001\nz9\n", read.schema());
  BOOST_TEST(rows[0] == Numbers(1000, 0.0));
  BOOST_TEST(rows[1][1] == 1);
  BOOST_TEST(std::ranges::count(rows[1], 0.0) == 999);
  BOOST_TEST(rows[2][0] == 3.0 / 4000, boost::test_tools::tolerance(1e-9));
}

BOOST_AUTO_TEST_CASE(too_many_classes_are_refused) {
  std::string table = "x,y\n";
  for (int label = 0; label < 200; ++label) table += "1," + std::to_string(label) + "\n";
  BOOST_TEST(Trained(table).set.classes().labels.size() == 200U);
  check_message(error_of([&] { Trained(table + "1,-5\n").set.classes(); }), {"200", "limit"});
}

BOOST_AUTO_TEST_CASE(columns_take_roles) {
  const Trained read("w,y,x,o,f,z\n1,5,2,0.5,b,9\n3,6,6,1,a,9\n0,7,900,1,b,9\n2,8,,2,a,9\n",
                     {.target = "Y", .ignore = {"z"}, .weights = "w", .offset = "o", .fold_column = "f"});
  BOOST_TEST((read.rows() == Rows{{2}, {6}, {900}, {5}}));
  BOOST_TEST(read.set.weights == (Numbers{1, 3, 0, 2}));
  BOOST_TEST(read.set.offsets == (Numbers{0.5, 1, 1, 2}));
  BOOST_TEST(read.set.folds == (std::vector<Index>{1, 0, 1, 0}));
  BOOST_TEST(matched("o,x\n3,1\n", read.schema()).offsets == Numbers{3});
  check_message(error_of([&] { matched("x\n1\n", read.schema()); }), {"offsets", "'o'"});
  check_refused("w,x,y\n1,2,3\n-1,3,4\n", {"line 3", "negative"}, {.weights = "w"});
  check_refused("w,x,y\n0,2,3\n0,3,4\n", {"zero"}, {.weights = "w"});
  check_refused("w,x,y\n0,2,3\n0,3,4\n", {"'v'", "neither"}, {.weights = "v"});
}

BOOST_AUTO_TEST_CASE(labels_are_kept_as_written) {
  const Trained signs("+1 1:2\n-1.0 1:3\n1 1:4\n10 1:5\n2 1:1\n");
  BOOST_TEST(signs.set.classes().labels == (Texts{"-1.0", "+1", "2", "10"}));
  BOOST_TEST(signs.set.classes().codes == (Numbers{1, 0, 1, 3, 2}));
  BOOST_TEST(!signs.set.has_two_targets());
  const Trained words("x,y\n1,yes\n2,no\n3,yes\n");
  BOOST_TEST(words.set.classes().labels == (Texts{"no", "yes"}));
  BOOST_TEST(words.set.has_two_targets());
  check_message(error_of([&] { words.set.numeric_targets(); }), {"line 2", "'yes'", "`loss=logistic`"});
  const Texts classes = {"no", "yes"};
  BOOST_TEST(matched("y,x\nyes,1\nmaybe,2\nno,3\n", words.schema(), {true, classes}).targets ==
             (Numbers{1, 2, 0}));
}

BOOST_AUTO_TEST_CASE(levels_that_may_be_slips_get_a_warning) {
  const auto warns = [](std::string_view level) {
    return Trained(fmt::format("a,y\ncafé,1\ncafé,2\ncafé,4\n{},3\n", level)).warns("kept apart");
  };
  for (const char* slip : {"Café", "café.", "cafe\u0301", "ｃａｆé"}) BOOST_TEST(warns(slip), slip);
  BOOST_TEST(!warns("café+"));
}

BOOST_AUTO_TEST_CASE(many_levels_stay_sparse) {
  std::string text = "shop,y\n";
  for (int i = 0; i < 3000; ++i) text += fmt::format("s{},{}\n", i % 1000, i % 11);
  const Trained read(text);
  BOOST_TEST(std::get<SparseView>(read.set.features).starts[999] == 2997U);
}

BOOST_AUTO_TEST_CASE(a_frequent_mark_among_measurements_is_a_stray_word) {
  std::string text = "x,y\n";
  for (int i = 0; i < 60; ++i) text += i % 3 == 0 ? fmt::format("{}.5,1\n", i) : "n.d.,2\n";
  check_refused(text, {"line 3", "'n.d.'"});
}

BOOST_AUTO_TEST_CASE(targets_and_weights_from_other_files) {
  const Scratch scratch;
  const std::string genes = "gene,s1,s2,s3,s4\ng1,1,2,3,4\ng2,5,7,6,9\n";
  const auto clinic = scratch.write("clinic", "sample;age;w\ns3;30,5;1\ns9;90;1\ns1;10;2\ns2;20;3\n");
  const Trained joined_by_id(
      genes, {.target = "age", .targets = clinic, .id = "sample", .transpose = true, .weights = "w"});
  BOOST_TEST(joined_by_id.names() == (Texts{"g1", "g2"}));
  BOOST_TEST((joined_by_id.rows() == Rows{{1, 5}, {2, 7}, {3, 6}}));
  BOOST_TEST(joined_by_id.set.numeric_targets() == (Numbers{10, 20, 30.5}));
  BOOST_TEST(joined_by_id.set.weights == (Numbers{2, 3, 1}));
  Batch batch;
  stream_samples(scratch.write("new", "gene,07,t2\ng2,1,2\ng1,3,4\n"), {}, joined_by_id.schema(), {},
                 [&](const Batch& got) { batch = got; });
  BOOST_TEST((rows_in(view_of(batch.features)) == Rows{{3, 1}, {4, 2}}));

  const std::string rows = "1,2\n3,5\n4,4\n";
  BOOST_TEST(Trained(rows, {.targets = scratch.write("y", "y\n1,5\n2,25\n3,5\n")}).set.numeric_targets() ==
             (Numbers{1.5, 2.25, 3.5}));
  BOOST_TEST(
      Trained(rows, {.targets = scratch.write("y", "not spam\nis spam\nnot spam\n")}).set.classes().codes ==
      (Numbers{1, 0, 1}));
  check_refused(rows, {"short", "2 values", "3 rows"}, {.targets = scratch.write("short", "1\n2\n")});
  check_refused(rows, {"weights, line 2", "negative"}, {.weights = scratch.write("weights", "1\n-2\n1\n")});
  check_refused(genes, {"twice, line 3", "'s1'"},
                {.targets = scratch.write("twice", "id,y\ns1,1\ns1,2\n"), .id = "id", .transpose = true});
}

BOOST_AUTO_TEST_CASE(new_rows_are_treated_as_in_training) {
  const Schema schema = Trained(plots).schema();
  BOOST_TEST(is_consistent(schema));
  BOOST_TEST((features_of(" X ,extra,Soil\n2,a,peat\n,1,chalk\nNA,2,clay\n9,3,\n", schema) ==
              Rows{{1, 0, 0, 2}, {0.2, 0.4, 0.2, 4}, {0, 0, 0, 4}, {0, 0, 1, 9}}));
  check_message(error_of([&] { matched("soil,y\nclay,1\n", schema); }), {"new", "'x'"});
  check_message(error_of([&] { matched("soil,x\nclay,1\nclay,big\n", schema); }), {"line 3", "'big'"});
  check_message(error_of([&] { matched("soil,x\nclay,1\n", schema, {.targets = true}); }),
                {"targets", "'y'"});
  BOOST_TEST(matched("plot,soil,x\n007,clay,1\n", schema, {.ids = true}, {.id = "plot"}).ids == Texts{"007"});
  BOOST_TEST(std::isnan(
      matched("soil,x,y\nclay,1,2\nclay,2,4\nsand,4,1\n,7,7\n", schema, {.targets = true}).targets.back()));
}

BOOST_AUTO_TEST_CASE(a_row_of_totals_is_predicted_with_a_warning) {
  const Scratch scratch;
  std::size_t rows = 0;
  const Texts warnings = stream_samples(
      scratch.write("new", "plot,soil,x\nP,clay,1\nQ,sand,2\nTotal,,3\n"), {}, Trained(plots).schema(), {},
      [&](const Batch& batch) { rows += rows_of(view_of(batch.features)); });
  BOOST_TEST(rows == 3U);
  check_message(joined(warnings), {"line 4", "totals"});
}

BOOST_AUTO_TEST_CASE(without_names_columns_go_by_order) {
  const Schema schema = Trained("9,1,2\n8,3,6\n", {.target = "1"}).schema();
  BOOST_TEST((features_of("0,5,6\n", schema) == Rows{{5, 6}}));
  BOOST_TEST((features_of("5,6\n", schema) == Rows{{5, 6}}));
  BOOST_TEST((features_of("a,b\n5,6\n", schema) == Rows{{5, 6}}));
  BOOST_TEST((features_of("0 2:6\n", schema) == Rows{{0, 6}}));
  BOOST_TEST((features_of("5,\n", schema) == Rows{{5, 4}}));
  check_message(error_of([&] { matched("1,2,3,4\n", schema); }), {"4 columns"});
}

BOOST_AUTO_TEST_CASE(indices_from_zero_do_not_shift_the_columns_of_a_table) {
  const Schema schema = Trained("a,b,y\n1,2,9\n3,6,8\n").schema();
  const Scratch scratch;
  const auto path = scratch.write("new", "0 1:6\n0 0:5 1:6\n");
  check_message(error_of([&] { stream_samples(path, {}, schema, {}, [](const Batch&) {}); }),
                {"new", "index 0"});
  check_message(error_of([&] { match_samples(read_samples(path), schema); }), {"new", "index 0"});
}

BOOST_AUTO_TEST_CASE(groups_come_from_a_file) {
  const Scratch scratch;
  const Trained read("a,b,c,d,y\n1,2,3,4,5\n2,1,0,3,1\n");
  BOOST_TEST(read.set.read_groups(scratch.write("g", "feature,group\nd,late\nB,late\n")) ==
             (std::vector<Index>{0, 1, 2, 1}));
  check_message(error_of([&] { read.set.read_groups(scratch.write("g", "a,1\ne,1\n")); }),
                {"g, line 2", "'e'"});
  check_message(error_of([&] { read.set.read_groups(scratch.write("g", "a,1\na,2\n")); }),
                {"line 2", "already"});
}

BOOST_AUTO_TEST_CASE(the_checksum_follows_the_numbers) {
  const std::uint64_t checksum = Trained("1,0,5\n2,3,6\n0,0,7\n").set.checksum();
  BOOST_TEST(Trained("5 1:1\n6 2:3 1:2\n7\n").set.checksum() == checksum);
  for (const char* other : {"1,0,5\n2,3,6\n0,0,8\n", "0,1,5\n3,2,6\n0,0,7\n", "2,0,5\n1,3,6\n0,0,7\n",
                            "-1,0,5\n-2,3,6\n0,0,7\n"}) {
    BOOST_TEST(Trained(other).set.checksum() != checksum);
  }
}

BOOST_AUTO_TEST_CASE(a_matrix_in_memory_is_borrowed_and_checked) {
  Numbers values = {1, 2, 3, 4};
  const Numbers targets = {5, 6};
  const DenseView view{2, 2, values.data()};
  const Reducer alone;
  const TrainingSet set(samples_borrowing(view, {.targets = targets}), alone);
  BOOST_TEST(std::get<DenseView>(set.features).values == values.data());
  check_message(error_of([&] { samples_borrowing(view, {.weights = values}); }), {"4 weights", "2 rows"});
  values[2] = NAN;
  check_message(error_of([&] { samples_borrowing(view, {}); }), {"row 1, column 2", "NaN"});
}

BOOST_AUTO_TEST_CASE(hitters_needs_only_its_target, *needs_real_data()) {
  const Trained read(read_file(real_data("tables/hitters.csv")), {.target = "Salary"});
  BOOST_TEST(read.set.total_rows == 263U);
  BOOST_TEST(read.names().size() == 19U);
}

BOOST_AUTO_TEST_SUITE_END()
