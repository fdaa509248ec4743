#include <unistd.h>

#include <atomic>
#include <fstream>

#include "core/parallel.hpp"
#include "core/random.hpp"
#include "core/top_k.hpp"
#include "storage/transpose.hpp"
#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(primitives)

using namespace foursplit::detail;

BOOST_AUTO_TEST_CASE(buffers_never_overlap_however_they_come_and_go) {
  const ThreadScope threads(3);
  std::atomic<int> faults = 0;
  parallel_for(3, [&](std::size_t task, std::size_t) {
    Random random(task);
    std::vector<Buffer<std::size_t>> live(20);
    for (std::size_t round = 0; round < 300; ++round) {
      const std::size_t slot = random.below(live.size());
      const std::size_t mark = task * live.size() + slot;
      if (std::ranges::count(live[slot], mark) != std::ssize(live[slot])) ++faults;
      live[slot] = Buffer<std::size_t>(static_cast<std::size_t>(std::exp2(random.uniform(8, 19.5))), mark);
      if (reinterpret_cast<std::uintptr_t>(live[slot].data()) % 64 != 0) ++faults;
    }
  });
  BOOST_TEST(faults == 0);
}

#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__) && !defined(__clang__)
BOOST_AUTO_TEST_CASE(freed_buffers_go_back_to_the_system) {
  const auto resident_megabytes = [] {
    long size = 0;
    long pages = 0;
    std::ifstream("/proc/self/statm") >> size >> pages;
    return pages * sysconf(_SC_PAGESIZE) >> 20;
  };
  const long before = resident_megabytes();
  std::vector<Buffer<char>> buffers(100, Buffer<char>(1'000'000, 1));
  BOOST_TEST(resident_megabytes() - before > 60);
  buffers.clear();
  BOOST_TEST(resident_megabytes() - before < 24);
}
#endif

BOOST_AUTO_TEST_CASE(top_k_is_the_start_of_the_sorted_list) {
  Random random(1);
  for (const std::size_t k : {0, 1, 7, 60}) {
    std::vector<std::size_t> all(50);
    TopK<std::size_t> best(k);
    for (std::size_t& item : all) best.offer(item = random.below(30));
    std::ranges::sort(all);
    all.resize(std::min(k, all.size()));
    BOOST_TEST(best.take() == all, boost::test_tools::per_element());
  }
}

BOOST_AUTO_TEST_CASE(a_sparse_transpose_has_rising_rows) {
  const SparseMatrix matrix{3, 2, {0, 2, 4}, {0, 2, 1, 2}, {1, 2, 3, 4}};
  const SparseMatrix result = transposed(matrix.view());
  BOOST_TEST(result.starts == (Buffer<std::size_t>{0, 1, 2, 4}), boost::test_tools::per_element());
  BOOST_TEST(result.indices == (Buffer<Index>{0, 1, 0, 1}), boost::test_tools::per_element());
  BOOST_TEST(result.values == (Buffer<double>{1, 3, 2, 4}), boost::test_tools::per_element());
}

BOOST_AUTO_TEST_SUITE_END()
