#include "core/parallel.hpp"

#include <atomic>
#include <cmath>
#include <vector>

#include "core/fail.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(parallel)

using namespace foursplit::detail;

BOOST_AUTO_TEST_CASE(every_task_runs_once_and_inner_loops_run_inline) {
  const ThreadScope scope(3);
  for (std::size_t count = 0; count < 200; ++count) {
    std::vector<int> runs(count * 2);
    std::atomic<bool> inline_only = true;
    parallel_for(count, [&](std::size_t outer, std::size_t thread) {
      if (thread >= 3 || (count > 1 && thread_count() != 1)) inline_only = false;
      parallel_for(2, [&](std::size_t inner, std::size_t) { ++runs[2 * outer + inner]; });
    });
    BOOST_REQUIRE(runs == std::vector<int>(count * 2, 1));
    BOOST_REQUIRE(inline_only);
  }
}

BOOST_AUTO_TEST_CASE(sums_have_the_same_bits_on_any_thread_count) {
  const auto sum_on = [](int threads) {
    const ThreadScope scope(threads);
    return parallel_sum(100000, 777, [](std::size_t begin, std::size_t end) {
      double sum = 0;
      for (std::size_t i = begin; i < end; ++i) sum += 1 / std::pow(static_cast<double>(i + 1), 2);
      return sum;
    });
  };
  BOOST_TEST(sum_on(1) == sum_on(4));
  BOOST_TEST(std::abs(sum_on(2) - (M_PI * M_PI / 6 - 1e-5)) < 1e-9);
}

BOOST_AUTO_TEST_CASE(the_first_failure_comes_out) {
  const ThreadScope scope(4);
  const auto failing = [] {
    parallel_for(1000, [](std::size_t index, std::size_t) {
      if (index >= 17) fail("task {}", index);
    });
  };
  for (int repeat = 0; repeat < 50; ++repeat) BOOST_TEST(foursplit::test::error_of(failing) == "task 17");
}

BOOST_AUTO_TEST_SUITE_END()
