#include "mpi_reducer.hpp"

#include <algorithm>
#include <climits>
#include <cstdint>
#include <numeric>
#include <thread>

#include "core/fail.hpp"
#include "core/stopwatch.hpp"

namespace foursplit::detail {
namespace {

constexpr std::size_t most_per_message = std::size_t{1} << 27U;  // MPI counts in an int.
constexpr double failure_wait_seconds = 10;

/// MPI returns a failure only where the host has replaced its default of aborting.
void check(int code) {
  if (code == MPI_SUCCESS) return;
  std::string text(MPI_MAX_ERROR_STRING, '\0');
  int length = 0;
  MPI_Error_string(code, text.data(), &length);
  fail("MPI failed: {}", text.substr(0, length));
}

}  // namespace

MpiReducer::MpiReducer(MPI_Comm communicator) {
  int started = 0;
  MPI_Initialized(&started);
  if (started == 0) fail("call MPI_Init before foursplit::mpi");
  check(MPI_Comm_dup(communicator, &work_));
  check(MPI_Comm_dup(communicator, &failures_));
  MPI_Comm_rank(work_, &rank_);
  MPI_Comm_size(work_, &size_);
}

MpiReducer::~MpiReducer() {
  MPI_Comm_free(&failures_);
  MPI_Comm_free(&work_);
}

void MpiReducer::reduce(std::span<double> values, MPI_Op operation) const {
  ++traffic_.calls;
  traffic_.bytes += values.size_bytes();
  for (std::size_t at = 0; at < values.size(); at += most_per_message) {
    const auto count = static_cast<int>(std::min(most_per_message, values.size() - at));
    check(MPI_Allreduce(MPI_IN_PLACE, values.data() + at, count, MPI_DOUBLE, operation, work_));
  }
}

std::vector<std::string> MpiReducer::gather(const std::string& bytes) const {
  ++traffic_.calls;
  traffic_.bytes += bytes.size();
  const std::uint64_t length = bytes.size();
  std::vector<std::uint64_t> lengths(size_);
  check(MPI_Allgather(&length, 1, MPI_UINT64_T, lengths.data(), 1, MPI_UINT64_T, work_));
  const std::uint64_t total = std::accumulate(lengths.begin(), lengths.end(), std::uint64_t{0});
  if (total > INT_MAX) fail("the processes' lists of features and levels exceed the limit of 2 GB in all");

  const std::vector<int> counts(lengths.begin(), lengths.end());
  std::vector<int> starts(size_);
  std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
  std::string all(total, '\0');
  check(MPI_Allgatherv(bytes.data(), counts[rank_], MPI_BYTE, all.data(), counts.data(), starts.data(),
                       MPI_BYTE, work_));
  std::vector<std::string> parts(size_);
  for (int rank = 0; rank < size_; ++rank) parts[rank] = all.substr(starts[rank], counts[rank]);
  return parts;
}

bool MpiReducer::failed_together() const {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(failures_, &request);
  int arrived = 0;
  for (const Stopwatch clock; arrived == 0 && clock.seconds() < failure_wait_seconds;) {
    MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return arrived != 0;
}

void MpiReducer::abandon() const { MPI_Abort(work_, 1); }

}  // namespace foursplit::detail
