#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

#include "core/parallel.hpp"
#include "storage/buffer.hpp"

namespace foursplit::detail::completion {

constexpr std::size_t round_up(std::size_t count, std::size_t unit) {
  return (count + unit - 1) / unit * unit;
}

/// A matrix with few columns, row by row. Zeros pad each row to whole cache lines, and the rows to a multiple
/// of four.
template <class Real>
class Block {
 public:
  static constexpr std::size_t line = 64 / sizeof(Real);

  Block() = default;
  /// All zeros.
  Block(std::size_t rows, std::size_t columns)
      : rows_(rows),
        columns_(columns),
        stride_(round_up(columns, line)),
        memory_(round_up(rows, 4) * stride_ * sizeof(Real)) {
    parallel_blocks(round_up(rows, 4), rows_per_task(), [this](std::size_t begin, std::size_t end) {
      std::fill((*this)[begin], (*this)[end], Real{0});
    });
  }
  Block(const Block& other) : Block(other, other.columns()) {}
  Block(Block&&) noexcept = default;
  Block& operator=(Block other) noexcept {
    std::tie(rows_, columns_, stride_) = std::tie(other.rows_, other.columns_, other.stride_);
    memory_.swap(other.memory_);
    return *this;
  }
  ~Block() = default;
  /// A copy with another precision or width. New columns are zero.
  template <class Other>
  Block(const Block<Other>& other, std::size_t columns) : Block(other.rows(), columns) {
    parallel_blocks(rows_, rows_per_task(), [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i)
        std::copy_n(other[i], std::min(columns, other.columns()), (*this)[i]);
    });
  }

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  std::size_t stride() const { return stride_; }
  Real* operator[](std::size_t row) { return reinterpret_cast<Real*>(memory_.data()) + row * stride_; }
  const Real* operator[](std::size_t row) const {
    return reinterpret_cast<const Real*>(memory_.data()) + row * stride_;
  }
  /// For a loop that touches each number once: enough that a thread's help pays for calling it.
  std::size_t rows_per_task() const { return round_up((std::size_t{1} << 15U) / (stride_ + 1) + 1, 4); }

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::size_t stride_ = 0;
  Buffer<std::byte> memory_;
};

/// A matrix of about rank × rank.
using Small = Block<double>;

/// Summed in double precision.
template <class Real>
double precise_dot(const Real* left, const Real* right, std::size_t length) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t k = 0; k < length; ++k) sum += static_cast<double>(left[k]) * right[k];
  return sum;
}

/// out += factor · tall · small.
template <class Real>
void multiply_add(Block<Real>& out, double factor, const Block<Real>& tall, const Small& small);

/// tall · small.
template <class Real>
Block<Real> multiply(const Block<Real>& tall, const Small& small) {
  Block<Real> product(tall.rows(), small.columns());
  multiply_add(product, 1, tall, small);
  return product;
}

/// leftᵀ · right.
template <class Real>
Small cross(const Block<Real>& left, const Block<Real>& right);

/// The sum of the products of like entries.
template <class Real>
double inner(const Block<Real>& left, const Block<Real>& right);

/// The sum of each row's squared length times its weight.
template <class Real>
double weighted_squares(const Block<Real>& block, std::span<const Real> weights);

/// weightsᵀ · block, as a block of one row.
template <class Real>
Block<Real> sum_rows(const Block<Real>& block, std::span<const Real> weights);

/// out += factor · block · rowᵀ.
template <class Real>
void add_row_products(std::span<Real> out, double factor, const Block<Real>& block, const Block<Real>& row);

/// The inner product of each column with its like.
template <class Real>
std::vector<double> column_products(const Block<Real>& left, const Block<Real>& right);

template <class Real>
void scale_columns(Block<Real>& block, std::span<const Real> factors) {
  parallel_blocks(block.rows(), block.rows_per_task(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      Real* row = block[i];
      for (std::size_t k = 0; k < factors.size(); ++k) row[k] *= factors[k];
    }
  });
}

template <class Real>
void scale_rows(Block<Real>& block, std::span<const Real> factors);

/// Fills the columns from `first` on with seeded numbers between −size and size.
template <class Real>
void randomize(Block<Real>& block, std::size_t first, double size, std::uint64_t seed);

/// Makes the columns an orthonormal basis of their span. Dependent columns end at or near zero, or as new
/// orthonormal directions.
template <class Real>
void orthonormalize(Block<Real>& block);

}  // namespace foursplit::detail::completion
