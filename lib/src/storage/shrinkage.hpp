#pragma once

#include <cstddef>
#include <span>

#include "storage/vector.hpp"

namespace foursplit::detail {

double l1_norm(std::span<const double> x);

/// The prox of threshold·‖·‖₁. `out` may be x.
void soft_threshold(std::span<const double> x, double threshold, std::span<double> out);

/// The k entries of largest magnitude; the lowest index wins a tie. It allocates only for a longer vector
/// than any before, and takes one pass where the k-th magnitude has moved little since the last call.
class LargestEntries {
 public:
  /// The Ky Fan norm ‖x‖₍ₖ₎: the sum of their magnitudes.
  double sum(std::span<const double> x, std::size_t k);
  /// A subgradient of weight·‖x‖₍ₖ₎: weight·sign(xᵢ) on those entries, with sign(0) = 0, and 0 elsewhere.
  /// Its inner product with x is the value. A negative weight gives the subgradient for the slot p.
  void subgradient(std::span<const double> x, std::size_t k, double weight, std::span<double> out);
  /// The prox of threshold·(‖·‖₁ − ‖·‖₍ₖ₎): keeps those entries and soft-thresholds the rest. With an
  /// infinite threshold it projects onto the vectors of k nonzeros. `out` may be x.
  void shrink_others(std::span<const double> x, std::size_t k, double threshold, std::span<double> out);

 private:
  /// The chosen entries are those above `magnitude` and the first `ties` that equal it.
  struct Cut {
    double magnitude = 0;
    std::size_t ties = 0;
  };
  Cut find_cut(std::span<const double> x, std::size_t k);

  Vector magnitudes_;
  double last_cut_ = 0;
};

}  // namespace foursplit::detail
