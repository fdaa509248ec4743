#pragma once

#include <cstddef>

/// The numbers that steer a model of choices, each with what it trades.
namespace foursplit::detail::completion::policy::choices {

/// Without times, one part in so many is held out. Small data takes turns with parts until about this many
/// choices have been.
constexpr std::size_t parts = 10;
constexpr std::size_t enough_held_out = 1000;
/// With times, this share of the latest choices is. A smaller one is nearer to tomorrow, but noisier.
constexpr double latest_share = 0.2;
/// Each trial ranks a sample of so many rows. With fewer than the least, each row gets its own cut in time.
constexpr std::size_t most_ranked_rows = 4000;
constexpr std::size_t least_ranked_rows = 100;
/// Once the fit should end, so many settle what is still open.
constexpr std::size_t ranked_rows_after_stop = 300;
/// The length of the lists that are reported on, and of those that choices are made on, which vary less.
constexpr std::size_t top = 10;
constexpr std::size_t smooth_top = 20;

/// Up to this share of the times, at either end, may be mistakes. One far in the future would fade all the
/// rest.
constexpr double stray_times = 0.005;
/// In the low-rank fit a choice weighs (1 + age / half-life) to minus this power. A larger one forgets
/// tastes.
constexpr double fade_power = 0.25;
/// A column's trend is its recent over its usual share of the choices to this power, with so many choices
/// added to both. The larger the power, the less a row's own tastes count.
constexpr double trend_power = 0.5;
constexpr double trend_prior = 1;
/// A choice enters the regressions' predictions by its strength over the row's mean, to this power.
constexpr double history_power = 0.5;
/// Popularity's weight rises by this much of the other two, over the row's number of choices. More would
/// drown what a first choice says.
constexpr double short_row_popularity = 0.6;

/// A regression costs the cube of this, and more gain little.
constexpr std::size_t neighbours = 100;
/// A column gets at most so many for each time that it was chosen. Most columns are rare, and rarely offered.
constexpr std::size_t neighbours_a_choice = 10;
/// All products among so many of the commonest columns are kept, in 64 MB.
constexpr std::size_t dense_columns = 4096;
/// A row's products cost the square of its length, so only so many of its choices count there.
constexpr std::size_t longest_history = 1000;
/// Added to a column's count in its similarity, so that a rare one is no neighbour by chance.
constexpr double similarity_shrinkage = 10;
/// The search for the regressions' ridge starts here, and moves by this factor, at most so often.
constexpr double first_ridge = 100;
constexpr double ridge_factor = 4;
constexpr int most_ridge_moves = 3;

/// λ falls by this factor. Up to the first rank a worse score may be a dip, and from the second on only a
/// plain gain is worth the cost of going on.
constexpr double lambda_factor = 0.7;
constexpr std::size_t rank_past_dips = 24;
constexpr std::size_t ample_rank = 100;
/// The `auto` limit on the rank beside neighbours. They hold the detail that further directions would, at a
/// fraction of the cost.
constexpr std::size_t rank_beside_neighbours = 60;
/// Where the search for the unobserved weight starts, beside a mean weight of 1.
constexpr double first_unobserved_weight = 0.3;

/// The blend is sought on a grid of shares with so many steps. A part with less than the least share is not
/// worth its cost. Popularity still keeps the least weight, since without any no short row would lean on it.
constexpr std::size_t blend_steps = 10;
constexpr double least_share = 0.02;
constexpr double least_popularity = 0.001;

/// A column without entries takes after so many that have the nearest features. They are sought among a
/// sample of each feature's holders, of this size.
constexpr std::size_t lookalikes = 20;
constexpr std::size_t most_holders = 1000;

/// The choices that an explanation names.
constexpr std::size_t reasons = 3;

}  // namespace foursplit::detail::completion::policy::choices
