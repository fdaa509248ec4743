#include "logs.hpp"

BOOST_AUTO_TEST_SUITE(parts)

using namespace foursplit;
using namespace foursplit::test;

double largest_difference(const arma::mat& left, const arma::mat& right) {
  return arma::abs(left - right).max();
}

BOOST_AUTO_TEST_CASE(with_all_columns_as_neighbours_the_scores_are_those_of_ease) {
  const arma::mat grid = choices(120, 45, 1);
  const arma::mat chosen = ones_and_zeros(grid);
  const arma::mat inverse = arma::inv_sympd(chosen.t() * chosen + 5 * arma::eye(45, 45));
  const arma::mat weights = arma::eye(45, 45) - inverse * arma::diagmat(1 / inverse.diag());
  BOOST_TEST(largest_difference(predictions_of(fitted(blended(0, 1, 0), grid), 120, 45), chosen * weights) <
             1e-4);
}

BOOST_AUTO_TEST_CASE(a_column_is_regressed_on_its_most_similar_columns) {
  const arma::mat grid = choices(400, 30, 2);
  const arma::mat gram = ones_and_zeros(grid).t() * ones_and_zeros(grid);
  CompletionOptions options = blended(0, 1, 0);
  options.neighbours = 7;
  const MatrixCompletion model = fitted(options, grid);
  for (const arma::uword j : {0, 13, 29}) {
    arma::vec weights(30);
    for (std::size_t i = 0; i < 30; ++i) weights[i] = model.fold_in({{id(i), 1}}).predict(id(j));
    const arma::uvec used = arma::find(weights);
    BOOST_TEST_REQUIRE(used.size() == 7);
    for (const arma::uword i : used) BOOST_TEST(i % 3 == j % 3);
    const arma::vec exact = arma::solve(gram(used, used) + 5 * arma::eye(7, 7), gram(used, arma::uvec{j}));
    BOOST_TEST(largest_difference(weights(used), exact) < 1e-5);
  }
}

// More columns than those whose products are all kept, in groups of three that a row chooses whole.
BOOST_AUTO_TEST_CASE(rare_columns_get_exact_weights_too) {
  std::vector<Rating> log;
  for (std::size_t j = 0; j < 6000; ++j) {
    for (const std::size_t row : {j / 3 * 2, j / 3 * 2 + 1}) log.push_back({id(row), id(j)});
  }
  CompletionOptions options = blended(0, 1, 0);
  options.lambda = 1000;
  const MatrixCompletion model = fitted(options, Ratings(log));
  for (const std::size_t j : {0, 5997})
    BOOST_TEST(std::abs(model.fold_in({{id(j), 1}}).predict(id(j + 1)) - 2.0 / (2 + 2 + 5)) < 1e-6);
}

BOOST_AUTO_TEST_CASE(a_blend_is_the_weighted_sum_of_its_parts) {
  const arma::mat grid = choices(60, 45, 3);
  const auto scores = [&](const CompletionOptions& options) {
    return predictions_of(fitted(options, grid), 60, 45);
  };
  const arma::mat rest = scores(blended(0.5, 2, 0.25)) - 0.5 * entries_of(fitted(blended(1, 0, 0), grid)) -
                         2 * scores(blended(0, 1, 0));
  const arma::rowvec popularity = arma::mean(ones_and_zeros(grid));
  for (std::size_t i = 0; i < 60; ++i) {
    const double weight = rest(i, 0) / popularity[0];
    BOOST_TEST(std::abs(weight - 0.25 - 2.5 * 0.6 / arma::accu(grid.row(i) == 1)) < 1e-3);
    BOOST_TEST(largest_difference(rest.row(i), weight * popularity) < 1e-4);
  }
  BOOST_TEST(largest_difference(scores(blended(0, 0, 1)), arma::repmat(popularity, 60, 1)) < 1e-12);
}

BOOST_AUTO_TEST_CASE(a_list_holds_the_best_predictions) {
  const arma::mat grid = choices(70, 600, 4);
  const MatrixCompletion model = fitted(blended(1, 1, 0.3), grid);
  arma::mat scores = predictions_of(model, 70, 600);
  scores(arma::find_finite(grid)).fill(-1e9);
  std::size_t row = 0;
  model.recommend_rows(model.row_ids(), [&](const std::vector<RankedList>& lists) {
    for (const RankedList& list : lists) {
      const arma::rowvec best = arma::sort(scores.row(row++), "descend");
      BOOST_TEST(std::abs(list.columns.front().score - best[0]) < 1e-6);
      BOOST_TEST(std::abs(list.columns.back().score - best[9]) < 1e-6);
    }
  });
  BOOST_TEST(row == 70);
}

BOOST_AUTO_TEST_CASE(a_choice_is_half_as_popular_after_a_half_life) {
  TimedLog log(4, 3);
  log.add(0, 0, 30);
  log.add(1, 1, 20);
  log.add(2, 2, 0);
  log.add(3, 2, 10);
  CompletionOptions options = blended(0, 0, 1);
  options.half_life = 10;
  const MatrixCompletion model = fitted(options, log.ratings());
  BOOST_TEST(std::abs(model.predict("4", "2") / model.predict("4", "1") - 0.5) < 1e-6);
  BOOST_TEST(std::abs(model.predict("4", "3") / model.predict("4", "1") - 0.375) < 1e-6);
}

BOOST_AUTO_TEST_CASE(a_row_with_nothing_in_common_gets_the_popular_columns) {
  std::vector<Rating> log = ratings_of(choices(60, 45, 5));
  log.push_back({"hermit", "cave"});
  for (const CompletionOptions& options : {blended(1, 0, 0), blended(1, 1, 0), blended(1, 1, 0.01)}) {
    const MatrixCompletion model = fitted(options, Ratings(log));
    BOOST_TEST(columns_of(model.recommend("hermit")) == columns_of(model.recommend("stranger")));
  }
}

BOOST_AUTO_TEST_CASE(the_reasons_add_up_to_the_personal_score) {
  const MatrixCompletion model = fitted(blended(0.7, 0.3, 0), choices(90, 45, 6));
  const FoldedRow row = model.fold_in({{"1", 1}, {"4", 5}});
  const Recommendation best = row.recommend()[0];
  const std::vector<Recommendation> reasons = row.explain(best.column);
  BOOST_TEST_REQUIRE(reasons.size() == 2);
  BOOST_TEST(reasons[0].score >= reasons[1].score);
  BOOST_TEST(std::abs(reasons[0].score + reasons[1].score - best.score) < 1e-5);
  BOOST_TEST(model.explain("stranger", "1").empty());
  BOOST_TEST(model.explain("1", "unknown").empty());
}

BOOST_AUTO_TEST_CASE(added_history_counts_as_if_it_came_with_the_rest) {
  std::vector<Rating> log = ratings_of(choices(60, 45, 7));
  log.insert(log.end(), {{"ann", "1", 2}, {"ann", "4", 1}});
  const MatrixCompletion model = reloaded(fitted(blended(1, 1, 0.1), Ratings(log)));
  const FoldedRow added = model.add_history("ann", {{"1", 3}, {"2", 1}});
  const FoldedRow whole = model.fold_in({{"1", 5}, {"2", 1}, {"4", 1}});
  for (std::size_t j = 0; j < 45; ++j)
    BOOST_TEST(std::abs(added.predict(id(j)) - whole.predict(id(j))) < 1e-5);
  BOOST_TEST(added.recommend({.top = 100}).size() == 42);
}

BOOST_AUTO_TEST_CASE(a_new_column_gets_the_mean_score_of_its_lookalikes) {
  std::string table = "id,taste\nnew,t1\nodd,none\n";
  for (std::size_t j = 0; j < 45; ++j) table += id(j) + ",t" + std::to_string(j % 3) + "\n";
  const arma::mat grid = choices(90, 45, 9);
  const Ratings log(ratings_of(grid));
  CompletionOptions options = blended(1, 1, 0.5);
  const MatrixCompletion plain = fitted(options, log);
  options.column_features = read_side_features(Scratch().write("features.csv", table));
  const MatrixCompletion model = reloaded(fitted(options, log));
  for (std::size_t i = 0; i < 9; ++i) {
    double sum = 0;
    for (std::size_t j = 1; j < 45; j += 3) sum += plain.predict(id(i), id(j));
    BOOST_TEST(std::abs(model.predict(id(i), "new") - sum / 15) < 1e-5);
    BOOST_TEST(model.predict(id(i), "odd") == 0);
    BOOST_TEST(std::ranges::count(columns_of(model.recommend(id(i), {.top = 5})), "new") ==
               (i % 3 == 1 ? 1 : 0));
  }
  BOOST_TEST(std::abs(model.fold_in({{"2", 1}}).predict("5") - plain.fold_in({{"2", 1}}).predict("5")) <
             1e-6);
  BOOST_TEST(std::stoul(model.fold_in({{"new", 1}}).recommend()[0].column) % 3 == 2);
}

BOOST_AUTO_TEST_CASE(no_candidates_give_no_columns) {
  const MatrixCompletion model = fitted(blended(1, 1, 1), choices(30, 15, 8));
  BOOST_TEST(model.recommend("1", {.only_candidates = true}).empty());
  const std::vector<std::string> warnings = model.review({.exclude = {"1", "x", "y"}});
  BOOST_TEST_REQUIRE(warnings.size() == 1);
  BOOST_TEST(contains(warnings[0], "2 of the 3"));
}

BOOST_AUTO_TEST_SUITE_END()
