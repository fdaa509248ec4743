#include "plot/plot.hpp"

#include <cmath>
#include <limits>
#include <string>
#include <vector>

#include "plot/canvas.hpp"
#include "plot/scale.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(plots)

using namespace foursplit::plot;
using foursplit::test::contains;

std::string tick_labels(const Axis& axis, const std::vector<double>& values) {
  std::string labels;
  for (const Tick& tick : Scale(axis, values).ticks()) labels += (labels.empty() ? "" : " ") + tick.label;
  return labels;
}

BOOST_AUTO_TEST_CASE(ticks_are_round_and_distinct) {
  BOOST_TEST(tick_labels({}, {-0.3, 0.7}) == "-0.2 0 0.2 0.4 0.6");
  BOOST_TEST(tick_labels({}, {1000.01, 1000.03}) == "1000.01 1000.015 1000.02 1000.025 1000.03");
  BOOST_TEST(tick_labels({.whole = true}, {1, 3}) == "1 2 3");
  BOOST_TEST(tick_labels({.log = true}, {1e-9, 0, 1}) == "1e-8 1e-6 0.0001 0.01 1");
  BOOST_TEST(tick_labels({.log = true}, {3, 60}) == "5 10 20 50");
  BOOST_TEST(tick_labels({.whole = true}, {5}) == "4 5 6");
}

BOOST_AUTO_TEST_CASE(a_scale_places_values_in_proportion, *boost::unit_test::tolerance(1e-12)) {
  const std::vector<double> values = {1, 100};
  BOOST_TEST(Scale({}, values).share(50.5) == 0.5);
  BOOST_TEST(Scale({.log = true}, values).share(10) == 0.5);
  BOOST_TEST(Scale({}, values).share(1) == 0.04 / 1.08);
}

BOOST_AUTO_TEST_CASE(text_is_escaped_everywhere) {
  const std::string text = "<b a=\"1\">&'\x01";
  const Chart chart{text, {text}, {text}, {{text, {1, 2}, {3, 4}}}, Marker{1, text}};
  for (const std::string& picture :
       {svg(chart), svg(Bars{text, {text}, {1}}), svg(HeatMap{text, 1, 1, {1}})}) {
    BOOST_TEST(!contains(picture, "<b"));
    BOOST_TEST(!contains(picture, "\x01"));
    BOOST_TEST(contains(picture, "&#60;b a=&#34;1&#34;&#62;&#38;&#39;"));
  }
}

BOOST_AUTO_TEST_CASE(long_text_is_cut_between_letters) {
  BOOST_TEST(fit_text("short", 100) == "short");
  BOOST_TEST(fit_text("λλλλλλλλλλ", 35) == "λλλ…");
}

BOOST_AUTO_TEST_CASE(no_number_reaches_a_coordinate_that_cannot_be_drawn) {
  const double infinity = std::numeric_limits<double>::infinity();
  const std::vector<std::vector<double>> cases = {{},
                                                  {0},
                                                  {0, 0},
                                                  {7, 7},
                                                  {std::nan(""), 1, infinity, -2},
                                                  {-1.7e308, 1.7e308},
                                                  {5e-324, 1e-320},
                                                  {1e-299, 1e299}};
  for (const std::vector<double>& values : cases) {
    std::string pictures = svg(HeatMap{"", values.size(), 1, values});
    for (const bool log : {false, true}) {
      pictures +=
          svg(Chart{"", {.log = log}, {.log = log}, {{"", values, values, Mark::line_and_points, values}}});
    }
    BOOST_TEST(!contains(pictures, "nan"));
    BOOST_TEST(!contains(pictures, "inf"));
  }
  BOOST_TEST(!contains(svg(Bars{"", {"a", "b"}, {0, 0}}), "nan"));
}

BOOST_AUTO_TEST_CASE(a_large_heat_map_keeps_a_lone_entry_and_stays_small) {
  HeatMap map{"", 1600, 320, std::vector<double>(512'000)};
  map.values[805 * 320 + 7] = -1;
  const std::string picture = svg(map);
  BOOST_TEST(contains(picture, "\"M3 80H4v1H3z\""));
  BOOST_TEST(picture.size() < 5000U);
}

BOOST_AUTO_TEST_SUITE_END()
