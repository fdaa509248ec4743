// benchmark-bandwidth THREADS: prints the GB/s of a plain sweep over memory, and of Aᵀr on each storage.
#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <string>

#include "core/parallel.hpp"
#include "core/stopwatch.hpp"
#include "generate/regression.hpp"
#include "storage/row_sums.hpp"
#include "storage/vector.hpp"

namespace {

using namespace foursplit::detail;

double best_rate(std::size_t bytes, FunctionRef<void()> sweep) {
  double best = 0;
  for (int repeat = 0; repeat < 9; ++repeat) {
    const Stopwatch clock;
    sweep();
    best = std::max(best, static_cast<double>(bytes) / clock.seconds() / 1e9);
  }
  return best;
}

double correlation_rate(const MatrixView& matrix, std::size_t bytes) {
  std::vector<Index> columns(columns_of(matrix));
  std::iota(columns.begin(), columns.end(), 0);
  const std::vector<double> shifts(columns.size(), 0.0);
  const Vector residual(rows_of(matrix), 0.5);
  Vector products(columns.size());
  return best_rate(bytes, [&] { correlate({matrix, shifts.data()}, columns, residual, 1, products); });
}

}  // namespace

int main(int argc, char** argv) try {
  const ThreadScope threads(argc > 1 ? std::stoi(argv[1]) : 1);
  constexpr std::size_t rows = 2000;
  constexpr std::size_t columns = 20000;
  const DenseMatrix dense{rows, columns, Vector(rows * columns, 1.5)};
  const std::size_t dense_bytes = dense.values.size() * sizeof(double);
  const double memory = best_rate(dense_bytes, [&] {
    const auto part = [&](std::size_t begin, std::size_t end) {
      const std::size_t half = (end - begin) / 2;  // Two streams keep more loads in flight than one.
      return dot({&dense.values[begin], half}, {&dense.values[begin + half], half});
    };
    parallel_sum(dense.values.size(), std::size_t{1} << 20U, part);
  });

  const RegressionSample sample = generate_regression({.features = 200000, .entries_per_row = 50}, 100000);
  const auto& sparse = std::get<SparseMatrix>(sample.features);
  const std::size_t sparse_bytes =
      sparse.values.size() * (sizeof(double) + sizeof(Index)) + sparse.starts.size() * sizeof(std::size_t);
  fmt::print("{{\"memory\": {}, \"dense\": {}, \"sparse\": {}}}\n", memory,
             correlation_rate(dense.view(), dense_bytes), correlation_rate(sparse.view(), sparse_bytes));
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}
