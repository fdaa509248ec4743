#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <string>
#include <vector>

#include "core/random.hpp"
#include "report/curves.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(reports)

using namespace foursplit;
using namespace foursplit::test;

constexpr std::string_view markup = "<script>alert(1)</script>";
constexpr std::string_view escaped_markup = "&#60;script&#62;alert(1)&#60;/script&#62;";

struct Folder : Scratch {
  Folder() {
    detail::Random random(1);
    std::string samples = fmt::format("{},b,c,d,number,label,kind\n", markup);
    for (int row = 0; row < 120; ++row) {
      const std::vector<double> x = {random.normal(), random.normal(), random.normal(), random.normal()};
      const double y = 3 * x[0] - x[1] + random.normal();
      samples += fmt::format("{},{},{},{},{},{},{}\n", x[0], x[1], x[2], x[3], y, y > 0 ? "yes" : "no",
                             y > 1    ? "high"
                             : y < -1 ? "low"
                                      : "middle");
    }
    write("samples.csv", samples);
    std::string ratings = "user,item,rating\n";
    for (int row = 0; row < 60; ++row) {
      for (int column = 0; column < 30; ++column) {
        if (random.uniform() > (row % 3 == column % 3 ? 0.8 : 0.2)) continue;
        ratings += fmt::format("{},{}{},{}\n", row, column == 0 ? markup : "", column,
                               3 + std::sin(row) * std::cos(column));
      }
    }
    write("ratings.csv", ratings);
    write("problem.json",
          fmt::format(
              R"({{"shape": [2, 2], "sets": [{{"name": "{}", "type": "box", "lower": 7, "upper": 7}}]}})",
              markup));
  }

  /// Trains a model and returns its report, which is also in report.html.
  std::string report(const std::string& training, const std::string& data = "") const {
    const Outcome trained = run("foursplit train " + training + " --model m.fsm");
    BOOST_TEST_REQUIRE(trained.status == 0, trained.err);
    const Outcome outcome = run("foursplit report m.fsm --output report.html " + data);
    BOOST_TEST_REQUIRE(outcome.status == 0, outcome.err);
    std::string html = read_file(*this / "report.html");
    for (const char* unwanted : {"<script", "src=", "href=\"http", "url("}) {
      BOOST_TEST(!contains(html, unwanted), unwanted);
    }
    BOOST_TEST(run("grep -oE '(^|[^a-z])(nan|inf)([^a-z]|$)' report.html").out == "");
    return html;
  }

  /// What `evaluate --json` prints under the key.
  double evaluated(const std::string& data, const std::string& key) const {
    const std::string json = run("foursplit evaluate m.fsm --json " + data).out;
    return std::stod(json.substr(json.find(':', json.find('"' + key + '"')) + 1));
  }
};

void check_has(const std::string& html, const std::vector<std::string_view>& parts) {
  for (const std::string_view part : parts) BOOST_TEST(contains(html, part), part);
}

bool shows_fact(const std::string& html, const std::string& key, double value) {
  const std::string opening = "<dt>" + key + "</dt><dd>";
  return contains(html, opening) &&
         std::abs(std::stod(html.substr(html.find(opening) + opening.size())) / value - 1) < 1e-5;
}

const std::string numbers = "regression samples.csv --target number --ignore label,kind";

BOOST_FIXTURE_TEST_CASE(regression, Folder) {
  const std::string html = report(numbers + " --stability 4 --path path.csv", "- < samples.csv");
  check_has(html, {escaped_markup, "Coefficients along the path", "Cross-validation", "Stability",
                   "Predicted against actual", "Residuals", "Importance", "These are the training rows",
                   "<dt>steps</dt><dd>adaptive</dd>"});
  BOOST_TEST(shows_fact(html, "rmse", evaluated("samples.csv", "rmse")));
  BOOST_TEST(html.find("<details><summary>Convergence") == html.rfind("<details"));
  const std::string plain = report(numbers);
  BOOST_TEST(contains(plain, "Cross-validation"));
  BOOST_TEST(!contains(plain, "along the path"));
  BOOST_TEST(!contains(report(numbers + " --k 2"), "Predicted against actual"));
  check_has(report(numbers + " --k 1 --lambda 1e9 --l1 1e9"), {"The model has no features."});
}

BOOST_FIXTURE_TEST_CASE(classifiers, Folder) {
  const std::string training = "regression samples.csv --loss logistic --k 2 ";
  const std::string html = report(training + "--target label --ignore number,kind", "samples.csv");
  check_has(html, {"ROC curve", "Calibration", "Confusion table", "odds ratio", ">yes</text>"});
  BOOST_TEST(shows_fact(html, "auc", evaluated("samples.csv", "auc")));
  check_has(report(training + "--target kind --ignore number,label", "samples.csv"),
            {">middle</text>", "<th>high</th>"});
}

BOOST_AUTO_TEST_CASE(calibration_gives_each_groups_share_and_keeps_ties_together) {
  std::vector<cli::RankedRow> rows;
  rows.reserve(100);
  for (int row = 0; row < 100; ++row) rows.push_back({row < 75 ? 0.25 : 0.5, 1, row % 5 == 0 || row >= 90});
  const plot::Series curve = cli::calibration_curve(rows);
  BOOST_TEST(curve.x == std::vector({0.25, 0.5}));
  BOOST_TEST(curve.y == std::vector({15.0 / 75, 13.0 / 25}));
}

BOOST_FIXTURE_TEST_CASE(completion, Folder) {
  const std::string html = report("completion ratings.csv", "- < ratings.csv");
  check_has(html, {"Singular values", "Error on held-out entries", "RMSE by the row"});
  BOOST_TEST(shows_fact(html, "rmse", evaluated("ratings.csv", "rmse")));
  check_has(report("completion ratings.csv --lambda 1e6"), {"rank 0"});
}

BOOST_FIXTURE_TEST_CASE(implicit_completion, Folder) {
  run("awk 'NR == 1 || NR % 5' ratings.csv > train.csv; awk 'NR == 1 || NR % 5 == 0' ratings.csv > test.csv");
  const std::string html = report("completion train.csv --implicit", "test.csv --top 5");
  check_has(html, {escaped_markup, "Most chosen columns", "NDCG@10", "The top 5 of each row"});
  BOOST_TEST(shows_fact(html, "recall", evaluated("test.csv --top 5", "recall")));
}

BOOST_FIXTURE_TEST_CASE(feasibility, Folder) {
  write("points.csv", "7,7,7,7\n7,10,7,3\n");
  const std::string html = report("feasibility problem.json", "points.csv");
  check_has(html,
            {escaped_markup, "The point, 2 × 2", ">7</text>", "Largest distance to each set", ">5</text>"});
}

BOOST_FIXTURE_TEST_CASE(a_failure_leaves_every_file_as_it_was, Folder) {
  const std::string html = report(numbers + " --k 2");
  const std::string model = read_file(*this / "m.fsm");
  BOOST_TEST(run("foursplit report m.fsm ratings.csv --output report.html").status == 1);
  BOOST_TEST(run("foursplit report samples.csv --output report.html").status == 1);
  BOOST_TEST(run("foursplit report m.fsm --output ./m.fsm").status != 0);
  BOOST_TEST(run("foursplit report m.fsm").status == 2);
  BOOST_TEST(read_file(*this / "report.html") == html);
  BOOST_TEST(read_file(*this / "m.fsm") == model);
}

boost::test_tools::assertion_result has_chromium(boost::unit_test::test_unit_id /*test*/) {
  boost::test_tools::assertion_result found(Scratch().run("command -v chromium").status == 0);
  found.message() << "chromium is not on PATH";
  return found;
}

BOOST_FIXTURE_TEST_CASE(a_browser_shows_names_as_text_and_logs_nothing, Folder,
                        *boost::unit_test::precondition(has_chromium)) {
  // Chromium refuses to start as root with its sandbox.
  const std::string browser = fmt::format(
      "timeout 60 chromium --headless --disable-gpu --disable-quic --no-first-run "
      "--disable-background-networking "
      "--disable-component-update --disable-sync --user-data-dir=profile --enable-logging=stderr {} "
      "--dump-dom ",
      geteuid() == 0 ? "--no-sandbox" : "");
  for (const std::string& training :
       {numbers, std::string("completion ratings.csv --implicit"), std::string("feasibility problem.json")}) {
    report(training);
    const Outcome outcome = run(browser + "report.html");
    BOOST_TEST(contains(outcome.out, "&lt;script&gt;alert(1)&lt;/script&gt;"));
    BOOST_TEST(!contains(outcome.err, "CONSOLE"), outcome.err);
  }
  write("broken.html", "<svg><path d='Mnan 1'/></svg>");
  BOOST_TEST(contains(run(browser + "broken.html").err, "CONSOLE"));
}

BOOST_AUTO_TEST_CASE(the_area_under_the_roc_curve_is_the_share_of_ordered_pairs) {
  detail::Random random(2);
  std::vector<cli::RankedRow> rows(2000);
  for (cli::RankedRow& row : rows) {
    row.is_positive = random.uniform() < 0.3;
    row.score = std::round(2 * random.normal()) + (row.is_positive ? 2 : 0);
    row.weight = random.uniform();
  }
  double ordered = 0;
  double pairs = 0;
  for (const cli::RankedRow& high : rows) {
    for (const cli::RankedRow& low : rows) {
      if (!high.is_positive || low.is_positive) continue;
      pairs += high.weight * low.weight;
      ordered += high.weight * low.weight * (high.score > low.score ? 1 : high.score == low.score ? 0.5 : 0);
    }
  }
  const plot::Series curve = cli::roc_curve(rows);
  double area = 0;
  for (std::size_t i = 1; i < curve.x.size(); ++i)
    area += (curve.x[i] - curve.x[i - 1]) * (curve.y[i] + curve.y[i - 1]) / 2;
  BOOST_TEST(std::abs(area - ordered / pairs) < 1e-5);
}

BOOST_AUTO_TEST_CASE(a_scatter_samples_all_of_a_long_file) {
  cli::Scatter scatter;
  for (int row = 0; row < 100'000; ++row) scatter.add(row, -row);
  const plot::Series points = scatter.chart().series.at(0);
  BOOST_TEST(points.x.size() == 2000U);
  double sum = 0;
  for (std::size_t i = 0; i < points.x.size(); ++i) sum += points.x[i] - points.y[i];
  BOOST_TEST(std::abs(sum / 4000 - 50'000) < 3000);
}

BOOST_AUTO_TEST_SUITE_END()
