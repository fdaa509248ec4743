#pragma once

#include <cstddef>

/// The numbers that steer a model of choices, each with what it trades.
namespace foursplit::detail::completion::policy::choices {

/// Without times, one part in so many is held out. Small data takes turns with parts until about this many
/// choices have been.
constexpr std::size_t parts = 10;
constexpr std::size_t enough_held_out = 1000;
/// With times, this share of the latest choices is. A smaller one is nearer to tomorrow, but noisier.
constexpr double latest_share = 0.1;
/// Each trial ranks a sample of so many rows. With fewer than the least, the cut in time moves.
constexpr std::size_t most_ranked_rows = 4000;
constexpr std::size_t least_ranked_rows = 100;
/// The length of the lists that are reported on, and of those that choices are made on, which vary less.
constexpr std::size_t top = 10;
constexpr std::size_t smooth_top = 20;

/// In the low-rank fit a choice weighs (1 + age / half-life) to minus this power. A larger one forgets
/// tastes.
constexpr double fade_power = 0.5;
/// A column's trend is its recent over its usual share of the choices to this power, with so many choices
/// added to both. The larger the power, the less a row's own tastes count.
constexpr double trend_power = 0.5;
constexpr double trend_prior = 1;
/// A choice enters the regressions' predictions by its strength over the row's mean, to this power.
constexpr double history_power = 0.5;

/// A regression costs the cube of this, and more gain little.
constexpr std::size_t neighbours = 100;
/// All products among so many of the commonest columns are kept, in 64 MB.
constexpr std::size_t dense_columns = 4096;
/// A row's products cost the square of its length, so only so many of its choices count there.
constexpr std::size_t longest_history = 1000;
/// Added to a column's count in its similarity, so that a rare one is no neighbour by chance.
constexpr double similarity_shrinkage = 100;
/// The search for the regressions' ridge starts here, and moves by this factor.
constexpr double first_ridge = 100;
constexpr double ridge_factor = 3;

/// λ falls by this factor. Up to the first rank a worse score may be a dip, and from the second on only a
/// plain gain is worth the cost of going on.
constexpr double lambda_factor = 0.7;
constexpr std::size_t rank_past_dips = 24;
constexpr std::size_t ample_rank = 100;
/// Where the search for the unobserved weight starts, beside a mean weight of 1.
constexpr double first_unobserved_weight = 0.3;

/// The choices that an explanation names.
constexpr std::size_t reasons = 3;

}  // namespace foursplit::detail::completion::policy::choices
