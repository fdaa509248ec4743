#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

/// The numbers that steer a completion, each with what it trades. None changes what is minimised.
namespace foursplit::detail::completion::policy {

/// The units and limits of a fit.
namespace setup {
/// A column with fewer cells says too little of its unit.
constexpr double least_column_count = 5;
/// Columns are scaled if a deviation, or that of their means, is this many median deviations, or if one range
/// is this many times another. Lower ratios would scale pixels and ratings, which fit best as they are.
constexpr double unlike_deviations = 4;
constexpr double unlike_ranges = 20;
/// The `auto` limit on the rank lies between these. Four spare directions fill the last cache line of each.
constexpr std::size_t least_rank_limit = 12;
constexpr std::size_t most_rank_limit = 252;
/// Between them the factors may hold this many numbers, and so many more for each entry. The solver needs
/// some 40 bytes for each number.
constexpr double free_factor_numbers = 6e6;
constexpr double factor_numbers_per_entry = 0.25;
/// Lines with fewer entries than this on average cannot carry a high rank. The first number then falls with
/// their cube.
constexpr double short_line_entries = 3;
/// The rows of a grid are scaled if at least so many columns, and half of all, have logarithms with this
/// deviation, and the rows' sizes leave at most this share of their variance. Looser rules would scale plain
/// low-rank data.
constexpr std::size_t least_sized_columns = 3;
constexpr double least_log_deviation = 1.3;
constexpr double most_unexplained = 0.1;
/// That is judged on about so many rows.
constexpr std::size_t most_sized_rows = 2000;
/// Among at least so many values, one in a thousand may be taken for a typing error, if it is this many times
/// as far from their median as all the rest. A heavy tail seldom has such a gap.
constexpr std::size_t least_screened = 50;
constexpr std::size_t values_per_stray = 1000;
constexpr double stray_gap = 8;
}  // namespace setup

/// One convex solve.
namespace solve {
constexpr double default_tolerance = 5e-3;
constexpr std::int64_t default_max_steps = 1000;
/// Single precision, at half the cost, is tried down to this gap.
constexpr double single_tolerance = 1e-4;
/// Of a round's sweeps. Overshooting speeds alternation up, and a plain last sweep leaves the gradient small
/// for the gap.
inline constexpr std::array relaxations = {1.4, 1.4, 1.0};
/// A line gets this many steps of conjugate gradients, and one more every few rounds: a solve that drags on
/// has ill-conditioned lines.
constexpr std::int64_t least_inner_steps = 2;
constexpr std::int64_t most_inner_steps = 8;
constexpr std::int64_t rounds_per_inner_step = 4;
/// A solve has stalled if for so many rounds the gap has not fallen to this share, nor the objective at all.
constexpr int most_idle_rounds = 6;
constexpr double gap_progress = 0.9;
/// A scan for entries out of bounds costs rows × columns, so the first waits for this gap.
constexpr double first_scan_gap = 0.03;
/// Of a larger matrix only a fixed sample of about this many entries is scanned.
constexpr double most_scanned = 0x1p28;
/// The sample also shrinks until at most this many of its entries are out of bounds.
constexpr std::size_t most_penalized = 4'000'000;
/// The directions that a step from rank 0 tries, and the least that a later one adds. More take fewer steps,
/// each dearer.
constexpr std::size_t first_width = 48;
constexpr std::size_t least_spares = 8;
/// A cold start comes down by stages of this factor to a λ below this share of the largest, if it has this
/// many steps to spend.
constexpr double stage_factor = 0.4;
constexpr double staged_share = 0.04;
constexpr std::int64_t least_staged_steps = 100;
/// A stage, or a trial of the search, is this rough: the held-out error settles long before the gap closes.
constexpr double rough_tolerance = 0.03;
constexpr std::int64_t rough_steps = 2;
}  // namespace solve

/// The choice of penalties on held-out entries.
namespace search {
/// One part in so many is held out. Small data takes turns with parts until about this many entries have
/// been.
constexpr std::size_t parts = 10;
constexpr std::size_t enough_held_out = 1000;
/// The offsets' ridge is doubled or halved from the first, within the other two.
constexpr double first_offset_ridge = 4;
constexpr double least_offset_ridge = 0.5;
constexpr double most_offset_ridge = 32;
/// λ falls by the short step, or by the long one after a trial that cut the error to this share.
constexpr double short_step = 0.8;
constexpr double long_step = 0.5;
constexpr double fast_fall = 0.9;
/// On clean data the error falls in proportion to λ, down to this share of the largest λ.
constexpr double least_lambda_share = 1e-4;
/// Past the best λ the rank, and so the cost, rises fast. The path ends after this many trials without gain,
/// or at one whose error is up by this share and by its standard error.
constexpr int most_misses = 2;
constexpr double plain_loss = 0.002;
/// The fall in held-out error, as a share of the values' spread, that is worth a limit on the rank.
constexpr double least_gain_of_rank = 0.005;
/// A few wild values take the first directions for no gain, so the path does not end below this rank.
constexpr std::size_t least_ending_rank = 4;
}  // namespace search

/// Intervals, from held-out errors.
namespace spread {
constexpr std::size_t least_errors = 10;
constexpr std::size_t most_quantiles = 999;
/// A group of lines counts so many errors of the usual size beside its own.
constexpr double imagined_errors = 3;
}  // namespace spread

}  // namespace foursplit::detail::completion::policy
