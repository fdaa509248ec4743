#include <bit>
#include <functional>
#include <limits>
#include <numeric>

#include "models/regression/cases.hpp"

BOOST_AUTO_TEST_SUITE(best_subsets)

using namespace foursplit;
using namespace foursplit::test::fitter;

/// The least residual sum of squares over k more of the columns from `first` on. `gram` ends in the target.
double exhaustive(const std::vector<Column>& gram, std::size_t first, std::size_t k) {
  const std::size_t target = gram.size() - 1;
  double best = std::numeric_limits<double>::infinity();
  std::vector<Column> rest = k > 1 ? gram : std::vector<Column>{};
  for (std::size_t j = first; j + k <= target; ++j) {
    for (std::size_t a = j + 1; k > 1 && a <= target; ++a) {
      for (std::size_t b = a; b <= target; ++b)
        rest[a][b] = gram[a][b] - gram[j][a] * gram[j][b] / gram[j][j];
    }
    best = std::min(best, k > 1 ? exhaustive(rest, j + 1, k - 1)
                                : gram[target][target] - gram[j][target] * gram[j][target] / gram[j][j]);
  }
  return best;
}

double least_rss(const Case& data, std::size_t k) {
  std::vector<Column> centred = data.columns;
  centred.push_back(data.targets);
  for (Column& column : centred) {
    const double mean = std::accumulate(column.begin(), column.end(), 0.0) / static_cast<double>(data.rows());
    for (double& value : column) value -= mean;
  }
  std::vector<Column> gram;
  for (const Column& a : centred) {
    gram.emplace_back();
    for (const Column& b : centred)
      gram.back().push_back(std::inner_product(a.begin(), a.end(), b.begin(), 0.0));
  }
  return exhaustive(gram, 0, k);
}

Case shared_factors(std::uint64_t seed, std::size_t k) {
  Random random(seed, 1);
  const Case factors = planted(seed, 50, 4, 0, Loss::squared, 0);
  Case data{.columns = {20, Column(50, 0.0)}, .targets = Column(50, 0.0)};
  for (std::size_t j = 0; j < 20; ++j) {
    for (const Column& factor : factors.columns) {
      const double loading = random.normal();
      for (std::size_t i = 0; i < 50; ++i) data.columns[j][i] += loading * factor[i] + 0.2 * random.normal();
    }
    for (std::size_t i = 0; j < k && i < 50; ++i)
      data.targets[i] += data.columns[j][i] + 0.9 * random.normal();
  }
  return data;
}

BOOST_AUTO_TEST_CASE(least_squares_matches_exhaustive_search) {
  const std::vector<std::function<Case(std::uint64_t, std::size_t)>> kinds = {
      [](std::uint64_t seed, std::size_t k) { return planted(seed, 100, 20, k, Loss::squared, 0.8, 5); },
      [](std::uint64_t seed, std::size_t k) { return planted(seed, 50, 20, k, Loss::squared, 0.9, 2); },
      shared_factors};
  for (const auto& kind : kinds) {
    int matches = 0;
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
      const std::size_t k = 2 + seed % 4;
      const Case data = kind(seed, k);
      matches += std::abs(*data.fit({.k = k}).rss / least_rss(data, k) - 1) < 1e-8 ? 1 : 0;
    }
    BOOST_TEST_MESSAGE("least squares: " << matches << " of 100");
    BOOST_TEST(matches >= 98);
  }
}

/// The least objective over all choices of k groups. Each is a convex fit, which `judge` vouches for.
double least_objective(const Case& data, const RegressionOptions& options) {
  const auto group_of = [&](Index j) { return data.groups.empty() ? j : data.groups[j]; };
  double best = std::numeric_limits<double>::infinity();
  for (unsigned mask = 0; mask < 2U << group_of(data.columns.size() - 1); ++mask) {
    if (std::popcount(mask) != *options.k) continue;
    Case part = data;
    part.columns.clear();
    part.groups.clear();
    part.always.clear();
    for (Index j = 0; j < data.columns.size(); ++j) {
      const bool is_kept = std::ranges::count(data.always, j) > 0;
      if ((mask >> group_of(j) & 1U) == 0 && !is_kept) continue;
      if (is_kept || !options.l1) part.always.push_back(part.columns.size());
      part.columns.push_back(data.columns[j]);
    }
    RegressionOptions all = options;
    all.k = part.columns.size();
    best = std::min(best, part.fit(all).objective);
  }
  return best;
}

void check_against_brute_force(const std::string& name, RegressionOptions options,
                               const std::function<void(Case&)>& change = nullptr, std::size_t classes = 2) {
  int matches = 0;
  double violation = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    options.k = 2 + seed % 2;
    Case data = planted(seed, 50, 8, 3, options.loss, 0.7, 3, classes);
    if (change) change(data);
    const Fit fit = data.fit(options);
    const Verdict verdict = judge(data, options, fit);
    BOOST_TEST_INFO(name << ", seed " << seed);
    BOOST_TEST(fit.objective == verdict.objective, boost::test_tools::tolerance(1e-9));
    violation = std::max(violation, verdict.violation);
    const double least = least_objective(data, options);
    matches += std::abs(fit.objective - least) <= 1e-7 * std::abs(least) ? 1 : 0;
  }
  BOOST_TEST_MESSAGE(name << ": " << matches << " of 100, slopes up to " << violation);
  BOOST_TEST_CONTEXT(name) {
    BOOST_TEST(matches >= 95);
    BOOST_TEST(violation < 1e-7);
  }
}

void add_groups(Case& data) { data.groups = {0, 0, 1, 2, 2, 3, 4, 5}; }

void add_everything(Case& data) {
  Random random(data.rows());
  add_groups(data);
  data.always = {4};
  data.sparse = true;
  for (std::size_t i = 0; i < data.rows(); ++i) {
    data.weights.push_back(random.uniform(0, 2));
    data.offsets.push_back(random.uniform(-0.5, 0.5));
    data.columns[i % 8][i] = 0;
  }
}

BOOST_AUTO_TEST_CASE(each_loss_is_optimal) {
  check_against_brute_force("logistic", {.ridge = 1e-3, .loss = Loss::logistic});
  check_against_brute_force("three classes", {.ridge = 1e-3, .loss = Loss::logistic}, nullptr, 3);
  check_against_brute_force("Huber", {.loss = Loss::huber, .huber_delta = 1});
  check_against_brute_force("Poisson", {.loss = Loss::poisson});
}

BOOST_AUTO_TEST_CASE(each_constraint_is_optimal) {
  check_against_brute_force("ridge", {.ridge = 10});
  check_against_brute_force("l1", {.l1 = 8});
  check_against_brute_force("nonnegative", {.nonnegative = true});
  check_against_brute_force("bounds", {.bounds = {-0.3, 0.6}});
  check_against_brute_force("groups", {}, add_groups);
  check_against_brute_force("always", {}, [](Case& data) { data.always = {1, 6}; });
  check_against_brute_force("raw", {.ridge = 3, .l1 = 2, .intercept = false, .standardize = false});
}

BOOST_AUTO_TEST_CASE(the_options_combine) {
  for (const Loss loss : {Loss::squared, Loss::logistic, Loss::poisson}) {
    check_against_brute_force("everything", {.ridge = 0.5, .l1 = 1, .loss = loss, .bounds = {-0.4, 0.8}},
                              add_everything);
  }
}

BOOST_AUTO_TEST_CASE(all_levels_of_a_factor_meet_the_conditions) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const Loss loss = seed % 2 == 0 ? Loss::squared : Loss::logistic;
    Case data = planted(seed, 120, 4, 3, loss, 0.3, 4, 2 + seed % 4 / 2);
    // The indicators add up to the intercept's column.
    const Column source = data.columns[0];
    for (const double edge : {-10.0, -0.5, 0.0, 0.5}) {
      Column& indicator = data.columns.emplace_back();
      const double top = edge == -10 ? -0.5 : edge == 0.5 ? 10 : edge + 0.5;
      for (const double value : source) indicator.push_back(edge <= value && value < top ? 1 : 0);
    }
    data.columns.erase(data.columns.begin());
    data.groups = {0, 1, 2, 3, 3, 3, 3};
    const RegressionOptions options{
        .k = 4, .ridge = 0, .l1 = seed % 5 * 0.4, .loss = loss, .nonnegative = seed % 3 == 0};
    BOOST_TEST_INFO("seed " << seed);
    BOOST_TEST(judge(data, options, data.fit(options)).violation < 1e-7);
  }
}

BOOST_AUTO_TEST_CASE(a_factor_with_many_levels_is_one_choice) {
  constexpr std::size_t levels = 120;
  Case data = planted(1, 1500, 6, 2);
  data.sparse = true;
  data.groups = {0, 1, 2, 3, 4, 5};
  data.groups.resize(6 + levels, 6);
  data.columns.resize(6 + levels, Column(data.rows(), 0.0));
  for (std::size_t i = 0; i < data.rows(); ++i) {
    data.columns[6 + i % levels][i] = 1;
    data.targets[i] += 2 * std::sin(static_cast<double>(i % levels));
  }
  for (const RegressionOptions& options :
       {RegressionOptions{.k = 2}, {.k = 2, .l1 = 60}, {.k = 2, .nonnegative = true}}) {
    const Fit fit = data.fit(options);
    BOOST_TEST(judge(data, options, fit).violation < 1e-7);
    BOOST_TEST(fit.objective == least_objective(data, options), boost::test_tools::tolerance(1e-9));
  }
}

BOOST_AUTO_TEST_CASE(as_many_features_as_rows_fit_exactly) {
  for (std::uint64_t seed = 0; seed < 36; ++seed) {
    const std::size_t rows = 10 + seed;
    Case data = planted(seed, rows, seed % 2 == 0 ? 100 : 400, 5, Loss::squared, seed % 3 == 0 ? 0.99 : 0.5);
    for (Index j = 0; seed % 4 == 0 && j < data.columns.size(); ++j) data.groups.push_back(j / 3);
    const Fit fit = data.fit({.k = rows - 2 + seed % 5 * (seed % 5)});
    BOOST_TEST_CONTEXT("seed " << seed) {
      BOOST_TEST(loss_of(data, {}, fit) < (seed % 5 == 0 ? 1e-4 : 1e-12));
      BOOST_TEST(fit.model.columns.size() < rows);
    }
  }
}

double recovery(std::size_t rows, std::int64_t k, double correlation, double snr, bool splitting = true) {
  constexpr int draws = 12;
  double found = 0;
  for (int seed = 0; seed < draws; ++seed) {
    const detail::RegressionRecipe recipe{
        .features = 2000, .k = k, .correlation = correlation, .snr = snr, .seed = seed};
    const Column truth = detail::planted_coefficients(recipe);
    Case data = generated(recipe, rows);
    data.splitting = splitting;
    for (const Index j : data.fit({.k = k}).model.columns) found += truth[j] != 0 ? 1 : 0;
  }
  return found / static_cast<double>(draws * k);
}

BOOST_AUTO_TEST_CASE(planted_features_are_found_from_few_rows) {
  BOOST_TEST(recovery(200, 20, 0.8, 10) >= 0.96);
  BOOST_TEST(recovery(150, 20, 0.5, 20) >= 0.96);
  BOOST_TEST(recovery(200, 30, 0.8, 20) >= 0.96);
  const double hardest = recovery(120, 20, 0.5, 50);
  BOOST_TEST(hardest >= 0.6);
  BOOST_TEST(hardest > recovery(120, 20, 0.5, 50, false));
}

BOOST_AUTO_TEST_CASE(a_fixed_lambda_gives_a_stationary_point) {
  for (const Loss loss : {Loss::squared, Loss::logistic, Loss::huber, Loss::poisson}) {
    for (const std::size_t columns : {30, 900}) {
      const Case data = planted(1, 150, columns, 4, loss);
      RegressionOptions options{.k = 3, .ridge = 1, .lambda = 10, .standardize = false, .loss = loss};
      options.run.tolerance = 1e-9;
      const Fit fit = data.fit(options);
      BOOST_TEST_REQUIRE(fit.model.columns.size() >= 3U);
      // The three largest bear no ℓ1 penalty, and every other column bears λ.
      Column sizes;
      for (const double value : fit.model.coefficients) sizes.push_back(std::abs(value));
      std::ranges::sort(sizes, std::greater());
      const std::vector<Column> slopes = loss_slopes(data, options, fit);
      double violation = 0;
      for (Index j = 0; j < columns; ++j) {
        const double x = coefficient(fit.model, j);
        const double slope = slopes[j][0] + x;
        const double pull = std::abs(x) >= sizes[2] ? 0 : std::copysign(10, x);
        violation = std::max(violation, x == 0 ? std::abs(slope) - 10 : std::abs(slope + pull));
      }
      BOOST_TEST_INFO("loss " << static_cast<int>(loss) << ", " << columns << " columns");
      BOOST_TEST(violation < 1e-3);
      BOOST_TEST(to_string(fit.status) == "converged");
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
