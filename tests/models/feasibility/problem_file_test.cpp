#include "models/feasibility/helpers.hpp"

BOOST_AUTO_TEST_SUITE(problem_file)

using namespace foursplit;
using namespace foursplit::test;
using arma::mat;
using arma::vec;

std::string with_set(const std::string& set, const std::string& shape = "[3]") {
  return R"({"shape": )" + shape + R"(, "sets": [)" + set + "]}";
}

std::string refusal_of(const std::string& text) {
  const Scratch scratch;
  return error_of([&] { Feasibility().fit_file(scratch.write("p.json", text)); });
}

void check_refusals(const std::vector<std::pair<std::string, std::string>>& mistakes) {
  for (const auto& [text, part] : mistakes) {
    const std::string message = refusal_of(text);
    BOOST_TEST(contains(message, "p.json"), part << " in: " << message);
    BOOST_TEST(contains(message, part), part << " in: " << message);
  }
}

BOOST_AUTO_TEST_CASE(a_mistake_names_the_set_and_the_key) {
  check_refusals({
      {with_set(R"({"name": "cap", "type": "box", "uper": 1})"),
       "set 'cap': unknown key 'uper'; did you mean 'upper'?"},
      {with_set(R"({"type": "simplx"})"), "set number 1: unknown 'type' 'simplx'; did you mean 'simplex'?"},
      {with_set(R"({"typ": "simplex"})"), "did you mean 'type'?"},
      {with_set(R"({"type": "binary"}, {"type": "sparse"})"), "set 'sparse': 'k' is missing"},
      {with_set(R"({"type": "sparse", "k": 1.5})"), "'k' must be a whole number"},
      {with_set(R"({"type": "sparse", "k": true})"), "'k' has true"},
      {with_set(R"({"type": "box", "upper": [1, 2]})"), "'upper' has 2 numbers, but needs 3"},
      {with_set(R"({"type": "box", "upper": [[1, 2], [3, 4], [5, 6]]})", "[2, 3]"), "'upper' is 3 × 2"},
      {with_set(R"({"type": "box", "lower": 0, "lower": 1})"), "'lower' is given twice"},
      {with_set(R"({"type": "affine", "matrix": [[1, 2, 3], [4]], "rhs": 0})"), "the rows of 'matrix'"},
      {with_set(R"({"type": "affine", "matrix": "absent.mtx", "rhs": 0})"), "absent.mtx"},
      {with_set(R"({"type": "ball", "radius": 1, "norm": 3})"), "'norm'"},
      {with_set(R"({"type": "binary", "on": [-1]})"), "'on' has -1"},
      {with_set(R"({"type": "binary", "on": ["a"]})"), "`near`"},
      {with_set(R"({"type": "binary", "on": {"colums": [0]}})"), "did you mean 'columns'?"},
      {with_set(R"({"type": "binary", "weight": 0})"), "'weight'"},
      {with_set(R"({"type": "fixed"})"), "'values' is missing"},
      {with_set(R"({"type": "union", "sets": [{"type": "binary", "weight": 1}]})"), "'weight'"},
      {with_set(R"({"name": "a", "type": "binary"}, {"name": "a", "type": "integer"})"), "two sets"},
      {with_set(""), "at least one set"},
      {with_set(R"({"type": "binary"})", "[0]"), "'shape'"},
      {R"({"sets": [{"type": "binary"}]})", "'shape' is missing"},
      {R"({"shape": [1], "set": []})", "did you mean 'sets'?"},
      {"[1]", "an object"},
  });
}

BOOST_AUTO_TEST_CASE(limits_are_refused_before_the_work) {
  const auto repeated = [](const std::string& text, int count) {
    std::string all;
    while (count-- > 0) all += text;
    return all;
  };
  const std::string binary = R"({"type": "binary"})";
  check_refusals({
      {with_set(binary, "[4294967296, 4294967296]"), "limit"},
      {with_set(binary, "[1e300]"), "limit"},
      {with_set(repeated(binary + ",", 5) + binary, "[10000000]"), "limit"},
      {with_set(repeated("1,", 100'000) + "1"), "limit"},
      {with_set(repeated(R"({"type": "union", "sets": [)", 9) + binary + repeated("]}", 9)), "limit"},
      {repeated("[", 100'000), "limit"},
      {std::string((std::size_t{32} << 20U) + 1, ' '), "limit"},
  });
}

BOOST_AUTO_TEST_CASE(numbers_come_in_every_form) {
  const Scratch scratch;
  scratch.write("upper.csv", "9,,9\n9,4.5,9\n");
  scratch.write("groups.csv", "0,3\n");
  const auto near = scratch.write("near.csv", "0.2,20,-7\n0.9,5,6\n");
  const auto path = scratch.write("p.json", R"({"sets": [
      {"type": "box", "lower": [[null, 0, -1], ["-inf", 0, 0]], "upper": "upper.csv"},
      {"type": "box", "upper": [0, 0, 0, 0, 0, 2], "on": [5]},
      {"type": "one_hot", "groups": "groups.csv"},
      {"type": "ball", "radius": 15, "norm": "inf"}]})");
  Feasibility model;
  model.fit_file(path, near);
  BOOST_TEST(gap(model.point(), mat{{0, 15, -1}, {1, 4.5, 2}}) < 1e-9);
  BOOST_TEST(model.distances().contains("box 2"));
}

BOOST_AUTO_TEST_CASE(names_come_from_the_near_table) {
  const Scratch scratch;
  const auto near = scratch.write("near.csv", "gold,oil,bonds\n0.5,0.4,0.7\n");
  Feasibility model;
  model.fit_file(
      scratch.write("p.json", R"({"sets": [{"type": "simplex"}, {"type": "fixed", "on": ["Oil"]}]})"), near);
  BOOST_TEST(gap(model.point(), vec{0.2, 0.4, 0.4}) < 1e-9);

  scratch.write("caps.csv", "oil,gold,bonds\n0.1,2,3\n");
  const auto reordered = scratch.write("q.json", R"({"sets": [{"type": "box", "upper": "caps.csv"}]})");
  model.fit_file(reordered, near);
  BOOST_TEST(gap(model.point(), vec{0.5, 0.1, 0.7}) < 1e-9);
  const auto mistyped =
      scratch.write("r.json", R"({"sets": [{"type": "fixed", "on": {"columns": ["bond"]}}]})");
  BOOST_TEST(contains(error_of([&] { model.fit_file(mistyped, near); }), "did you mean 'bonds'?"));
}

BOOST_AUTO_TEST_SUITE_END()
