#include "sets/algebra/gram_cholesky.hpp"

#define EIGEN_MPL2_ONLY
#include <Eigen/SparseCholesky>
#include <vector>

namespace foursplit::detail::sets {
namespace {

using Sparse = Eigen::SparseMatrix<double>;
using Permutation = Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int>;

constexpr double shift = 1e-13;
constexpr double most_products = 5e7;
constexpr double most_operations = 3e9;

bool gram_is_affordable(const LinearRows& rows) {
  std::vector<double> counts(rows.columns, 0.0);
  double products = 0;
  for (const Index column : rows.indices) products += 2 * counts[column]++ + 1;
  return products <= most_products;
}

/// Walks the elimination tree, which counts the factor's entries without storing them.
bool factor_is_affordable(const Sparse& matrix) {
  std::vector<int> parent(matrix.cols(), -1);
  std::vector<int> visited_by(matrix.cols(), -1);
  std::vector<double> counts(matrix.cols(), 0.0);
  double operations = 0;
  for (int k = 0; k < matrix.cols() && operations <= most_operations; ++k) {
    visited_by[k] = k;
    for (Sparse::InnerIterator entry(matrix, k); entry; ++entry) {
      for (int i = entry.index(); i < k && visited_by[i] != k; i = parent[i]) {
        if (parent[i] < 0) parent[i] = k;
        visited_by[i] = k;
        operations += ++counts[i];
      }
    }
  }
  return operations <= most_operations;
}

Sparse sparse_gram(const LinearRows& rows) {
  const std::vector<int> starts(rows.starts.begin(), rows.starts.end());
  const std::vector<int> indices(rows.indices.begin(), rows.indices.end());
  const auto count = static_cast<Eigen::Index>(rows.size());
  const Sparse transposed =
      Eigen::Map<const Sparse>(static_cast<Eigen::Index>(rows.columns), count, starts.back(), starts.data(),
                               indices.data(), rows.values.data());
  Sparse identity(count, count);
  identity.setIdentity();
  return Sparse(Sparse(transposed.transpose()) * transposed) + shift * identity;
}

class EigenCholesky final : public GramCholesky {
 public:
  EigenCholesky(const Sparse& ordered, Permutation permutation)
      : factor_(ordered), permutation_(std::move(permutation)) {}

  bool succeeded() const { return factor_.info() == Eigen::Success; }

  void solve(In sides, Out solution) const override {
    const auto size = static_cast<Eigen::Index>(sides.size());
    const Eigen::VectorXd ordered =
        factor_.solve(permutation_ * Eigen::Map<const Eigen::VectorXd>(sides.data(), size));
    Eigen::Map<Eigen::VectorXd>(solution.data(), size) = permutation_.inverse() * ordered;
  }

  std::size_t nonzeros() const override { return factor_.matrixL().nestedExpression().nonZeros(); }

 private:
  Eigen::SimplicialLDLT<Sparse, Eigen::Upper, Eigen::NaturalOrdering<int>> factor_;
  Permutation permutation_;
};

}  // namespace

std::shared_ptr<const GramCholesky> GramCholesky::factor(const LinearRows& rows) {
  if (!gram_is_affordable(rows)) return nullptr;
  const Sparse gram = sparse_gram(rows);
  Permutation inverse;
  Eigen::AMDOrdering<int>()(gram, inverse);
  const Permutation permutation = inverse.inverse();
  Sparse ordered;
  ordered = gram.selfadjointView<Eigen::Lower>().twistedBy(permutation);
  if (!factor_is_affordable(ordered)) return nullptr;
  auto cholesky = std::make_shared<const EigenCholesky>(ordered, permutation);
  return cholesky->succeeded() ? cholesky : nullptr;
}

}  // namespace foursplit::detail::sets
