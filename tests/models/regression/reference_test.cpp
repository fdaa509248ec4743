#include <sstream>

#include "foursplit/regression.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(reference_figures, *foursplit::test::needs_real_data())

using namespace foursplit;

Samples libsvm(const std::string& name) { return read_samples(test::real_data("libsvm/" + name)); }

BOOST_AUTO_TEST_CASE(the_best_known_subsets_are_reached) {
  const std::map<std::string, std::map<std::int64_t, double>> least_rss = {
      {"a9a", {{6, 15746.238}, {12, 15157.114}, {24, 14768.324}}},
      {"phishing", {{6, 745.9247}, {12, 696.3797}}},
      {"cpusmall_scale", {{2, 1112277.92}, {4, 824977.84}, {6, 797243.56}}},
      {"colon-cancer", {{5, 7.649}, {10, 2.1304}}}};
  for (const auto& [name, sizes] : least_rss) {
    const Samples samples = libsvm(name);
    for (const auto& [k, rss] : sizes) {
      BOOST_TEST_INFO(name << ", k = " << k);
      BOOST_TEST(2 * SparseRegression({.k = k}).fit(samples).objective == rss,
                 boost::test_tools::tolerance(1e-4));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_few_steps_fall_short_but_do_not_diverge) {
  SparseRegression model({.k = 10, .run = {.max_iterations = 3}});
  BOOST_TEST(to_string(model.fit(libsvm("colon-cancer")).status) == "max_iterations");
}

void check_classifier(const std::string& name, double least_accuracy, std::size_t most_features) {
  SparseRegression model({.loss = Loss::logistic});
  model.fit(libsvm(name));
  std::istringstream lines(test::read_file(test::real_data("libsvm/" + name + ".t")));
  const std::vector<std::string> labels = model.predict_labels(libsvm(name + ".t"));
  double correct = 0;
  for (const std::string& label : labels) {
    std::string line;
    std::getline(lines, line);
    correct += std::stod(label) == std::stod(line) ? 1 : 0;
  }
  BOOST_TEST(correct / static_cast<double>(labels.size()) >= least_accuracy);
  BOOST_TEST(model.selected().size() <= most_features);
}

BOOST_AUTO_TEST_CASE(default_classifiers_are_small_and_accurate) {
  check_classifier("a9a", 0.848, 45);
  check_classifier("rcv1-small", 0.856, 1000);
}

BOOST_AUTO_TEST_SUITE_END()
