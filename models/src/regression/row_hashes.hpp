#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "storage/matrix.hpp"

/// Rows are told apart by hashes, in which a zero counts as no entry. They guard against mistakes, not
/// forgery.
namespace foursplit::detail::regression {

/// Each row's hash of these columns.
std::vector<std::uint64_t> hash_rows(const MatrixView& matrix, std::span<const Index> columns);
std::uint64_t hash_with(std::uint64_t hash, double value);

/// A sum over the rows that have a target, so that it depends neither on their order nor on batches. It takes
/// the first few of a model's features, which are `columns` or else all of the matrix's.
std::uint64_t fingerprint_of(const MatrixView& matrix, std::span<const Index> columns,
                             std::span<const double> targets);
std::uint64_t fingerprint_of(const MatrixView& matrix, std::span<const double> targets);

}  // namespace foursplit::detail::regression
