#include "archive/json.hpp"
#include "logs.hpp"

BOOST_AUTO_TEST_SUITE(searching)

using namespace foursplit;
using namespace foursplit::test;

bool warns_of_popularity(const FitReport& report) {
  return std::ranges::any_of(report.warnings,
                             [](const std::string& text) { return contains(text, "popularity"); });
}

BOOST_AUTO_TEST_CASE(tastes_are_found_and_their_absence_is_a_warning) {
  MatrixCompletion model({.implicit = true});
  BOOST_TEST(!warns_of_popularity(model.fit(choices(300, 90, 1))));
  for (const Recommendation& entry : model.recommend("2", {.top = 5}))
    BOOST_TEST(std::stoul(entry.column) % 3 == 2);

  detail::Random random(2);
  arma::mat tasteless(1000, 90);
  for (std::size_t j = 0; j < 90; ++j) {
    for (double& cell : tasteless.col(j)) cell = random.uniform() < 2.0 / (3.0 + j) ? 1 : hole;
  }
  BOOST_TEST(warns_of_popularity(model.fit(tasteless)));
}

// Training has only long histories, which give popularity little weight.
BOOST_AUTO_TEST_CASE(a_row_of_one_choice_ranks_no_worse_than_popularity) {
  detail::Random random(6);
  arma::mat grid(300, 400);
  for (std::size_t i = 0; i < grid.n_rows; ++i) {
    for (std::size_t j = 0; j < grid.n_cols; ++j)
      grid(i, j) = random.uniform() < (i % 8 == j % 8 ? 3 : 1) * 8 / (25.0 + j) ? 1 : hole;
  }
  const MatrixCompletion model = fitted({.implicit = true}, arma::mat(grid.head_rows(150)));
  int gain = 0;
  for (std::size_t i = 150; i < grid.n_rows; ++i) {
    const auto hits = [&](const std::vector<Recommendation>& list) {
      return std::ranges::count_if(
          list, [&](const auto& entry) { return grid(i, std::stoul(entry.column) - 1) == 1; });
    };
    for (const arma::uword j : arma::find_finite(grid.row(i)).eval())
      gain += hits(model.fold_in({{id(j), 1}}).recommend()) -
              hits(model.recommend("stranger", {.exclude = {id(j)}}));
  }
  BOOST_TEST(gain >= 0);
}

BOOST_AUTO_TEST_CASE(with_times_the_lists_follow_the_fashion) {
  const MatrixCompletion model = fitted({.implicit = true}, fashions());
  BOOST_TEST(*model.options().half_life < 20);
  for (const char* row : {"1", "2", "3", "stranger"}) {
    for (const Recommendation& entry : model.recommend(row, {.top = 3}))
      BOOST_TEST(std::stoul(entry.column) > 90);
  }
}

BOOST_AUTO_TEST_CASE(a_mistaken_time_fades_nothing) {
  TimedLog log = fashion_log();
  log.add(0, 0, 1e6);
  log.add(1, 0, -18000);
  MatrixCompletion model({.implicit = true});
  const FitReport report = model.fit(log.ratings());
  BOOST_TEST_REQUIRE(!report.warnings.empty());
  BOOST_TEST(contains(report.warnings.back(), "1 of 3002 times"));
  BOOST_TEST(*model.options().half_life < 20);
  for (const Recommendation& entry : model.recommend("stranger")) BOOST_TEST(std::stoul(entry.column) > 90);
}

BOOST_AUTO_TEST_CASE(what_was_chosen_is_saved_repeated_and_inherited) {
  const MatrixCompletion model = fitted({.implicit = true, .run = {.tolerance = 1e-7}}, fashions());
  const arma::mat scores = predictions_of(model, 300, 100);
  BOOST_TEST(frobenius(predictions_of(reloaded(model), 300, 100) - scores) == 0);
  BOOST_TEST(frobenius(predictions_of(fitted(model.options(), fashions()), 300, 100) - scores) <
             0.01 * frobenius(scores));

  MatrixCompletion next({.implicit = true, .run = {.seed = 5}});
  next.fit(fashions(), reloaded(model));
  for (const char* key :
       {"lambda", "unobserved_weight", "neighbours", "neighbour_ridge", "blend", "half_life"})
    BOOST_TEST(detail::compact_json(next.summary().get(key)) ==
               detail::compact_json(model.summary().get(key)));
}

BOOST_AUTO_TEST_CASE(the_number_of_threads_changes_nothing) {
  const arma::mat grid = choices(300, 90, 3);
  const auto scores = [&](int threads) {
    return predictions_of(fitted({.implicit = true, .run = {.threads = threads}}, grid), 300, 90);
  };
  BOOST_TEST(frobenius(scores(1) - scores(3)) == 0);
}

BOOST_AUTO_TEST_CASE(a_given_lambda_is_low_rank_alone_unless_more_is_asked_for) {
  const arma::mat grid = choices(90, 45, 4);
  CompletionOptions options{.lambda = 3, .implicit = true};
  const CompletionOptions plain = fitted(options, grid).options();
  BOOST_TEST(plain.blend == std::vector<double>({1, 0, 0}));
  BOOST_TEST(*plain.neighbours == 0);
  options.auto_blend = true;
  BOOST_TEST(fitted(options, grid).options().blend[2] > 0);
}

BOOST_AUTO_TEST_CASE(the_smallest_logs_give_finite_scores) {
  const std::vector<std::vector<Rating>> logs = {{{"a", "x"}},
                                                 {{"a", "x"}, {"b", "x"}},
                                                 {{"a", "x"}, {"a", "y"}},
                                                 {{"a", "x", 0}, {"b", "y", 0}},
                                                 {{"a", "x", 1e100}, {"b", "y", 1e-100}, {"b", "x"}}};
  for (const std::vector<Rating>& log : logs) {
    const MatrixCompletion model = reloaded(fitted({.implicit = true}, Ratings(log)));
    BOOST_TEST(std::isfinite(model.recommend("a", {.keep_seen = true}).at(0).score));
  }
  TimedLog at_once(2, 2);
  for (const std::size_t cell : {0, 1, 2}) at_once.add(cell / 2, cell % 2, 0);
  BOOST_TEST(reloaded(fitted({.implicit = true}, at_once.ratings())).recommend("2").at(0).score > 0);
}

BOOST_AUTO_TEST_CASE(a_stop_at_any_stage_leaves_a_model) {
  const arma::mat grid = choices(1200, 45, 1);
  for (const std::string_view last : {"choosing the penalties", "choosing the neighbours' ridge",
                                      "choosing the blend", "regressing on neighbours"}) {
    std::atomic<bool> stop = false;
    CompletionOptions options{.implicit = true};
    // Only the search's neighbours can then give a score.
    if (last == "regressing on neighbours") options.blend = {0, 1, 0};
    options.run.stop = &stop;
    options.run.progress = [&](std::string_view stage, double) { stop = stop || stage == last; };
    MatrixCompletion model(options);
    BOOST_TEST_CONTEXT(last) {
      BOOST_TEST(to_string(model.fit(grid).status) == "interrupted");
      BOOST_TEST(reloaded(model).recommend("1").at(0).score > 0);
    }
  }
}

BOOST_AUTO_TEST_CASE(options_that_would_do_nothing_are_refused) {
  const auto refusal = [](const CompletionOptions& options) {
    return error_of([&] { fitted(options, choices(9, 6, 1)); });
  };
  BOOST_TEST(contains(refusal({.neighbours = 5}), "`implicit`"));
  BOOST_TEST(contains(refusal({.implicit = true, .half_life = 3}), "`time`"));
  BOOST_TEST(contains(refusal({.implicit = true, .blend = {1, 1}}), "three weights"));
  BOOST_TEST(contains(refusal({.implicit = true, .blend = {0, 0, 0}}), "not all 0"));
  BOOST_TEST(contains(refusal({.implicit = true, .neighbours = 0, .blend = {1, 1, 1}}), "`neighbours` is 0"));
  BOOST_TEST(contains(refusal({.implicit = true, .neighbours = 5, .blend = {1, 0, 1}}), "do nothing"));
}

BOOST_AUTO_TEST_SUITE_END()
