#include "core/allowed_threads.hpp"

#include <cstdlib>

#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(allowed_threads)

using namespace foursplit;

/// The quota that these files state, or 0 for none.
std::size_t quota_of(const std::map<std::string, std::string>& files) {
  const test::Scratch root;
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((root / name).parent_path());
    root.write(name, text);
  }
  return detail::processor_quota(root / "").value_or(0);
}

BOOST_AUTO_TEST_CASE(the_least_quota_above_the_process_counts) {
  BOOST_TEST(quota_of({{"proc/self/cgroup", "0::/pod/job\n"},
                       {"sys/fs/cgroup/pod/job/cpu.max", "max 100000\n"},
                       {"sys/fs/cgroup/pod/cpu.max", "250000 100000\n"},
                       {"sys/fs/cgroup/cpu.max", "800000 100000\n"}}) == 3U);
  BOOST_TEST(quota_of({{"proc/self/cgroup", "3:cpuset:/\n2:cpu,cpuacct:/docker/unseen\n"},
                       {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n"},
                       {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"}}) == 1U);
  BOOST_TEST(quota_of({{"proc/self/cgroup", "1:cpu:/\n"},
                       {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n"},
                       {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"}}) == 0U);
  BOOST_TEST(quota_of({}) == 0U);
}

BOOST_AUTO_TEST_CASE(omp_num_threads_lowers_the_default) {
  for (const char* asked : {"1", "1,4"}) {
    setenv("OMP_NUM_THREADS", asked, 1);
    BOOST_TEST(detail::default_threads() == 1U);
  }
  for (const char* asked : {"100000", "", "many"}) {
    setenv("OMP_NUM_THREADS", asked, 1);
    BOOST_TEST(detail::default_threads() == detail::allowed_processors());
  }
  unsetenv("OMP_NUM_THREADS");
}

BOOST_AUTO_TEST_SUITE_END()
