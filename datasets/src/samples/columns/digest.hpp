#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "samples/columns/sample_data.hpp"

namespace foursplit::detail {

/// A sum over the entries, each mixed with its row and column. Zeros add nothing, so dense and sparse storage
/// agree, and the digests of shards add up to that of the whole. It guards against mistakes, not forgery.
struct Digest {
  std::uint64_t sum = 0;
  bool finite = true;
};

/// Of a matrix made from the data's inputs. A table's columns count by their order, others' by their names.
Digest digest_of_inputs(const SampleData& data, const MatrixView& matrix, std::size_t first_row);
Digest digest_of(std::span<const double> column, std::size_t first_row, std::uint64_t key);

/// The same in every build.
std::uint64_t hash_text(std::string_view text);

}  // namespace foursplit::detail
