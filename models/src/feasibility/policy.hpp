#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

/// The numbers that steer a search, each with what it trades. None decides what counts as feasible.
/// Work is in a projector's estimated nanoseconds, since a clock would not repeat.
namespace foursplit::detail::feasibility::policy {

constexpr double default_tolerance = 1e-6;
/// Below this length of the point and the data, the default tolerance shrinks with them.
constexpr double small_data = 1e-3;
/// A typed tolerance above this share of that length gets a warning.
constexpr double loose_tolerance = 1e-2;
/// The share of the point's length that is rounding, below which the default tolerance never lies.
constexpr double rounding_share = 1e-12;
/// An entry this small beside the largest is what rounding left of a zero.
constexpr double negligible_entry = 1e-9;
/// The share of a matrix that may be skew before it looks like a mistake.
constexpr double far_from_symmetric = 0.05;

// The budget of all attempts at one point.

/// A few seconds, but enough steps for a dear problem to converge, and no long wait on a tiny hopeless one.
constexpr double default_work = 5e9;
constexpr double least_default_steps = 3000;
constexpr double most_default_steps = 500'000;
/// Sets that plainly contradict each other get only the steps that make a decent compromise.
constexpr std::int64_t hopeless_steps = 200;
/// One part in so many is kept from the objective, so that a feasible point comes of a fit in any case.
constexpr std::int64_t reserve_divisor = 5;
/// Below this work a step, extra digits and extra checks cost too little to save on.
constexpr double cheap_step = 1e5;

/// With a time limit alone, a search that has used its budget starts over with so many times as much.
constexpr std::int64_t budget_growth = 4;

// Any attempt.

/// Steps between two measurements of the point. Fewer stop sooner, and each costs about a step.
constexpr std::int64_t check_interval = 10;
/// A number has made progress once it is below this share of its record.
constexpr double progress = 0.9;
/// Anderson's memory saves steps, but on long points costs more than the projections.
constexpr std::size_t memory_depth = 10;
constexpr std::size_t long_point = 50'000;
constexpr std::size_t long_point_depth = 5;
constexpr std::size_t most_remembered_numbers = 40'000'000;

// Nonconvex sets.

/// The step sizes that searches take in turn, and the unit of their patience.
struct Schedule {
  std::array<double, 4> alphas;
  std::int64_t patience;
  /// Accelerated steps that begin every fourth attempt. Plain ones crawl where sets meet at a narrow angle.
  std::int64_t closing_steps;
};
/// Puzzles need steps that hardly ever settle; sparse recovery needs damped ones.
constexpr Schedule discrete_schedule = {{3000, 3000, 3000, 300}, 125, 0};
constexpr Schedule continuous_schedule = {{30, 1000, 30, 1000}, 500, 100};
/// A search has settled off the sets once its steps are this small beside the gap.
constexpr double settled = 1e-3;
/// Descents on the objective before any search: more find better local minima, each at the same price.
constexpr double most_descents = 8;
constexpr double descent_work = 2e5;
constexpr std::int64_t most_descent_steps = 1500;
/// A descent that makes no progress for so long shrinks α. Slower shrinking ends lower, and later.
constexpr std::int64_t descent_patience = 30;
constexpr double descent_shrinkage = 0.7;
/// The share of an entry's size by which each restart strays further from a near point.
constexpr double noise_growth = 0.1;

// Convex sets.

/// Large enough to act like Douglas–Rachford, and finite so that sets which are apart give a limit.
constexpr double closing_alpha = 100;
/// The sets count as apart once no common point can lie within this many times the iterate's size.
constexpr double apart_radius = 1e3;
/// Without progress for so long, the objective is set aside to see whether the sets meet at all.
constexpr std::int64_t convex_patience = 100;
/// α is balanced this often, and then left alone so that the run converges.
constexpr std::int64_t balance_interval = 25;
constexpr std::int64_t last_balance = 2000;
/// Cheap problems take so many steps even if fewer meet the tolerance, which brings the last digits.
constexpr std::int64_t free_steps = 100;

// A cost.

/// A negative eigenvalue within this share of the largest is taken for the rounding of a table, and for 0.
constexpr double rounded_eigenvalue = 1e-5;
/// A matrix of a higher order, with fewer than one nonzero in so many cells, is not decomposed. Its steps are
/// then cheap, but short.
constexpr std::size_t most_sparse_axes = 1000;
constexpr std::size_t sparse_divisor = 20;
/// Of α times the largest curvature. Beyond it the prox has few digits left.
constexpr double longest_cost_step = 1e8;
/// The relative residual at the optimum, and the one that will do once balancing has ended.
constexpr double cost_precision = 1e-10;
constexpr double late_cost_precision = 1e-8;
/// Steps between two looks for a direction in which the cost falls without end.
constexpr std::int64_t ray_interval = 50;
/// The steps that a convex problem gets before an exact refit takes over, where one is affordable.
constexpr std::int64_t steps_before_refit = 1000;
constexpr std::int64_t steps_before_refit_per_entry = 10;
/// The search among the entries that a relaxation leaves open is quick, or else hopeless.
constexpr std::int64_t most_rounding_steps = 10'000;
/// A point this near to the relaxation's cost is optimal.
constexpr double closed_gap = 1e-7;
/// Descents that only give exchanges their start.
constexpr std::size_t brief_descents = 2;
constexpr std::int64_t brief_descent_steps = 300;
/// Holes with no positive definite filling use all of these steps.
constexpr std::int64_t most_determinant_steps = 5000;

// Exact refits and exchanges.

/// A refit's time grows with the cube of its free entries, and its memory with its rows and with those of its
/// Hessians.
constexpr std::size_t most_refitted_entries = 1000;
constexpr std::size_t most_refit_numbers = 10'000'000;
constexpr int most_refit_rounds = 60;
/// Tangents alone close in slowly, so a set without curvature is met only this well.
constexpr double tangent_precision = 1e-8;
/// Free entries beyond which bounding the moves costs more than descents gain.
constexpr std::size_t most_exchanged_entries = 300;
/// Of the changes to nonzero entries, so many of the cheapest begin a pair.
constexpr std::size_t most_leading_changes = 100;
/// Refits in one turn. More choose better where bounds are loose, and leave fewer turns.
constexpr int most_refits_to_compare = 8;
constexpr int most_refits_to_find = 200;
/// Turns for which a changed entry must stay. Longer ones leave a valley sooner, and search it less.
constexpr std::size_t longest_tabu = 20;
/// The search ends after this many turns for each entry without a record, or after this work.
constexpr double exchange_patience = 10;
constexpr double exchange_work = 5e9;

// Proofs that sets do not meet.

/// No common point lies within this many times the iterate's size; or within the lesser number, and the
/// iteration stands still to rounding.
constexpr double proved_radius = 1e9;
constexpr double proved_radius_at_rest = 1e6;
constexpr std::int64_t most_proof_steps = 20'000;
/// On more entries the active-set method is dear, so a few steps get the first try. Hulls get no other, since
/// they mostly meet.
constexpr std::size_t most_entries_proved_at_once = 150;
constexpr std::int64_t brief_proof_steps = 1000;
/// For a proof and its shrinking together. After it the clash stays as large as it is.
constexpr double clash_work = 1e10;

// Refining a feasible point from the tolerance down to rounding.

constexpr std::int64_t most_polish_steps = 200;
constexpr double polish_work = 2e7;
constexpr std::int64_t polish_patience = 20;

}  // namespace foursplit::detail::feasibility::policy
