#include <thread>

#include "fixtures.hpp"

BOOST_AUTO_TEST_SUITE(recommending)

using namespace foursplit;
using namespace foursplit::test;

std::vector<std::string> names_of(const std::vector<Recommendation>& list) {
  std::vector<std::string> names;
  names.reserve(list.size());
  for (const Recommendation& entry : list) names.push_back(entry.column);
  return names;
}

std::vector<std::pair<std::string, double>> entries_in_row(const arma::mat& grid, std::size_t row) {
  std::vector<std::pair<std::string, double>> entries;
  for (const Rating& rating : ratings_of(grid.row(row))) entries.emplace_back(rating.column, rating.value);
  return entries;
}

struct Tastes {
  Tastes() { model.fit(grid); }

  arma::mat grid = choices(90, 600, 1);
  MatrixCompletion model{
      {.lambda = 8, .implicit = true, .unobserved_weight = 0.5, .run = {.tolerance = 1e-7}}};
};

BOOST_FIXTURE_TEST_CASE(the_list_is_the_best_unseen_columns_in_order, Tastes) {
  const arma::mat scores = entries_of(model);
  for (const std::size_t row : {0, 41, 89}) {
    std::vector<std::string> expected;
    for (const arma::uword j : arma::sort_index(scores.row(row), "descend").eval()) {
      if (std::isnan(grid(row, j)) && expected.size() < 25) expected.push_back(id(j));
    }
    const std::vector<Recommendation> list = model.recommend(id(row), {.top = 25});
    BOOST_TEST(names_of(list) == expected);
    BOOST_TEST(std::abs(list[0].score - model.predict(id(row), list[0].column)) < 1e-12);
    for (const Recommendation& entry : list) BOOST_TEST((std::stoul(entry.column) - 1) % 3 == row % 3);
  }
}

BOOST_FIXTURE_TEST_CASE(filters_narrow_the_list, Tastes) {
  const std::vector<std::string> best = names_of(model.recommend("1", {.top = 3}));
  const std::string seen = entries_in_row(grid, 0)[0].first;
  BOOST_TEST(model.recommend("1", {.exclude = {best[0], "unknown"}})[0].column == best[1]);
  const std::vector<std::string> both = {best[1], best[2]};
  BOOST_TEST(names_of(model.recommend("1", {.candidates = {best[2], seen, "unknown", best[1], best[1]}})) ==
             both);
  BOOST_TEST(model.recommend("1", {.top = 1000, .keep_seen = true}).size() == 600);
  const std::vector<Recommendation> common =
      model.recommend("1", {.top = 1000, .keep_seen = true, .min_count = 18});
  BOOST_TEST(common.size() == arma::accu(arma::sum(grid == 1, 0) >= 18));
  BOOST_TEST(contains(error_of([&] { model.recommend("1", {.top = 0}); }), "`top`"));
}

BOOST_FIXTURE_TEST_CASE(a_row_with_no_data_gets_the_popular_columns, Tastes) {
  const double most = static_cast<double>(arma::sum(grid == 1, 0).max()) / 90;
  BOOST_TEST(model.recommend("stranger")[0].score == most);
  BOOST_TEST(names_of(model.fold_in({}).recommend()) == names_of(model.recommend("stranger")));
  BOOST_TEST(names_of(model.fold_in({{"unknown", 1}}).recommend()) == names_of(model.recommend("stranger")));
}

BOOST_FIXTURE_TEST_CASE(similar_columns_share_a_taste, Tastes) {
  for (const Recommendation& entry : model.similar("8", {.top = 20})) {
    BOOST_TEST(entry.column != "8");
    BOOST_TEST(std::stoul(entry.column) % 3 == 2);
    BOOST_TEST(entry.score <= 1);
  }
  BOOST_TEST(contains(error_of([&] { model.similar("601"); }), "'601'"));
}

BOOST_FIXTURE_TEST_CASE(folding_in_a_training_row_gives_that_row, Tastes) {
  const arma::mat ratings = with_holes(1 + 3 * planted(40, 30, 3, 2), 0.5, 2);
  MatrixCompletion rated({.lambda = 1, .offset_ridge = 2, .run = {.tolerance = 1e-8}});
  rated.fit(ratings);
  for (std::size_t j = 0; j < 30; ++j) {
    BOOST_TEST(std::abs(model.fold_in(entries_in_row(grid, 4)).predict(id(j)) - model.predict("5", id(j))) <
               1e-3);
    BOOST_TEST(std::abs(rated.fold_in(entries_in_row(ratings, 4)).predict(id(j)) -
                        rated.predict("5", id(j))) < 1e-3);
  }
}

BOOST_AUTO_TEST_CASE(new_rows_of_a_grid_are_not_taken_for_the_old_ones) {
  const arma::mat truth = planted(160, 20, 2, 3);
  const arma::mat grid = with_holes(truth, 0.7, 3);
  MatrixCompletion model;
  model.fit(arma::mat(grid.head_rows(120)));
  BOOST_TEST(frobenius(model.predict(arma::mat(grid.tail_rows(40))) - truth.tail_rows(40)) <
             0.02 * frobenius(truth.tail_rows(40)));
}

BOOST_AUTO_TEST_CASE(repeated_choices_add_up) {
  std::vector<Rating> counted = ratings_of(choices(20, 15, 4));
  std::vector<Rating> repeated = counted;
  counted[0].value = 3;
  repeated.insert(repeated.end(), 2, repeated[0]);
  MatrixCompletion model({.lambda = 1, .implicit = true, .unobserved_weight = 0.3});
  const FitReport report = model.fit(Ratings(repeated));
  BOOST_TEST(report.warnings.empty());
  BOOST_TEST(report.objective == model.fit(Ratings(counted)).objective);
}

BOOST_FIXTURE_TEST_CASE(many_threads_get_the_same_answers, Tastes) {
  std::vector<std::vector<std::string>> answers(4);
  {
    std::vector<std::jthread> threads;
    threads.reserve(answers.size());
    for (auto& answer : answers) {
      threads.emplace_back([&] { answer = names_of(model.fold_in(entries_in_row(grid, 7)).recommend()); });
    }
  }
  for (const auto& answer : answers)
    BOOST_TEST(answer == names_of(model.fold_in(entries_in_row(grid, 7)).recommend()));
}

BOOST_FIXTURE_TEST_CASE(scores_of_a_ranking_follow_their_definitions, Tastes) {
  const std::vector<std::string> best = names_of(model.recommend("1", {.top = 20}));
  const Ratings truth({{"1", best[1]}, {"1", best[15]}, {"1", "unknown"}, {"stranger", "1"}});
  const CompletionScores scores = model.evaluate(truth, 10);
  BOOST_TEST(scores.unseen == 2);
  BOOST_TEST(scores.ranked_rows == 1);
  BOOST_TEST(scores.recall == 0.5);
  BOOST_TEST(std::abs(scores.ndcg - (1 / std::log2(3)) / (1 + 1 / std::log2(3))) < 1e-12);
}

BOOST_AUTO_TEST_SUITE_END()
