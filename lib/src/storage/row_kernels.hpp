#pragma once

#include <cstddef>
#include <span>

#include "storage/row_sums.hpp"

/// What row_sums.hpp does on one thread, for some columns and a range of rows.
namespace foursplit::detail::kernels {

template <class View>
struct Slab {
  View matrix;
  const double* shifts = nullptr;
  std::span<const Index> columns;
  std::size_t begin = 0;
  std::size_t end = 0;
};

Moments moments(const DenseView& matrix, std::size_t column, double shift, const double* weights,
                const double* vector);
/// `pairs` has each row's weight and vector entry side by side, to be fetched together.
Moments moments(const SparseView& matrix, std::size_t column, double shift, const double* pairs);

/// Adds to out[i·count + v]. The vectors lie one after the other.
void correlate(const Slab<DenseView>& slab, const double* vectors, std::size_t count, double* out);

/// The most vectors that one sparse pass takes, and how many it stores for each row to hold `count`.
constexpr std::size_t sparse_lanes = 8;
constexpr std::size_t lanes_for(std::size_t count) {
  return count <= 2 ? count : count <= 4 ? 4 : sparse_lanes;
}
/// Sets out[i·stride + v]. The vectors are interleaved, lanes_for(count) numbers to a row.
void correlate(const Slab<SparseView>& slab, const double* vectors, std::size_t count, double* out,
               std::size_t stride);

void add_product(const Slab<DenseView>& slab, const double* x, double* out);
void add_product(const Slab<SparseView>& slab, const double* x, double* out);

/// Adds to the triangle's rows from `first` on, which start at `out`.
void gram_rows(const Slab<DenseView>& slab, std::size_t first, const double* weights, double* out);
void gram_rows(const Slab<SparseView>& slab, std::size_t first, const double* weights, double* out);

}  // namespace foursplit::detail::kernels
