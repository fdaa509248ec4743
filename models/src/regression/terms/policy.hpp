#pragma once

#include <array>
#include <cstddef>

/// The numbers that steer which terms a fit is offered, each with what it trades (docs/formulas.md).
namespace foursplit::detail::regression::policy {

// The choice between the linear model, curves and interactions.

/// The richer one must gain this many units of held-out log-likelihood, and this share of the error. Less
/// lets luck bend a straight line.
constexpr double clear_gain = 3;
constexpr double clear_share = 0.005;
/// With fewer rows the model is linear.
constexpr double least_rows_for_terms = 20;
/// From so many on, a linear fit notes that terms might do better.
constexpr std::size_t rows_worth_terms = 100;
/// Without `max_k`: the most terms, or so many more than the linear model's k. More are hard to read.
constexpr std::size_t most_terms = 60;
constexpr std::size_t terms_beyond_linear = 20;

// What is offered.

/// The knots, as quantiles. More fit a bend more exactly, in more time, and give luck more to choose from.
inline constexpr std::array knot_levels = {0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95};
/// A term z must rest on this many rows, counted as (Σz²)²/Σz⁴. From 4 on, no row outweighs the others.
constexpr double least_effective_rows = 4;
/// A feature with this share of zeros gets only the bends that keep them.
constexpr double sparse_share = 0.8;
/// The features that are offered besides the linear model's, and those of them that are bent.
constexpr std::size_t screened_features = 200;
constexpr std::size_t bent_features = 40;
/// The model's strongest factors, which are tried in products with every term.
constexpr std::size_t parent_factors = 24;
/// The products that are offered, and the most of them for one pair of features, which are much alike.
constexpr std::size_t offered_products = 120;
constexpr std::size_t products_per_pair = 8;
/// Products are screened again while that clearly gains, in so many rounds at most. Each costs a fit.
constexpr int product_rounds = 2;

// Memory.

/// With more rows the terms are picked on a sample of this size, and only those are stored for all rows.
constexpr double sampled_rows_for_terms = 20'000;
/// From so many rows on, a formula has fewer terms: each takes as much memory as a column of the data.
constexpr double very_many_rows = 500'000;
constexpr std::size_t most_terms_on_very_many_rows = 40;
/// Up to this share of nonzeros a matrix of terms is sparse. Dense products are several times as fast.
constexpr double sparse_terms = 0.2;

}  // namespace foursplit::detail::regression::policy
