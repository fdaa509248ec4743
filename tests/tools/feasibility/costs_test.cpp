#include <cmath>
#include <fstream>

#include "support/json.hpp"

BOOST_AUTO_TEST_SUITE(cost_commands)

using namespace foursplit::test;
using nlohmann::json;

BOOST_AUTO_TEST_CASE(tables_are_matched_to_the_names) {
  const Scratch scratch;
  scratch.write("q.csv", ",gold,oil,note\noil,1,2,0\nnote,0,0,1\ngold,4,1,0\n");
  scratch.write("c.csv", "asset,cost\nnote,5\ngold,0\noil,0\n");
  scratch.write("p.json",
                R"({"names": ["oil", "gold", "note"], "minimize": {"quadratic": "q.csv", "linear": "c.csv"},
      "sets": [{"type": "affine", "matrix": [{"gold": 1, "oil": 1}], "rhs": 1}, {"type": "box", "lower": {"note": 0}}]})");
  const json trained =
      run_json(scratch, "foursplit train feasibility p.json --model m.fsm --output x.csv --json");
  BOOST_TEST(trained["cost"].get<double>() == 0.875, boost::test_tools::tolerance(1e-9));
  BOOST_TEST(trained["infeasible"] == false);
  BOOST_TEST(read_file(scratch / "x.csv").starts_with("oil,gold,note\n0.7"));
  const json saved = run_json(scratch, "foursplit inspect m.fsm --json");
  BOOST_TEST(saved["point"][0].get<double>() == 0.75, boost::test_tools::tolerance(1e-9));
  BOOST_TEST(saved["cost"] == trained["cost"]);
  BOOST_TEST(scratch.run("foursplit report m.fsm --output r.html && grep -q gold r.html").status == 0);

  scratch.write("q.csv", "gold,oil,nota\n4,1,0\n1,2,0\n0,0,1\n");
  const Scratch::Outcome misspelt = scratch.run("foursplit train feasibility p.json --model m.fsm");
  BOOST_TEST(misspelt.status == 1);
  BOOST_TEST(contains(misspelt.err, "'note'"), misspelt.err);
}

BOOST_AUTO_TEST_CASE(a_clash_is_reported_and_saved) {
  const Scratch scratch;
  scratch.write(
      "p.json",
      R"({"shape": [3], "sets": [{"name": "budget", "type": "simplex"}, {"type": "ball", "radius": 9},
      {"name": "caps", "type": "linear", "matrix": [[0, 1, 0], [1, 0, 0]], "upper": 0.3},
      {"name": "return", "type": "linear", "matrix": [[7, 4, 2]], "lower": 5}]})");
  const json trained = run_json(scratch, "foursplit train feasibility p.json --model m.fsm --json", 3);
  BOOST_TEST(trained["status"] == "not_found");
  BOOST_TEST(trained["infeasible"] == true);
  BOOST_TEST(trained["clash"] == json({"budget", "caps", "return"}));
  BOOST_TEST(trained["clash_rows"] == json::parse(R"({"caps": [1], "return": [0]})"));
  BOOST_TEST(run_json(scratch, "foursplit inspect m.fsm --json")["clash_rows"] == trained["clash_rows"]);
}

BOOST_AUTO_TEST_CASE(rows_follow_their_names_and_one_triangle_is_warned_of) {
  const Scratch scratch;
  scratch.write("p.json", R"({"sets": [{"type": "psd"}, {"type": "diagonal", "values": 1}]})");
  scratch.write("sorted.csv", ",oil,gold,bonds\nbonds,0.1,0.2,1\ngold,0.5,1,0.2\noil,1,0.5,0.1\n");
  scratch.write("triangle.csv", "1,0,0\n0.5,1,0\n0.1,0.2,1\n");
  const std::string train = "foursplit train feasibility p.json --model m.fsm --json --near ";
  BOOST_TEST(run_json(scratch, train + "sorted.csv")["near_distance"] == 0);
  BOOST_TEST(
      contains(scratch.run(train + "triangle.csv").err, "triangle.csv: the matrix is far from symmetric"));
}

BOOST_AUTO_TEST_CASE(predict_passes_labels_through_and_adds_a_status) {
  const Scratch scratch;
  scratch.write(
      "p.json",
      R"({"names": ["a", "b"], "sets": [{"type": "affine", "matrix": [1, 1], "rhs": 4}, {"type": "integer"}]})");
  scratch.write("trust.csv", "b,a\n1,100\n");
  scratch.write("rows.csv", "day,b,site,a\n2024-03-01,5,\"Oslo, N\",3\n2024-03-02,,=cmd,1\n");
  run_json(scratch, "foursplit train feasibility p.json --near-weights trust.csv --model m.fsm --json");
  const std::string predict = "foursplit predict m.fsm rows.csv ";
  BOOST_TEST(scratch.run(predict).out == "3,1\n1,3\n");
  BOOST_TEST(scratch.run(predict + "--with-ids --with-status").out ==
             "2024-03-01,\"Oslo, N\",3,1,feasible,4\n2024-03-02,'=cmd,1,3,feasible,0\n");
  BOOST_TEST(scratch.run(predict + "--keep-given --with-status").out.starts_with("3,5,not_found,0\n"));
  scratch.write("trust.csv", "b,a\n100,1\n");
  BOOST_TEST(scratch.run(predict + "--near-weights trust.csv").out == "-1,5\n1,3\n");
  scratch.write("trust.csv", "b,a\n-1,1\n");
  BOOST_TEST(contains(scratch.run(predict + "--near-weights trust.csv").err, "trust.csv, line 2"));
}

/// In OR-Library's layout: the number of assets, each one's mean and deviation, and then `i j correlation`.
json portfolio(const std::string& name, int k, double floor, double unit) {
  std::ifstream file(real_data("portfolio/" + name));
  std::size_t n = 0;
  file >> n;
  std::vector<double> means(n), deviations(n);
  for (std::size_t i = 0; i < n; ++i) file >> means[i] >> deviations[i];
  for (double& mean : means) mean *= unit;
  std::vector covariance(n, std::vector(n, 0.0));
  double correlation = 0;
  for (std::size_t i = 0, j = 0; file >> i >> j >> correlation;) {
    covariance[i - 1][j - 1] = covariance[j - 1][i - 1] =
        unit * unit * correlation * deviations[i - 1] * deviations[j - 1];
  }
  return {{"shape", n},
          {"minimize", {{"quadratic", covariance}}},
          {"sets",
           {{{"type", "affine"}, {"matrix", 1}, {"rhs", 1}},
            {{"type", "linear"}, {"matrix", means}, {"lower", unit * floor}},
            {{"type", "zero_or_between"}, {"lower", 0.05}, {"upper", 0.4}},
            {{"type", "sparse"}, {"k", k}}}}};
}

BOOST_AUTO_TEST_CASE(portfolios_reach_the_optimum_that_scip_proves, *needs_real_data()) {
  const Scratch scratch;
  for (const auto& [name, k, floor, least] :
       {std::tuple("port1.txt", 5, 0.004515, 0.0265835), std::tuple("port2.txt", 10, 0.002517, 0.0121927),
        std::tuple("port5.txt", 10, -0.000514, 0.0174635)}) {
    for (const double unit : {0.01, 1.0, 100.0}) {
      scratch.write("p.json", portfolio(name, k, floor, unit).dump());
      const double cost =
          run_json(scratch, "foursplit train feasibility p.json --model m.fsm --json")["cost"];
      BOOST_TEST(std::sqrt(2 * cost) / unit == least, boost::test_tools::tolerance(1e-3));
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
