// A program on what the second release added to the public API. Add to it; never change what is here to make
// it compile.
#include <foursplit/foursplit.hpp>
#include <sstream>

#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(public_api_2)

using namespace foursplit;
using boost::test_tools::per_element;
using boost::unit_test::tolerance;
using Texts = std::vector<std::string>;

/// y = 1 + 2x, and 3 more where the soil is clay.
Table fields() {
  TableColumn x{.name = "x", .numbers = {}, .codes = {}, .levels = {}, .categorical = false};
  TableColumn y{.name = "y"};
  Texts soils;
  for (int i = 0; i < 60; ++i) {
    x.numbers.push_back(i % 7);
    soils.emplace_back(i % 3 == 0 ? "clay" : "sand");
    y.numbers.push_back(1 + 2 * (i % 7) + (i % 3 == 0 ? 3 : 0));
  }
  return {.columns = {x, text_column("soil", soils), y}, .row_names = {}, .name = "fields"};
}

/// Row i and column j have the value 1 + ij/50, and a third of the pairs are unknown.
RatingArrays products() {
  RatingArrays arrays{
      .row_ids = {}, .column_ids = {}, .rows = {}, .columns = {}, .values = {}, .weights = {}, .times = {}};
  for (int i = 0; i < 30; ++i) {
    arrays.row_ids.push_back(std::to_string(i));
    arrays.column_ids.push_back(std::to_string(i));
    for (int j = 0; j < 30; ++j) {
      if ((i * i + j) % 3 == 0) continue;
      arrays.rows.push_back(i);
      arrays.columns.push_back(j);
      arrays.values.push_back(1 + i * j / 50.0);
    }
  }
  return arrays;
}

BOOST_AUTO_TEST_CASE(facts) {
  Facts tree = {{"k", 3}, {"loss", "squared"}, {"none", nullptr}, {"sizes", std::vector{1.5, 2.0}}};
  tree["truth"] = true;
  tree.add("names", Facts::list({"a", std::string("b")}));
  tree.update({{"k", std::optional(4)}, {"shares", std::map<std::string, double>{{"a", 0.5}}}});
  Facts list = Facts::list();
  list.push_back(Facts::object());
  BOOST_TEST(tree.at("k").integer() == 4);
  BOOST_TEST(tree.at("k").count() == 4U);
  BOOST_TEST(tree.at("shares").at("a").number() == 0.5);
  BOOST_TEST(tree.at("truth").boolean());
  BOOST_TEST(tree.members().at(1).second.text() == "squared");
  BOOST_TEST(tree.at("sizes").numbers().at(0) == 1.5);
  BOOST_TEST(tree.at("names").texts() == (Texts{"a", "b"}), per_element());
  BOOST_TEST(list.items().size() == list.size());
  for (const bool holds :
       {tree.is_object(), list.is_list(), list.at(0).empty(), tree.get("absent").is_null(),
        tree.contains("none"), tree.at("truth").is_bool(), tree.at("k").is_integer(),
        tree.at("k").is_number(), tree.at("loss").is_text(), tree.at("k") == 4.0, tree != list}) {
    BOOST_TEST(holds);
  }
}

template <class Options>
bool has_option(std::string_view key) {
  Options options;
  return std::ranges::count(option_table(options), key, &Option::key) == 1;
}

BOOST_AUTO_TEST_CASE(options_by_name) {
  RegressionOptions options;
  const OptionTable table = option_table(options);
  const Option& max_k = *std::ranges::find(table, "max-k", &Option::name);
  max_k.parse("7");
  BOOST_TEST(options.max_k.value() == 7);
  max_k.set(9);
  max_k.check();
  BOOST_TEST(max_k.value().integer() == 9);
  BOOST_TEST(max_k.takes_value());
  BOOST_TEST(max_k.range.least >= 0);
  BOOST_CHECK_EXCEPTION(max_k.parse("many"), OptionError,
                        [](const OptionError& error) { return error.field() == "max_k"; });
  BOOST_TEST(respell_options("try `loss=huber`", [](std::string_view key, std::string_view value) {
               return std::string(value) + " as " + std::string(key);
             }) == "try huber as loss");
  BOOST_TEST(has_option<RunOptions>("seed"));
  BOOST_TEST(has_option<ReadOptions>("missing"));
  BOOST_TEST(has_option<SampleOptions>("event"));
  BOOST_TEST(has_option<RatingOptions>("time"));
  BOOST_TEST(has_option<RegressionPredictOptions>("interval"));
  BOOST_TEST(has_option<CompletionOptions>("average"));
  BOOST_TEST(has_option<RecommendOptions>("top"));
  BOOST_TEST(has_option<ListOptions>("explain"));
  BOOST_TEST(has_option<FeasibilityOptions>("fill"));
  [[maybe_unused]] constexpr std::tuple words = {
      Loss::cox,          Loss::gamma,      Loss::quantile,   ModelTerms::curves, ModelTerms::interactions,
      Language::c,        Language::python, Reference::first, Fill::determinant,  Purpose::evaluating,
      Purpose::folding_in};
}

BOOST_AUTO_TEST_CASE(regression_of_a_table, *tolerance(1e-3)) {
  const Samples samples =
      make_samples(fields(), {.read = {.missing = {"-999"}}, .categorical = {}, .event = {}});
  SparseRegression model({.quantile = std::nullopt,
                          .certify = false,
                          .log_target = false,
                          .clip = false,
                          .reference = Reference::commonest,
                          .increasing = {"x"},
                          .decreasing = {},
                          .feature_bounds = {},
                          .balanced = false,
                          .nested = true,
                          .held_out = true,
                          .groups_file = {},
                          .bounds_file = {},
                          .terms = ModelTerms::linear});
  [[maybe_unused]] const Texts notes = model.fit(samples).notes;
  BOOST_TEST(model.selected().at("soil=clay") == 3);
  BOOST_TEST(model.inputs() == 2);
  BOOST_TEST(model.used_columns().at("soil") == 1);
  BOOST_TEST(model.output_names().size() <= 1U);
  BOOST_TEST(!model.requested_options().k);
  BOOST_TEST(model.summary().at("k").integer() == 2);
  BOOST_TEST(model.facts().contains("coefficients"));
  BOOST_TEST(model.history().iterations.size() == model.history().residuals.size());
  BOOST_TEST(model.effects().empty());
  BOOST_TEST(model.source(Language::sql).find("'clay'") != std::string::npos);
  const Selection& selection = model.selection();
  BOOST_TEST(selection.nested_error.value() + selection.nested_standard_error.value() <
             *selection.null_error / 100);
  BOOST_TEST(!selection.nested_auc);
  BOOST_TEST(model.held_out().rows() == 60U);

  const RegressionPredictions found = model.predictions(
      samples, {.threshold = std::nullopt, .interval = 0.9, .clip = true, .with_ids = false});
  BOOST_TEST(found.values.at(1 * found.width) == 3);
  BOOST_TEST(found.lower.at(1) <= found.upper.at(1));
  BOOST_TEST(found.classes.size() + found.ids.size() + found.weights.size() + found.events.size() == 0U);

  const test::Scratch scratch;
  const SampleSource file =
      SampleFile{.path = scratch.write("new.csv", "x,soil,y\n2,clay,8\n"), .options = {}};
  std::vector<double> seen;
  const RegressionPredictionsCallback keep = [&](const RegressionPredictions& batch) {
    seen.push_back(batch.targets.empty() ? batch.values.at(0) : batch.targets.at(0));
  };
  BOOST_TEST(model.predict_batches(file, {}, keep).empty());
  const RegressionEvaluation evaluation = model.evaluate(file, {}, keep);
  BOOST_TEST(seen == (std::vector{8.0, 8.0}), per_element());
  BOOST_TEST(evaluation.scores.at("rmse").number() < 0.01);
  BOOST_TEST(!evaluation.is_training_data);

  std::stringstream stream;
  model.save(stream);
  model.save(scratch / "model.fsm");
  const AnyModel loaded = load_model(stream);
  BOOST_TEST(std::get<SparseRegression>(loaded).inputs() == 2);
  BOOST_TEST(load_model(scratch / "model.fsm").index() == loaded.index());
}

BOOST_AUTO_TEST_CASE(borrowed_arrays_and_a_proof, *tolerance(1e-6)) {
  const std::vector<double> values = {1, 2, 3, 4, 1, -1, -1, 1};
  const std::vector<std::int32_t> rows = {0, 1, 2, 3, 0, 1, 2, 3};
  const std::vector<double> targets = {3, 5, 7, 9};
  const DenseArray dense{.rows = 4, .columns = 2, .values = values.data(), .owner = nullptr};
  const SparseArray sparse{.rows = 4,
                           .columns = 2,
                           .starts = {0, 4, 8},
                           .indices = rows.data(),
                           .values = values.data(),
                           .owner = nullptr};
  SparseRegression model({.k = 1, .certify = true});
  for (const Samples& samples : {borrow_samples(dense, targets), borrow_samples(sparse, targets)}) {
    model.fit(samples);
    BOOST_TEST(model.coefficients()[0] == 2);
    BOOST_TEST(model.selection().certified);
    BOOST_TEST(model.selection().lower_bound.value() + model.selection().gap.value() == 0);
  }
  SparseRegression several({.k = 1});
  several.fit(borrow_samples(dense, targets, {.events = {}, .more_targets = {{-1, -2, -3, -4}}}));
  BOOST_TEST(several.coefficients(1)[0] == -1);
}

BOOST_AUTO_TEST_CASE(ratings_with_intervals, *tolerance(0.05)) {
  const test::Scratch scratch;
  const auto traits = scratch.write("traits.csv", "id,size\n1,1\n2,2\n3,3\n");
  const SideFeatures features(Table{.columns = {text_column("id", {"1", "2"}), {"size", {1, 2}}}});
  BOOST_TEST(features.size() == 2);
  BOOST_TEST(features.names() == Texts{"size"}, per_element());
  BOOST_TEST(features.warnings().empty());
  MatrixCompletion model({.average = std::nullopt,
                          .auto_average = false,
                          .row_scaling = false,
                          .row_features = features,
                          .column_features = read_side_features(traits),
                          .bounds_by_column = false});
  const Ratings ratings = make_ratings(products());
  model.fit(ratings);
  BOOST_TEST(ratings.row_count() == 30);
  BOOST_TEST(model.row_counts().at(0) == 20);
  BOOST_TEST(model.column_counts().at(1) == 30);
  BOOST_TEST(!model.requested_options().lambda);
  BOOST_TEST(model.summary().at("rank").integer() == model.facts().at("rank").integer());
  BOOST_TEST(!model.history().residuals.empty());

  const auto file = scratch.write("pairs.csv", "user,item,rating\n15,15,5.5\n");
  const RatingOptions reading{
      .weights = {}, .time = {}, .skip_bad_lines = true, .ignore = {}, .categorical = {}};
  const Ratings pair = model.read(file, Purpose::evaluating, reading);
  BOOST_TEST(!model.holds_grid(file));
  BOOST_TEST(model.predict_intervals(pair, 0.9)(0, 0) == 5.5);
  std::vector<double> seen;
  const PredictionConsumer keep = [&](const std::vector<double>& batch) { seen = batch; };
  const FilePredictions counts = model.predict_file(file, keep);
  BOOST_TEST(counts.samples - counts.unseen == 1);
  BOOST_TEST(model.predict_file(file, 0.9, keep).warnings.empty());
  BOOST_TEST(seen.size() == 3U);
  const CompletionScores scores = model.score(pair, ScoreOptions{.interval = 0.9});
  BOOST_TEST(to_facts(scores).at("coverage").number() == scores.coverage.value());
  BOOST_TEST(scores.top + scores.zero_counts == 0);
}

BOOST_AUTO_TEST_CASE(a_table_with_holes) {
  Table table = fields();
  table.columns[2].numbers[1] = std::nan("");
  MatrixCompletion model;
  model.fit(make_ratings(table, {.read = {.format = Format::grid}}));
  BOOST_TEST(model.fill(table, FillOptions{.round = true, .draw = false, .seed = 0, .read = {}}).empty());
  BOOST_TEST(table.columns[2].numbers[1] == 3);

  const test::Scratch scratch;
  const auto given = scratch.write("given.csv", "x,soil,y\n2,clay,\n4,sand,\n");
  std::ostringstream filled;
  model.fill_file(given, {&filled}, {.round = true});
  BOOST_TEST(filled.str() == "x,soil,y\n2,clay,8\n4,sand,9\n");
  BOOST_TEST(model.score_holes(given, scratch.write("truth.csv", filled.str())).is_object());
}

BOOST_AUTO_TEST_CASE(a_stated_problem, *tolerance(1e-4)) {
  const Facts budget = {{"type", "affine"}, {"matrix", 1}, {"rhs", 1}};
  const StatedProblem problem =
      StatedProblem::from({{"sets", Facts::list({budget})}}, {.columns = {{"a", {0}}, {"b", {0}}}},
                          {.columns = {{"a", {1}}, {"b", {3}}}});
  BOOST_TEST(problem.data_files().empty());
  Feasibility model;
  model.fit_stated(problem);
  BOOST_TEST(model.point()[0] == 0.75);
  BOOST_TEST(model.predict(arma::zeros(1, 2), {.near_weights = arma::vec{4, 1}}).points[0] == 0.2);
  BOOST_TEST(model.facts().at("names").size() == 2U);
  BOOST_TEST(model.history().iterations.size() == model.history().residuals.size());
  BOOST_TEST(!model.requested_options().run.tolerance);
}

BOOST_AUTO_TEST_CASE(more_terms_and_sets, *tolerance(1e-9)) {
  const arma::mat twice = 2 * arma::eye(2, 2);
  BOOST_TEST(terms::minus_log_determinant()->value(twice) == -std::log(4));
  BOOST_TEST(terms::minus_log_determinant(twice)->value(twice) == 8 - std::log(4));
  BOOST_TEST(terms::shifted(terms::l1_norm(), arma::ones(2, 2))->value(twice) == 4);
  const arma::sp_mat identity = arma::speye(4, 4);
  for (const SetPtr& set :
       {sets::factor(1), sets::linear(identity, arma::zeros(4), {}), sets::ball(identity, 3),
        sets::zero_or_between(arma::ones(2, 2), 3 * arma::ones(2, 2))}) {
    arma::mat nearest(2, 2);
    set->project(twice, nearest);
    BOOST_TEST(arma::norm(nearest - twice) < 1e-6);
  }
}

BOOST_AUTO_TEST_SUITE_END()
