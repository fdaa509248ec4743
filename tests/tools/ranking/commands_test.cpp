#include "tools/completion/harness.hpp"

BOOST_AUTO_TEST_SUITE(ranking_commands)

using namespace foursplit::test;

/// Who buys tea buys milk, and who buys beer buys nuts. The log is raw: it has a guest and a return.
struct Shop : Harness {
  Shop() {
    std::string log = "invoice_no,date,customer,product,quantity\n";
    int line = 0;
    const auto buy = [&](const std::string& customer, const std::string& product, int quantity = 1) {
      ++line;
      log += std::to_string(line) + ",2024-03-" + std::to_string(10 + line % 20) + "," + customer + "," +
             product + "," + std::to_string(quantity) + "\n";
    };
    for (int customer = 0; customer < 60; ++customer) {
      const std::string name = "c" + std::to_string(customer);
      buy(name, customer % 2 == 0 ? "tea" : "beer");
      if (customer >= 2) buy(name, customer % 2 == 0 ? "milk" : "nuts");
    }
    buy("", "tea");
    buy("c5", "tea", -1);
    folder.write("log.csv", log);
  }

  void train() const {
    ok(fit + " --skip-bad-lines --time date --half-life 100 --blend 1,1,0.01 --lambda 1");
  }

  const std::string fit = "train completion log.csv --implicit --model m.fsm";
};

BOOST_FIXTURE_TEST_CASE(a_raw_log_needs_a_flag_and_its_times_get_a_note, Shop) {
  const Scratch::Outcome refused = folder.run("foursplit " + fit);
  BOOST_TEST(refused.status == 1);
  BOOST_TEST(contains(refused.err, "120"));
  const Scratch::Outcome taken = folder.run("foursplit " + fit + " --skip-bad-lines --json");
  BOOST_TEST(contains(taken.err, "--time"));
  const auto result = nlohmann::json::parse(taken.out);
  BOOST_TEST(result["observed"] == 118);
  BOOST_TEST(result["input_columns"] == nlohmann::json({"customer", "product", "quantity"}));
}

BOOST_FIXTURE_TEST_CASE(a_warm_start_keeps_every_choice_but_those_typed, Shop) {
  const nlohmann::json first = json(fit + " --skip-bad-lines --time date");
  const std::string again = "train completion log.csv --warm-start m.fsm --model next.fsm";
  const nlohmann::json second = json(again);
  for (const char* key :
       {"time", "half_life", "lambda", "unobserved_weight", "max_rank", "neighbours", "blend"})
    BOOST_TEST(second.at(key) == first.at(key));
  BOOST_TEST(json(again + " --blend 1,0,0")["neighbours"] == 0);
  BOOST_TEST(json(again + " --neighbours 0")["blend"][1] == 0);
  BOOST_TEST(json(again + " --neighbours 2")["neighbours"] == 2);
  BOOST_TEST(json(again + " --blend auto")["blend"][2] > 0);
}

BOOST_FIXTURE_TEST_CASE(lists_have_titles_and_reasons, Shop) {
  train();
  folder.write("titles.csv", "id,title\nmilk,\"Milk, whole\"\ntea,Green tea\n");
  const std::string ask = "recommend m.fsm --top 1 --labels titles.csv --explain";
  const std::vector<std::string> line = cells(ok(ask + " --row c0"), '\t').at(0);
  BOOST_TEST(line == std::vector<std::string>({"milk", line.at(1), "Milk, whole", "Green tea"}));
  const nlohmann::json rows = json(ask + " --rows c0,c1")["rows"];
  BOOST_TEST(rows.at(0) == json(ask + " --row c0"));
  const nlohmann::json best = rows.at(1).at("recommendations").at(0);
  BOOST_TEST(best.at("column") == "nuts");
  BOOST_TEST(best.at("label").is_null());
  BOOST_TEST(best.at("because").at(0).at("column") == "beer");
}

BOOST_FIXTURE_TEST_CASE(files_of_ids_narrow_the_lists, Shop) {
  train();
  folder.write("ids.txt", "milk\ncaviar\n");
  folder.write("none.txt", "");
  const Scratch::Outcome outcome = folder.run("foursplit recommend m.fsm --row c0 --exclude-file ids.txt");
  BOOST_TEST(cells(outcome.out).size() == 2);
  BOOST_TEST(!contains(outcome.out, "milk"));
  BOOST_TEST(contains(outcome.err, "1 of the 2"));
  BOOST_TEST(cells(ok("recommend m.fsm --row c1 --candidates-file ids.txt"), '\t').at(0).at(0) == "milk");
  BOOST_TEST(ok("recommend m.fsm --all --candidates-file none.txt").empty());
}

BOOST_FIXTURE_TEST_CASE(new_choices_replace_a_history_or_add_to_it, Shop) {
  train();
  folder.write("today.csv", "customer,product\nc0,beer\n");
  BOOST_TEST(contains(ok("recommend m.fsm --new today.csv"), "tea"));
  const Cells added = cells(ok("recommend m.fsm --new today.csv --add-history"), '\t');
  BOOST_TEST_REQUIRE(added.size() == 2);
  for (const auto& line : added) BOOST_TEST(std::stod(line.at(2)) > 0.5);
}

BOOST_FIXTURE_TEST_CASE(repeats_and_zero_counts_are_not_wanted, Shop) {
  train();
  folder.write("later.csv", "customer,product,quantity\nc0,milk,1\nc0,tea,2\nc0,nuts,0\n");
  const nlohmann::json scores = json("evaluate m.fsm later.csv --top 1");
  BOOST_TEST(scores["recall"] == 1);
  BOOST_TEST(scores["repeats"] == 1);
  BOOST_TEST(scores["zero_counts"] == 1);
  BOOST_TEST(json("evaluate m.fsm later.csv --top 1 --keep-seen")["recall"] == 0.5);
}

BOOST_FIXTURE_TEST_CASE(real_logs_rank_as_well_as_the_best_tuned_peer, Harness, *needs_real_data()) {
  // The marks are the NDCG of EASE on the first, and of fading popularity on the others.
  for (const auto& [name, mark] : {std::pair("steam", 0.3021), {"retail", 0.1009}, {"tweetings", 0.1408}}) {
    const std::string stem = "'" + real_data("logs").string() + "/" + name;
    ok("train completion " + stem + ".csv' --implicit --model m.fsm" +
       (stem.ends_with("steam") ? "" : " --time time"));
    BOOST_TEST(json("evaluate m.fsm " + stem + "-test.csv'")["ndcg"].get<double>() >= 0.99 * mark, name);
  }
}

BOOST_AUTO_TEST_SUITE_END()
