#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

/// The numbers that steer a search, each with what it trades. None decides what counts as feasible.
/// Work is in a projector's estimated nanoseconds, since a clock would not repeat.
namespace foursplit::detail::feasibility::policy {

constexpr double default_tolerance = 1e-6;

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

// Refining a feasible point from the tolerance down to rounding.

constexpr std::int64_t most_polish_steps = 200;
constexpr double polish_work = 2e7;
constexpr std::int64_t polish_patience = 20;

}  // namespace foursplit::detail::feasibility::policy
