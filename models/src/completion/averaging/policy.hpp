#pragma once

#include <cstddef>
#include <cstdint>

/// The numbers that steer the averaging, each with what it trades. Values have a variance of 1.
namespace foursplit::detail::completion::policy {

/// Whether `auto` averages.
namespace trial {
/// Fewer held-out entries cannot tell two fits apart.
constexpr std::size_t least_held_out = 20;
/// A convex fit that errs by less has found an exact matrix, which noise could only blur.
constexpr double least_error = 0.02;
/// The trial is short, and λ was chosen on the same entries. So the average may lose by this many standard
/// errors, up to this share of the squared error.
constexpr double handicap = 2;
constexpr double most_handicap = 0.2;
/// Where the search has found a rank, the convex fit is the plainer model. The average must then win by so
/// many.
constexpr double lead_over_chosen_rank = 1;
}  // namespace trial

/// Gibbs sampling of both sides' factors.
namespace factors {
/// With the offset and the target, each fills whole cache lines. The large rank costs three times the small
/// one. It serves where the convex fit has more than half of that, and the lines have so many entries on
/// average.
constexpr std::size_t small_rank = 14;
constexpr std::size_t large_rank = 30;
constexpr std::size_t least_entries_per_line = 5;
/// A rank that the search has found is taken as it is, up to this.
constexpr std::size_t most_chosen_rank = 62;
/// The sweeps without the held-out entries, left out and averaged, and then those with all entries.
constexpr std::int64_t trial_burn_in = 10;
constexpr std::int64_t trial_sweeps = 20;
constexpr std::int64_t burn_in = 2;
constexpr std::int64_t sweeps = 100;
/// The trial's average counts as so many sweeps of the last, which makes an early stop safe.
constexpr double trial_weight = 10;
/// The factors of so many sweeps are averaged before they are multiplied. More save time and lose a little.
constexpr std::int64_t batch = 10;
/// How far a draw is reflected through its mean: for a line's vector, and for the slopes of the prior.
constexpr double reflection = 0.5;
constexpr double slope_reflection = 0.8;
/// The shape of the gamma prior on a line's weight in the noise. A table's columns differ more, and its rows
/// not.
constexpr double weight_shape = 5;
constexpr double table_weight_shape = 1;
/// The weights are 1 for so many sweeps, until the errors mean something.
constexpr std::uint64_t even_sweeps = 3;
/// Keeps columns that depend on each other from driving the noise to 0.
constexpr double least_noise_variance = 1e-3;
/// A direction that the convex fit lacks starts with this variance, in deviations of the noise.
constexpr double first_variance = 0.05;
/// What the Wishart prior adds to a side's scatter, in the same unit. More lets idle directions come alive,
/// but on few lines they then take up the noise.
constexpr double spare_scatter = 1;
/// The ridge of a covariate's slopes at the start, and the rate of its gamma prior.
constexpr double first_ridge = 100;
constexpr double ridge_rate = 1e-3;
/// Components of who rated what, for each of the rank, and the least lines for each of them.
constexpr std::size_t patterns_per_rank = 2;
constexpr std::size_t lines_per_pattern = 4;
constexpr int pattern_passes = 3;
/// More features than this are replaced by as many principal components.
constexpr std::size_t most_features = 96;
/// A direction that moves an entry by less than this share of the noise is not stored.
constexpr double least_direction = 0.005;
}  // namespace factors

/// Mixtures of Gaussians for the rows of a table.
namespace mixtures {
/// A grid is a table if this share of its cells is given, which tells its rows apart.
constexpr double least_density = 0.25;
/// Up to this many columns the rank is not cut. A row costs their cube.
constexpr std::size_t most_columns = 48;
/// With fewer rows for each column, a full covariance is mostly noise.
constexpr std::size_t least_rows_per_column = 4;
/// The mixtures have 1, 2, 4, … components, up to this many, and at least so many rows for each unknown of
/// one.
constexpr std::size_t most_components = 16;
constexpr double rows_per_unknown = 2;
/// They are learnt from a sample of this much work over the cube of the order, within these numbers of rows.
constexpr double work = 2e8;
constexpr double least_rows = 2000;
constexpr double most_rows = 20000;
/// As for the factors.
constexpr std::int64_t trial_burn_in = 10;
constexpr std::int64_t trial_sweeps = 5;
constexpr std::int64_t burn_in = 3;
constexpr std::int64_t sweeps = 10;
/// Those that learn the prior of factors that are already averaged, both left out and kept.
constexpr std::int64_t later_sweeps = 5;
/// The share of a column's variance that is noise. An indicator needs more, or its rare levels rule the rows.
constexpr double number_noise = 1e-3;
constexpr double indicator_noise = 0.1;
/// Imagined rows for each unknown: of the pooled covariance in a component, and of its diagonal in the pool.
constexpr double pooled_rows = 1;
constexpr double diagonal_rows = 0.5;
constexpr double least_variance = 1e-4;
/// In a wide table, the mixtures' share of a row's factor. The sampler has the rest.
constexpr double share = 0.5;
}  // namespace mixtures

}  // namespace foursplit::detail::completion::policy
