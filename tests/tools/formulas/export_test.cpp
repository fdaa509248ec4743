#include "../scorecard/data.hpp"

BOOST_AUTO_TEST_SUITE(exported_source)

using namespace foursplit::test;

std::string csv_cell(const json& cell) {
  if (!cell.is_string()) return cell.is_null() ? "" : cell.dump();
  std::string text = "\"";
  for (const char byte : cell.get<std::string>()) text.append(byte == '"' ? 2 : 1, byte);
  return text + '"';
}

struct Exports : Desk {
  /// As NAME.csv for foursplit, and as NAME.json for the source.
  void write_rows(const std::string& name, const json& rows) const {
    std::string text;
    for (const auto& cell : rows[0].items()) text += csv_cell(cell.key()) + ",";
    for (const json& row : rows) {
      text.back() = '\n';
      for (const json& cell : row) text += csv_cell(cell) + ",";
    }
    text.back() = '\n';
    write(name + ".csv", text);
    write(name + ".json", rows.dump());
  }

  json run_exported(const std::string& model = "m.fsm") const {
    return run_json(*this, fmt::format("python3 '{}' '{}' new.json",
                                       source_file("tests/tools/formulas/run_exported.py").string(), model));
  }

  void check_numbers(const std::vector<double>& expected, const std::string& model = "m.fsm") const {
    const json results = run_exported(model);
    for (const char* language : {"sql", "c", "python"}) {
      BOOST_TEST_INFO_SCOPE(language);
      std::vector<double> values;
      for (const json& row : results.at(language)) values.insert(values.end(), row.begin(), row.end());
      BOOST_TEST_REQUIRE(values.size() == expected.size());
      double worst = 0;
      for (std::size_t i = 0; i < values.size(); ++i)
        worst = std::max(worst, std::abs(values[i] - expected[i]) / std::max(std::abs(expected[i]), 1.0));
      BOOST_TEST(worst < 1e-11);
    }
  }
};

/// Every name and level would end a literal or a comment in some language.
struct AwkwardTable : Exports {
  const std::string age = "age \"at\" entry'); --";
  const std::string dose = "dosé\\ */ ?\?/ {0}";
  const std::string plan = "it's \"\"\"plan";
  const std::vector<json> plans = {"a'b", "c\"d\\", "x' OR 'y", "größe\t%s", nullptr};

  json row(double spread) {
    const double a = 40 + 10 * spread * random.normal();
    const double d = spread * random.normal();
    const std::size_t p = random.below(plans.size());
    const std::size_t code = random.below(3);
    const bool lacks_age = random.uniform() < 0.15;
    const double signal = (lacks_age ? 2 : std::max(a - 40, 0.0) / 5 + (a - 40) * d / 10) +
                          (p == 1 ? 2 * std::abs(d) : 0) + 0.5 * static_cast<double>(p) +
                          (code == 2 ? 1 : 0) + 0.2 * random.normal();
    return {{age, lacks_age ? json() : json(a)},
            {dose, d},
            {plan, plans[p]},
            {"code", 7 + code},
            {"exposure", random.uniform()},
            {"y", std::exp(signal / 3)},
            {"z", signal},
            {"two", signal + random.normal() > 2.5 ? "sick" : "well"},
            {"three", signal < 1.5 ? "lo'w"
                      : signal < 3 ? "mid\\"
                                   : "high"}};
  }

  AwkwardTable() {
    json rows = json::array();
    for (int i = 0; i < 400; ++i) rows.push_back(row(1));
    write_rows("old", rows);
    rows = json::array();
    for (int i = 0; i < 80; ++i) rows.push_back(row(3));
    for (int i = 0; i < 8; ++i) {
      rows[i][plan] = "unseen";
      rows[8 + i][dose] = nullptr;
      rows[16 + i]["code"] = i % 2 == 0 ? json(99) : json();
      rows[24 + i][age] = -999;
    }
    write_rows("new", rows);
  }
};

BOOST_FIXTURE_TEST_CASE(a_formula_agrees_on_holes_unseen_levels_and_far_values, AwkwardTable) {
  const json fit =
      train("old.csv --target z --ignore y,two,three --categorical code --missing=-999 --terms interactions");
  for (const char* part : {"max(", " × ", " is missing", "code="})
    BOOST_TEST(contains(fit["selected"].dump(), part), part);
  check_numbers(predict("new.csv"));
}

BOOST_FIXTURE_TEST_CASE(ramps_offsets_and_links_agree, AwkwardTable) {
  const json fit = train(
      "old.csv --target y --ignore z,two,three --loss poisson --offset exposure --terms interactions "
      "--nonnegative");
  BOOST_TEST(contains(fit["selected"].dump(), "min(max("));
  check_numbers(predict("new.csv"));
  train("old.csv --target y --ignore z,two,three --log-target --k 3");
  check_numbers(predict("new.csv"));
}

BOOST_FIXTURE_TEST_CASE(several_targets_come_in_their_order, AwkwardTable) {
  train("old.csv --target z,y --ignore two,three --terms curves --k 5");
  check_numbers(predict("new.csv"));
}

BOOST_FIXTURE_TEST_CASE(a_classifier_gives_the_probability_or_the_label, AwkwardTable) {
  train("old.csv --target two --ignore y,z,three --loss logistic --positive sick --k 3 --clip");
  check_numbers(predict("new.csv --probabilities"));

  train("old.csv --target three --ignore y,z,two --loss logistic --terms curves --k 6");
  const std::string expected = run("foursplit predict m.fsm new.csv").out;
  for (const char* label : {"lo'w", "mid\\", "high"}) BOOST_TEST(contains(expected, label));
  for (const json& rows : run_exported()) {
    std::string labels;
    for (const json& result : rows) labels += result[0].get<std::string>() + "\n";
    BOOST_TEST(labels == expected);
  }
}

BOOST_FIXTURE_TEST_CASE(a_sum_may_be_longer_than_an_expression_may_be_deep, Exports) {
  json rows = json::array();
  for (int i = 0; i < 8; ++i) {
    json& row = rows.emplace_back(json{{"y", random.normal()}});
    for (int j = 0; j < 1100; ++j) row[fmt::format("x{}", j)] = random.normal();
  }
  write_rows("new", rows);
  BOOST_TEST(train("new.csv --target y --k 1100 --ridge 1")["nonzeros"] == 1100);
  check_numbers(predict("new.csv"));
}

BOOST_FIXTURE_TEST_CASE(a_released_model_is_exported_and_another_kind_refused, Exports) {
  const std::string folder = source_file("tests/compatibility/format-1");
  write("new.json", R"([{"x3": 1, "x1": 2, "soil": "kind 1", "x2": 0, "x4": 0},
                        {"x3": null, "x1": -1, "soil": "kind 2", "x2": 0, "x4": 0},
                        {"x3": 0.5, "x1": 0, "soil": "unseen", "x2": 0, "x4": 0}])");
  check_numbers(numbers_in(read_file(folder + "/table.out")), folder + "/table.fsm");
  check_says(run("foursplit export '" + folder + "/ratings.fsm' --as c"), 1, {"completion", "regression"});
  check_says(run("foursplit export '" + folder + "/table.fsm'"), 2, {"--as"});
}

BOOST_AUTO_TEST_SUITE_END()
