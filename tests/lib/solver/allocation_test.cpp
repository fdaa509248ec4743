#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <vector>

#include "foursplit/sets.hpp"
#include "foursplit/solve.hpp"
#include "foursplit/terms.hpp"
#include "support/problems.hpp"
#include "support/support.hpp"

// Armadillo bypasses operator new, so the count is taken in the C allocator. Sanitizers replace that too.
#if defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define FOURSPLIT_SANITIZED
#endif
#endif
#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__) && \
    !defined(FOURSPLIT_SANITIZED)

namespace {
std::atomic<long> allocation_count = 0;
}

extern "C" {
void* __libc_malloc(std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);

void* malloc(std::size_t size) noexcept {
  ++allocation_count;
  return __libc_malloc(size);
}
void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  ++allocation_count;
  return __libc_memalign(alignment, size);
}
int posix_memalign(void** memory, std::size_t alignment, std::size_t size) noexcept {
  *memory = aligned_alloc(alignment, size);
  return *memory == nullptr ? ENOMEM : 0;
}
}

BOOST_AUTO_TEST_SUITE(allocation)

using namespace foursplit;
using namespace foursplit::test;
using arma::mat;

/// From the end of the first iteration to the end of the last.
long allocations_while_running(const Problem& problem, const mat& start, Steps steps) {
  long first = 0;
  long last = 0;
  RunOptions run{.steps = steps, .tolerance = 0, .max_iterations = 60};
  run.callback = [&](const Iteration& at) {
    last = allocation_count;
    if (at.iteration == 1) first = last;
    return true;
  };
  BOOST_TEST(solve(problem, start, {.run = run}).iterations > 1);
  return last - first;
}

BOOST_AUTO_TEST_CASE(the_vector_terms_allocate_nothing_once_running) {
  using namespace terms;
  constexpr arma::uword size = 40;
  detail::Random random(1);
  const mat tall = gaussian(random, 60, size);
  const mat wide = gaussian(random, 25, size);
  const arma::vec b = gaussian(random, 60);
  const mat weights = arma::abs(gaussian(random, size));
  const TermPtr f = least_squares(tall, b);
  std::vector<Problem> problems;
  for (const TermPtr& smooth :
       {f, least_squares(wide, b.head(25)), least_squares(arma::sp_mat(wide), b.head(25)),
        quadratic(tall.t() * tall, weights), logistic(tall, arma::sign(b)), huber(arma::sp_mat(tall), b, 0.5),
        masked_squares(weights, weights), squared_norm(weights), squared_norm(),
        squared_distance(orthant())}) {
    problems.push_back({.f = smooth, .g = 0.01 * l1_norm()});
    problems.push_back({.f = f, .h = 2 * smooth});
  }
  for (const TermPtr& g :
       {l1_norm(weights), group_l1_norm({arma::regspace<arma::uvec>(0, 29)}), l2_norm(), l0_norm(), mcp(1),
        scad(1), capped_l1(1), trimmed_l1(5), total_variation(), indicator(orthant())}) {
    problems.push_back({.f = f, .g = g});
  }
  for (const SetPtr& set : {sets::nonnegative(), sets::simplex(), sets::ball(1), sets::sparse(5),
                            sets::affine(wide, b.head(25)), sets::on({1, 2}, sets::sphere(1))}) {
    problems.push_back({.f = f, .g = indicator(set)});
    problems.push_back({.f = f, .p = squared_distance(set)});
  }
  for (const TermPtr& p : {-ky_fan_norm(5), -l2_norm(), -total_variation(),
                           moreau_envelope(l0_norm(), 1, wide), squared_distance(lattice()) - l1_norm()}) {
    problems.push_back({.f = f, .g = l1_norm(), .p = p});
  }
  for (std::size_t i = 0; i < problems.size(); ++i) {
    for (const Steps steps : {Steps::adaptive, Steps::proven}) {
      BOOST_TEST(allocations_while_running(problems[i], gaussian(random, size), steps) == 0, "problem " << i);
    }
  }

  const TermPtr wasteful = make_term({.curvature = {1, 1},
                                      .value = [](const mat& x) { return arma::dot(x, x) / 2; },
                                      .gradient = [](const mat& x) { return x; }});
  BOOST_TEST(allocations_while_running({.f = f, .h = wasteful}, weights, Steps::proven) > 50);
}

BOOST_AUTO_TEST_SUITE_END()

#endif
