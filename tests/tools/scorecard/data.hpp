#pragma once

#include <fmt/format.h>

#include <cmath>
#include <functional>
#include <sstream>
#include <string>
#include <vector>

#include "core/random.hpp"
#include "support/json.hpp"

namespace foursplit::test {

using nlohmann::json;

/// A scratch folder in which tables are made and models are trained.
struct Desk : Scratch {
  detail::Random random{1};

  void table(std::string_view name, const std::string& header, int rows,
             const std::function<std::string(int row)>& line) const {
    std::string text = header + "\n";
    for (int row = 0; row < rows; ++row) text += line(row) + "\n";
    write(name, text);
  }
  json train(const std::string& arguments) const {
    return run_json(*this, "foursplit train regression --model m.fsm --json " + arguments);
  }
  Outcome try_train(const std::string& arguments) const {
    return run("foursplit train regression --model m.fsm " + arguments);
  }
  json inspect() const { return run_json(*this, "foursplit inspect m.fsm --json"); }
  json evaluate(const std::string& arguments) const {
    return run_json(*this, "foursplit evaluate m.fsm --json " + arguments);
  }
  /// All the numbers that `predict` prints, line by line.
  std::vector<double> predict(const std::string& arguments) const {
    const Outcome outcome = run("foursplit predict m.fsm " + arguments);
    BOOST_TEST_REQUIRE(outcome.status == 0, outcome.err);
    return numbers_in(outcome.out);
  }

  static std::vector<double> numbers_in(std::string text) {
    std::ranges::replace(text, ',', '\n');
    std::istringstream cells(text);
    std::vector<double> numbers;
    for (std::string cell; std::getline(cells, cell);) numbers.push_back(std::stod(cell));
    return numbers;
  }
};

inline double gap(const json& value, double expected) { return std::abs(value.get<double>() - expected); }

inline void check_near(const std::vector<double>& values, const std::vector<double>& expected,
                       double tolerance = 1e-8) {
  BOOST_TEST_REQUIRE(values.size() == expected.size());
  for (std::size_t i = 0; i < values.size(); ++i)
    BOOST_TEST(std::abs(values[i] - expected[i]) <= tolerance, values[i] << " against " << expected[i]);
}

inline void check_says(const Scratch::Outcome& outcome, int status, const std::vector<std::string>& parts) {
  BOOST_TEST(outcome.status == status, outcome.err);
  for (const std::string& part : parts)
    BOOST_TEST(contains(outcome.err, part), part << " in " << outcome.err);
}

}  // namespace foursplit::test
