#include "completion/fit/line_system.hpp"

#include "completion/averaging/row_prior.hpp"
#include "samples.hpp"

BOOST_AUTO_TEST_SUITE(line_system)

using namespace foursplit;
using namespace foursplit::test;
using namespace foursplit::detail::completion;

BOOST_AUTO_TEST_CASE(one_line_matches_the_normal_equations) {
  detail::Random random(1);
  for (const auto& [order, count] : {std::pair<std::size_t, std::size_t>(1, 0), {3, 2}, {7, 16}, {12, 50}}) {
    const arma::mat features = normal_matrix(order, count, random);
    const arma::vec targets = normal_matrix(count, 1, random);
    const arma::mat root = normal_matrix(order, order + 2, random);
    const arma::mat precision = root * root.t();
    const arma::vec pull = normal_matrix(order, 1, random);
    LineSystem<double, OneLane<double>> system(order);
    for (std::size_t e = 0; e < count; ++e)
      *std::copy_n(features.colptr(e), order, system.next_entry()) = targets[e];
    system.factorize(2.5, precision.memptr(), order, pull.memptr());

    const arma::mat posterior = 2.5 * features * features.t() + precision;
    const arma::vec right = 2.5 * features * targets + pull;
    arma::vec mean(order);
    system.solve(mean.memptr());
    BOOST_TEST(frobenius(posterior * mean - right) < 1e-9);
    arma::mat spread = arma::eye(order, order);
    for (std::size_t k = 0; k < order; ++k) system.spread(spread.colptr(k));
    BOOST_TEST(frobenius(spread * spread.t() - arma::inv(posterior)) < 1e-9);
    double number = 0;
    system.squared_errors(mean.memptr(), number);
    BOOST_TEST(std::abs(number - std::pow(frobenius(features.t() * mean - targets), 2)) < 1e-9);
    system.log_evidence(&number);
    BOOST_TEST(std::abs(number - (arma::dot(right, mean) - std::log(arma::det(posterior))) / 2) < 1e-9);
  }
}

/// Two Gaussians with unit covariance, about `center` and its negative, and rows of many lengths.
struct TwoComponents {
  static constexpr std::size_t order = 5;
  static constexpr std::size_t width = 40;

  TwoComponents() {
    for (const double sign : {1.0, -1.0}) {
      for (const double entry : arma::mat(arma::eye(order, order)))
        prior.precisions.push_back(static_cast<float>(entry));
      for (const double entry : center) prior.pulls.push_back(static_cast<float>(sign * entry));
    }
    for (std::size_t j = 0; j < width; ++j) std::copy_n(loadings.colptr(j), order, columns[j]);
  }

  void add_row(const arma::vec& values) {
    for (std::size_t j = 0; j < values.n_elem; ++j) {
      lines.others.push_back(static_cast<detail::Index>(j));
      targets.push_back(static_cast<float>(values[j]));
    }
    lines.starts.push_back(targets.size());
  }

  /// The posterior's mean and covariance, from the covariance of the values.
  std::pair<arma::vec, arma::mat> posterior(const arma::vec& values) const {
    const arma::mat seen = loadings.head_cols(values.n_elem);
    const arma::mat inverse = arma::inv(seen.t() * seen + arma::eye(values.n_elem, values.n_elem) / 0.5);
    const arma::mat misses = arma::join_rows(values - seen.t() * center, values + seen.t() * center);
    const arma::mat means = arma::join_rows(center, -center) + seen * inverse * misses;
    const arma::vec shares = arma::normalise(arma::exp(-arma::diagvec(misses.t() * inverse * misses) / 2), 1);
    const arma::vec apart = means.col(0) - means.col(1);
    return {means * shares,
            arma::eye(order, order) - seen * inverse * seen.t() + arma::prod(shares) * apart * apart.t()};
  }

  detail::Random random{2};
  arma::mat loadings = normal_matrix(order, width, random);
  arma::vec center = normal_matrix(order, 1, random);
  RowPrior prior{{2}, {}, {}, {0, 0}, std::vector<float>(width, 0.5)};
  Block<float> columns{width, order + 1};
  Lines lines;
  detail::Buffer<float> targets;
};

BOOST_FIXTURE_TEST_CASE(rows_in_lanes_get_the_mean_of_a_mixture, TwoComponents) {
  std::vector<arma::vec> rows;
  for (std::size_t i = 0; i < 53; ++i)
    add_row(rows.emplace_back(normal_matrix(1 + random.below(width), 1, random)));
  const Block<float> means = expect_rows(prior, columns, {lines, targets.data(), nullptr});
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const arma::vec expected = posterior(rows[i]).first;
    for (std::size_t k = 0; k < order; ++k) BOOST_TEST(std::abs(means[i][k] - expected[k]) < 1e-4);
  }
}

BOOST_FIXTURE_TEST_CASE(draws_have_the_moments_of_the_posterior, TwoComponents) {
  const arma::vec values = {0.5, -1};
  arma::mat drawn(20000, order);
  for (std::size_t i = 0; i < drawn.n_rows; ++i) add_row(values);
  const Block<float> draws = draw_rows_once(prior, columns, {lines, targets.data(), nullptr}, 3);
  for (std::size_t at = 0; at < drawn.n_elem; ++at) drawn[at] = draws[at % drawn.n_rows][at / drawn.n_rows];
  const auto [mean, covariance] = posterior(values);
  BOOST_TEST(frobenius(arma::mean(drawn).t() - mean) < 0.05);
  BOOST_TEST(frobenius(arma::cov(drawn) - covariance) < 0.04 * frobenius(covariance));
}

BOOST_AUTO_TEST_SUITE_END()
