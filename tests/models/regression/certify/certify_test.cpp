#include "regression/certify/certify.hpp"

#include <atomic>
#include <bit>

#include "core/parallel.hpp"
#include "models/regression/cases.hpp"
#include "regression/search/refit.hpp"

BOOST_AUTO_TEST_SUITE(certificates)

using namespace foursplit;
using namespace foursplit::test::fitter;
using namespace foursplit::detail::regression;

struct Proof {
  Certificate certificate;
  double objective;
  Groups groups;
};

/// From the model without features, which leaves all to the proof.
Proof prove(const Case& sample, const RegressionOptions& options) {
  const detail::ThreadScope threads(options.run.threads.value_or(1));
  const detail::Matrix features = sample.matrix();
  const FitInput input{.features = detail::view_of(features),
                       .targets = sample.targets,
                       .weights = sample.weights,
                       .groups = sample.groups,
                       .always = sample.always};
  const detail::Reducer reducer;
  const Data data(input, options, reducer);
  detail::Monitor monitor(options.run);
  AgreedStop stop(monitor, reducer);
  Problem problem(data, family_of(Loss::squared).bind(data), data.weights);
  Answer answer{problem.base()};
  const Certificate certificate = certify(problem, answer, *options.k, problem.given_penalty(), stop);
  return {certificate, answer.solution.objective, answer.solution.groups};
}

/// The least objective over all subsets of k groups, by Gram–Schmidt in extended precision.
class Enumeration {
 public:
  Enumeration(const Case& sample, double ridge) : sample_(sample) {
    const std::size_t count = sample.columns.size();
    const auto extended = [&](const Column& column, double scale) {
      Long values(sample.rows() + count, 0);
      for (std::size_t i = 0; i < sample.rows(); ++i)
        values[i] = column[i] * scale * std::sqrt(sample.weight(i));
      return values;
    };
    for (std::size_t j = 0; j < count; ++j) {
      columns_.push_back(extended(sample.columns[j], 1 / deviation(sample, sample.columns[j])));
      columns_.back()[sample.rows() + j] = std::sqrt(ridge);
    }
    Long residual = extended(sample.targets, 1);
    add(extended(Column(sample.rows(), 1), 1), residual);
    for (const Index j : sample.always) add(columns_[j], residual);
    residual_ = residual;
  }

  double least(std::size_t k) { return least(0, k, residual_); }

 private:
  using Long = std::vector<long double>;
  static long double dot(const Long& x, const Long& y) {
    return std::inner_product(x.begin(), x.end(), y.begin(), 0.0L);
  }
  static void remove(Long& x, const Long& direction) {
    const long double factor = dot(x, direction) / dot(direction, direction);
    for (std::size_t i = 0; i < x.size(); ++i) x[i] -= factor * direction[i];
  }
  void add(Long column, Long& residual) {
    const long double length = dot(column, column);
    for (const Long& direction : basis_) remove(column, direction);
    if (dot(column, column) < 1e-20 * length) return;
    remove(residual, column);
    basis_.push_back(std::move(column));
  }
  double least(std::size_t first, std::size_t k, const Long& residual) {
    auto best = static_cast<double>(dot(residual, residual) / 2);
    for (std::size_t group = first; k > 0 && group < columns_.size(); ++group) {
      const std::size_t rank = basis_.size();
      Long rest = residual;
      for (std::size_t j = 0; j < columns_.size(); ++j) {
        if ((sample_.groups.empty() ? j : sample_.groups[j]) == group) add(columns_[j], rest);
      }
      if (basis_.size() > rank) best = std::min(best, least(group + 1, k - 1, rest));
      basis_.resize(rank);
    }
    return best;
  }

  const Case& sample_;
  std::vector<Long> columns_;
  std::vector<Long> basis_;
  Long residual_;
};

void check_proof(const Proof& proof, double best) {
  BOOST_TEST(proof.certificate.lower_bound <= best);
  BOOST_TEST(proof.certificate.is_certified);
  BOOST_TEST(std::abs(proof.objective - best) <= 1e-8 * best + 1e-12);
}

BOOST_AUTO_TEST_CASE(small_problems_of_every_kind_match_brute_force) {
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    Random random(seed, 2);
    const std::size_t columns = 6 + random.below(6);
    const double correlation = std::array{0.0, 0.5, 0.9, 0.9999}[random.below(4)];
    Case sample = planted(seed, 9 + random.below(25), columns, random.below(5), Loss::squared, correlation,
                          std::pow(10, random.uniform(-1, 4)));
    const bool is_dependent = seed % 5 == 1;
    for (std::size_t i = 0; i < sample.rows(); ++i) {
      if (is_dependent)
        sample.columns[4][i] = sample.columns[0][i] - static_cast<double>(seed % 2) * sample.columns[2][i];
      if (seed % 3 == 0) sample.weights.push_back(random.uniform(0.1, 3));
    }
    for (Index j = 0; seed % 7 == 0 && j < columns; ++j) sample.groups.push_back(j * 2 / 3);
    if (seed % 11 == 0) sample.always = {1};
    const std::size_t k = 1 + random.below(sample.groups.empty() ? 5 : 3);
    const double ridge = std::array{0.0, 0.0, 0.01, 5.0}[random.below(4)];
    BOOST_TEST_CONTEXT("seed " << seed) {
      check_proof(prove(sample, {.k = k, .ridge = ridge}), Enumeration(sample, ridge).least(k));
    }
  }
}

/// Among so many columns the ridge bound takes part.
BOOST_AUTO_TEST_CASE(many_columns_match_brute_force) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const Case sample =
        planted(seed, seed % 2 == 0 ? 25 : 150, 70, 3, Loss::squared, 0.4, seed < 2 ? 0.5 : 5);
    const double ridge = seed % 2 == 0 ? 30 : 0;
    check_proof(prove(sample, {.k = 3, .ridge = ridge}), Enumeration(sample, ridge).least(3));
  }
}

/// With k columns and no more, a fit is a convex problem, so those fits enumerate the subsets.
BOOST_AUTO_TEST_CASE(bounds_and_the_lasso_penalty_count) {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const Case sample = planted(seed, 30, 7, 4, Loss::squared, 0.8);
    RegressionOptions options{.k = 3, .l1 = seed % 3 == 0 ? 4 : 0, .nonnegative = seed % 3 == 1};
    if (seed % 3 == 2) options.bounds = {-0.3, 0.5};
    double best = std::numeric_limits<double>::infinity();
    for (unsigned mask = 0; mask < 128; ++mask) {
      Case part{.targets = sample.targets};
      for (unsigned j = 0; j < 7 && std::popcount(mask) == 3; ++j) {
        if ((mask >> j & 1U) != 0) part.columns.push_back(sample.columns[j]);
      }
      if (!part.columns.empty()) best = std::min(best, part.fit(options).objective);
    }
    check_proof(prove(sample, options), best);
  }
}

BOOST_AUTO_TEST_CASE(an_unfinished_proof_leaves_a_true_bound_and_threads_change_nothing) {
  const Case sample = planted(5, 100, 48, 0, Loss::squared, 0.5);
  const Proof whole = prove(sample, {.k = 14});
  BOOST_TEST(whole.certificate.is_certified);
  const Proof threaded = prove(sample, {.k = 14, .run = {.threads = 2}});
  BOOST_TEST(threaded.groups == whole.groups, boost::test_tools::per_element());

  std::atomic<bool> stop = false;
  int reports = 0;
  const auto stop_soon = [&](std::string_view, double) { stop = ++reports > 1; };
  const Proof cut = prove(sample, {.k = 14, .run = {.progress = stop_soon, .stop = &stop}});
  BOOST_TEST(!cut.certificate.is_certified);
  BOOST_TEST(cut.certificate.lower_bound > 0);
  BOOST_TEST(cut.certificate.lower_bound <= whole.objective);
}

/// The target is the tiny difference of two columns, which the fit may take for one.
BOOST_AUTO_TEST_CASE(nearly_dependent_columns_get_no_false_proof) {
  for (const double difference : {1e-3, 1e-4, 1e-5, 3e-6}) {
    Case sample = planted(2, 40, 8, 2);
    for (std::size_t i = 0; i < sample.rows(); ++i)
      sample.columns[5][i] =
          sample.columns[1][i] + difference * sample.targets[i] + difference / 10 * sample.columns[5][i];
    const Proof proof = prove(sample, {.k = 2});
    const double best = Enumeration(sample, 0).least(2);
    BOOST_TEST(proof.certificate.lower_bound <= best);
    if (proof.certificate.is_certified) BOOST_TEST(proof.objective <= best * (1 + 1e-6));
  }
}

BOOST_AUTO_TEST_SUITE_END()
