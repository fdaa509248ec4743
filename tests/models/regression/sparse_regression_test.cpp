#include <dlfcn.h>

#include <sstream>
#include <thread>

#include "core/random.hpp"
#include "foursplit/error.hpp"
#include "foursplit/make_samples.hpp"
#include "foursplit/regression.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(sparse_regression)

using namespace foursplit;
using test::contains;
using test::error_of;

/// y = 3 + 2·x₁ − x₄ and a little noise, on columns that are half zeros.
struct Planted {
  arma::mat features = arma::mat(80, 12);
  arma::vec targets = arma::vec(80);

  Planted() {
    detail::Random random(1);
    features.imbue([&] { return random.uniform() < 0.5 ? 0 : random.normal(); });
    targets.imbue([&] { return 0.05 * random.normal(); });
    targets += 3 + 2 * features.col(1) - features.col(4);
  }
};

std::string bytes_of(const SparseRegression& model) {
  std::ostringstream stream;
  model.save(stream);
  return stream.str();
}

SparseRegression reloaded(const SparseRegression& model) {
  std::istringstream stream(bytes_of(model));
  return SparseRegression::load(stream);
}

BOOST_FIXTURE_TEST_CASE(equals_least_squares_on_the_planted_columns, Planted) {
  const arma::vec exact =
      arma::solve(arma::join_rows(arma::ones(80), features.col(1), features.col(4)), targets);
  SparseRegression dense({.k = 2});
  SparseRegression sparse({.k = 2});
  BOOST_CHECK(dense.fit(features, targets).status == Status::converged);
  sparse.fit(arma::sp_mat(features), targets);
  for (const SparseRegression& model : {dense, sparse}) {
    BOOST_TEST(model.coefficients().n_elem == 12U);
    BOOST_TEST(model.selected().size() == 2U);
    BOOST_TEST(arma::norm(arma::vec{model.intercept(), model.coefficients()[1], model.selected().at("5")} -
                          exact) < 1e-10);
    BOOST_TEST(arma::norm(model.predict(features) - features * model.coefficients() - model.intercept()) <
               1e-12);
    BOOST_TEST(arma::all(model.predict(features) == model.predict(arma::sp_mat(features))));
  }
}

BOOST_FIXTURE_TEST_CASE(a_saved_model_is_whole_and_repeatable, Planted) {
  const RegressionOptions options{.groups = {{"2", "g"}, {"3", "g"}}, .path = true, .stability = 4};
  SparseRegression model(options);
  SparseRegression again(options);
  model.fit(features, targets);
  again.fit(features, targets);
  const SparseRegression loaded = reloaded(model);
  BOOST_CHECK(bytes_of(again) == bytes_of(model));
  BOOST_CHECK(bytes_of(loaded) == bytes_of(model));
  BOOST_TEST(arma::all(loaded.predict(features) == model.predict(features)));
  BOOST_TEST(*loaded.options().k == 2);
  BOOST_CHECK(loaded.options().groups == options.groups);
  BOOST_TEST(loaded.selection().stability.at("5") == 1);
  BOOST_TEST(loaded.selection().cv_error.value() == model.selection().cv_error.value());
  BOOST_CHECK(loaded.selection().path.back().coefficients == model.selection().path.back().coefficients);
}

BOOST_FIXTURE_TEST_CASE(a_loaded_model_chooses_again, Planted) {
  const RegressionOptions options{.increasing = {"2"}, .feature_bounds = {{"5", {-0.5, 0.5}}}};
  SparseRegression model(options);
  model.fit(features, targets);
  SparseRegression loaded = reloaded(model);
  targets += 2 * features.col(7) + 3 * features.col(8) - features.col(9);
  SparseRegression fresh(options);
  fresh.fit(features, targets);
  loaded.fit(features, targets);
  BOOST_TEST(*loaded.options().k > *model.options().k);
  BOOST_CHECK(bytes_of(loaded) == bytes_of(fresh));
}

BOOST_AUTO_TEST_CASE(used_columns_are_counted_among_the_inputs) {
  const test::Scratch scratch;
  SparseRegression model({.k = 2});
  model.fit(read_samples(scratch.write("a.csv", "y,g,z,x\n1,a,1,1\n2,a,0,2\n8,b,0,3\n9,b,1,4\n5,a,1,5\n"),
                         {.target = "y"}));
  BOOST_TEST(model.inputs() == 3);
  BOOST_CHECK((model.used_columns() == std::map<std::string, std::int64_t>{{"g", 0}, {"x", 2}}));
}

BOOST_AUTO_TEST_CASE(a_file_and_samples_in_memory_give_the_same_predictions_and_scores) {
  const test::Scratch scratch;
  SparseRegression model({.k = 1, .folds = 3});
  model.fit(read_samples(scratch.write("a.csv", "x,y\n1,2\n2,5\n3,5\n-9,6\n6,12\n"),
                         {.read = {.missing = {"-9"}}}));
  const std::filesystem::path path = scratch.write("b.csv", "x,y\n-9,5\n40,-9\n4,8\n");
  const RegressionPredictions streamed = model.predictions(SampleFile{path}, {.interval = 0.5});
  const RegressionPredictions held = model.predictions(read_samples(path), {.interval = 0.5});
  BOOST_TEST(std::abs(streamed.values[0] - 6) < 1e-9);
  BOOST_TEST(streamed.values == held.values);
  BOOST_TEST(streamed.upper == held.upper);
  BOOST_TEST(streamed.warnings == held.warnings);
  BOOST_TEST(model.evaluate(SampleFile{path}).scores.at("samples").count() == 2U);
  BOOST_CHECK(model.evaluate(SampleFile{path}).scores == model.evaluate(read_samples(path)).scores);
}

BOOST_FIXTURE_TEST_CASE(misuse_throws_and_keeps_the_earlier_fit, Planted) {
  BOOST_CHECK_THROW(SparseRegression({.k = 0}), OptionError);
  SparseRegression model({.k = 2});
  BOOST_TEST(contains(error_of([&] { model.predict(features); }), "not been fitted"));
  model.fit(features, targets);
  const std::string before = bytes_of(model);
  BOOST_TEST(contains(error_of([&] { model.predict(arma::mat(features.head_cols(11))); }), "11 columns"));
  BOOST_CHECK_THROW(model.probabilities(features), Error);
  BOOST_CHECK_THROW(model.fit(features, targets.head(5)), Error);
  BOOST_CHECK_THROW(model.fit(features, arma::vec()), Error);
  features(3, 1) = arma::datum::nan;
  BOOST_CHECK_THROW(model.fit(features, targets), Error);
  BOOST_CHECK_THROW(model.predict(features), Error);
  BOOST_CHECK(bytes_of(model) == before);
}

BOOST_AUTO_TEST_CASE(class_probabilities_are_the_observed_shares) {
  const arma::mat x = arma::vec{0, 0, 0, 0, 1, 1, 1, 1};
  const arma::mat both = arma::vec{0, 1};
  const arma::mat shares = {{0.75, 0.25}, {0.25, 0.75}};
  for (const char* positive : {"", "-3", "10.0"}) {
    SparseRegression model({.k = 1, .ridge = 0, .loss = Loss::logistic, .positive = positive});
    model.fit(x, arma::vec{-3, -3, -3, 10, 10, 10, 10, -3});
    BOOST_TEST(arma::abs(reloaded(model).probabilities(both) - shares).max() < 1e-6);
    BOOST_TEST(arma::all(model.predict(both) == arma::vec{-3, 10}));
    BOOST_TEST((model.coefficients()[0] < 0) == (positive == std::string("-3")));
  }
  SparseRegression three({.k = 1, .ridge = 1e-8, .loss = Loss::logistic});
  three.fit(make_samples(x, {}, {.labels = {"c", "c", "a", "b", "a", "a", "b", "c"}}));
  BOOST_TEST(arma::abs(three.probabilities(both) - arma::mat{{0.25, 0.25, 0.5}, {0.5, 0.25, 0.25}}).max() <
             1e-5);
  BOOST_CHECK(reloaded(three).predict_labels(make_samples(both)) == std::vector<std::string>({"c", "a"}));
}

BOOST_FIXTURE_TEST_CASE(fits_and_predictions_run_side_by_side_and_restore_blas, Planted) {
  auto* const blas_threads = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_num_threads"));
  const int before = blas_threads != nullptr ? blas_threads() : 0;
  SparseRegression shared({.k = 3});
  shared.fit(features, targets);
  std::vector<arma::vec> predictions(8);
  {
    std::vector<std::jthread> threads(predictions.size());
    for (std::size_t i = 0; i < threads.size(); ++i) {
      threads[i] = std::jthread([&, i] {
        SparseRegression own({.k = 3, .run = {.threads = i + 1}});
        own.fit(features, targets);
        predictions[i] = (i % 2 == 0 ? own : shared).predict(features);
      });
    }
  }
  for (const arma::vec& predicted : predictions)
    BOOST_TEST(arma::norm(predicted - shared.predict(features)) < 1e-10);
  BOOST_TEST((blas_threads != nullptr ? blas_threads() : 0) == before);
}

BOOST_AUTO_TEST_CASE(new_rows_are_matched_by_name) {
  const test::Scratch scratch;
  SparseRegression model({.k = 2});
  model.fit(read_samples(
      scratch.write("train.csv", "soil,x,y\nclay,1,3\nsand,2,10\nclay,3,7\nsand,4,14\nclay,5,11\n")));
  const arma::vec predicted =
      reloaded(model).predict(read_samples(scratch.write("new.csv", "X,soil\n10,sand\n,clay\n")));
  BOOST_TEST(arma::norm(predicted - arma::vec{26, 7}) < 1e-9);
  BOOST_TEST(contains(
      error_of([&] { model.predict(read_samples(scratch.write("bad.csv", "z,soil\n1,sand\n"))); }), "'x'"));
}

BOOST_AUTO_TEST_CASE(a9a_predicts_its_narrower_test_file, *test::needs_real_data()) {
  SparseRegression model({.k = 12});
  BOOST_TEST(2 * model.fit(read_samples(test::real_data("libsvm/a9a"))).objective < 15157.114 * 1.0001);
  const Samples test_rows = read_samples(test::real_data("libsvm/a9a.t"));
  BOOST_TEST(model.coefficients().n_elem == 123U);
  BOOST_TEST(model.predict(test_rows).n_elem == 16281U);
  BOOST_TEST(arma::all(reloaded(model).predict(test_rows) == model.predict(test_rows)));
}

BOOST_AUTO_TEST_SUITE_END()
