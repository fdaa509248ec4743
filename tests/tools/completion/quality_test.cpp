#include <cmath>
#include <map>
#include <set>

#include "harness.hpp"

BOOST_AUTO_TEST_SUITE(quality)

using namespace foursplit::test;

struct Split : Harness {
  /// Every tenth line goes to test.csv and the others to train.csv, without a header.
  void hold_out(const std::string& name) const {
    const bool has_header = name.ends_with(".csv");
    const std::string line =
        "tail -n +" + std::string(has_header ? "2" : "1") + " '" + real_data("ratings/" + name).string() +
        "' | sed 's/::/,/g' | cut -d, -f1-3 | awk '{ print > (NR % 10 ? \"train.csv\" : \"test.csv\") }'";
    BOOST_REQUIRE(folder.run(line).status == 0);
  }

  /// The mean recall and NDCG of printed lists, over their rows that have a test line in a trained column.
  std::pair<double, double> judge(const std::string& printed) const {
    std::set<std::string> trained;
    for (const auto& line : cells(read_file(folder / "train.csv"))) trained.insert(line[1]);
    std::map<std::string, std::set<std::string>> wanted;
    for (const auto& line : cells(read_file(folder / "test.csv"))) {
      if (trained.contains(line[1])) wanted[line[0]].insert(line[1]);
    }
    std::map<std::string, std::vector<std::string>> lists;
    for (const auto& line : cells(printed, '\t')) {
      if (wanted.contains(line[0])) lists[line[0]].push_back(line[1]);
    }
    double recall = 0;
    double ndcg = 0;
    for (const auto& [row, list] : lists) {
      double gain = 0;
      double ideal = 0;
      for (std::size_t place = 0; place < list.size(); ++place) {
        const auto hit = static_cast<double>(wanted[row].count(list[place]));
        recall += hit / static_cast<double>(wanted[row].size());
        gain += hit / std::log2(place + 2);
        ideal += place < wanted[row].size() ? 1 / std::log2(place + 2) : 0;
      }
      ndcg += gain / ideal;
    }
    return {recall / static_cast<double>(lists.size()), ndcg / static_cast<double>(lists.size())};
  }

  /// Fits the choices with default options, and checks `evaluate` against `recommend --all`.
  nlohmann::json ranking_scores() const {
    ok("train completion train.csv --implicit --model m.fsm");
    nlohmann::json scores = json("evaluate m.fsm test.csv --top 10");
    const auto [recall, ndcg] = judge(ok("recommend m.fsm --all"));
    BOOST_TEST_MESSAGE("ranking: " << scores);
    BOOST_TEST(std::abs(scores["recall"].get<double>() - recall) < 1e-9);
    BOOST_TEST(std::abs(scores["ndcg"].get<double>() - ndcg) < 1e-9);
    return scores;
  }
};

BOOST_FIXTURE_TEST_CASE(planted_tastes_beat_popularity, Split) {
  ok("generate completion --implicit --rows 400 --columns 300 --entries 8000 --skew 0.5 --output train.csv "
     "--test-output test.csv");
  const nlohmann::json scores = ranking_scores();
  BOOST_TEST(scores["recall"].get<double>() > 1.5 * scores["popular_recall"].get<double>());
}

// The marks are the test errors of LIBMF and of softImpute, each tuned and fitted after ridge offsets.
BOOST_FIXTURE_TEST_CASE(the_convex_fit_matches_the_best_tuned_peer_and_the_average_beats_it, Split,
                        *needs_real_data()) {
  for (const auto& [name, mark] :
       {std::pair("movielens-small.csv", 0.8348), {"movietweetings-100k.dat", 1.5290}}) {
    hold_out(name);
    ok("train completion train.csv --average 0 --model m.fsm");
    BOOST_TEST(json("evaluate m.fsm test.csv")["rmse"].get<double>() <= 1.002 * mark);
    ok("train completion train.csv --model m.fsm");
    const nlohmann::json scores = json("evaluate m.fsm test.csv --interval 0.9");
    BOOST_TEST_MESSAGE(name << ": " << scores);
    BOOST_TEST(scores["rmse"].get<double>() <= 0.985 * mark);
    BOOST_TEST(std::abs(scores["coverage"].get<double>() - 0.9) <= 0.03);
  }
}

BOOST_FIXTURE_TEST_CASE(genres_help_with_films_that_nobody_has_rated, Split, *needs_real_data()) {
  const std::string line =
      "tail -n +2 '" + real_data("ratings/movielens-small.csv").string() +
      R"(' | cut -d, -f1-3 | awk -F, '{ print > ($2 % 10 ? "train.csv" : "test.csv") }')";
  BOOST_REQUIRE(folder.run(line).status == 0);
  ok("train completion train.csv --model m.fsm --column-features '" +
     real_data("ratings/movielens-small-movies.csv").string() + "'");
  BOOST_TEST(json("evaluate m.fsm test.csv")["rmse"].get<double>() <= 0.93);
}

BOOST_FIXTURE_TEST_CASE(sparse_real_choices_beat_popularity, Split, *needs_real_data()) {
  hold_out("movietweetings-100k.dat");
  const nlohmann::json scores = ranking_scores();
  BOOST_TEST(scores["recall"].get<double>() > scores["popular_recall"].get<double>());
}

BOOST_FIXTURE_TEST_CASE(real_choices_rank_well_whether_trained_on_or_folded_in, Split, *needs_real_data()) {
  hold_out("movielens-small.csv");
  BOOST_TEST(ranking_scores()["recall"].get<double>() >= 0.222);

  BOOST_REQUIRE(folder.run("awk -F, '{ print > ($1 % 5 ? \"old.csv\" : \"new.csv\") }' train.csv").status ==
                0);
  const double trained = judge(ok("recommend m.fsm --all | awk '$1 % 5 == 0'")).first;
  ok("train completion old.csv --implicit --model old.fsm");
  const double folded = judge(ok("recommend old.fsm --new new.csv")).first;
  BOOST_TEST_MESSAGE("recall trained on " << trained << ", folded in " << folded);
  BOOST_TEST(folded >= 0.9 * trained);
}

BOOST_AUTO_TEST_SUITE_END()
