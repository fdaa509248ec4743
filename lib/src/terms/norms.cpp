// The convex norms of the catalogue.

#include <string>
#include <utility>
#include <vector>

#include <numeric>

#include "core/soft_threshold.hpp"
#include "linalg/svd.hpp"
#include "storage/shrinkage.hpp"
#include "terms/singular_values.hpp"
#include "terms/support.hpp"
#include "terms/total_variation.hpp"

namespace foursplit::detail {
namespace {

TermTraits norm_traits(std::string name, bool has_prox = true) {
  return {.name = std::move(name), .curvature = convex_curvature, .has_gradient = true, .has_prox = has_prox};
}

/// A norm's value is the inner product with any subgradient.
class Norm : public Term {
 public:
  double value_after_gradient(const arma::mat& x, const arma::mat& gradient) final {
    return dot(entries(x), entries(gradient));
  }
};

/// By how much the prox of step·‖·‖₂ multiplies a vector of this length.
double shrink_factor(double length, double step) { return length > step ? 1 - step / length : 0; }

class L1Norm final : public Norm {
 public:
  TermTraits traits() const override { return norm_traits("l1_norm"); }
  double value(const arma::mat& x) override { return l1_norm(entries(x)); }
  void gradient(const arma::mat& x, arma::mat& out) override { out = arma::sign(x); }
  void prox(const arma::mat& x, double step, arma::mat& out) override {
    soft_threshold(entries(x), step, entries(out));
  }
};

class WeightedL1Norm final : public Norm {
 public:
  explicit WeightedL1Norm(arma::mat weights) : weights_(std::move(weights)) {}

  TermTraits traits() const override { return norm_traits("l1_norm"); }
  void check_shape(arma::uword rows, arma::uword columns) const override {
    require_shape("l1_norm", weights_.n_rows, weights_.n_cols, rows, columns);
  }
  double value(const arma::mat& x) override { return arma::accu(weights_ % arma::abs(x)); }
  void gradient(const arma::mat& x, arma::mat& out) override { out = weights_ % arma::sign(x); }
  void prox(const arma::mat& x, double step, arma::mat& out) override {
    for (arma::uword i = 0; i < x.n_elem; ++i) out[i] = soft_threshold(x[i], step * weights_[i]);
  }

 private:
  arma::mat weights_;
};

class L2Norm final : public Norm {
 public:
  TermTraits traits() const override { return norm_traits("l2_norm"); }
  double value(const arma::mat& x) override { return norm(entries(x)); }
  void gradient(const arma::mat& x, arma::mat& out) override {
    const double length = value(x);
    out = x / (length > 0 ? length : 1);
  }
  void prox(const arma::mat& x, double step, arma::mat& out) override {
    out = shrink_factor(value(x), step) * x;
  }
};

class GroupL1Norm final : public Norm {
 public:
  explicit GroupL1Norm(std::vector<arma::uvec> groups) : groups_(std::move(groups)) {
    std::vector<arma::uword> members;
    for (const arma::uvec& group : groups_) members.insert(members.end(), group.begin(), group.end());
    if (members.empty()) fail("group_l1_norm: the groups are empty");
    std::ranges::sort(members);
    const auto repeated = std::ranges::adjacent_find(members);
    if (repeated != members.end()) fail("group_l1_norm: entry {} is listed twice", *repeated);
    last_member_ = members.back();
  }

  TermTraits traits() const override { return norm_traits("group_l1_norm"); }
  void check_shape(arma::uword rows, arma::uword columns) const override {
    if (last_member_ >= rows * columns) {
      fail("group_l1_norm lists entry {}, but the point has only {}", last_member_, rows * columns);
    }
  }
  double value(const arma::mat& x) override {
    double sum = 0;
    for (const arma::uvec& group : groups_) sum += length_of(group, x);
    return sum;
  }
  void gradient(const arma::mat& x, arma::mat& out) override {
    out.zeros();
    for (const arma::uvec& group : groups_) {
      const double length = length_of(group, x);
      for (const arma::uword i : group) out[i] = length > 0 ? x[i] / length : 0;
    }
  }
  void prox(const arma::mat& x, double step, arma::mat& out) override {
    out = x;
    for (const arma::uvec& group : groups_) {
      const double factor = shrink_factor(length_of(group, x), step);
      for (const arma::uword i : group) out[i] *= factor;
    }
  }

 private:
  static double length_of(const arma::uvec& group, const arma::mat& x) {
    double sum = 0;
    for (const arma::uword i : group) sum += x[i] * x[i];
    return std::sqrt(sum);
  }

  std::vector<arma::uvec> groups_;
  arma::uword last_member_ = 0;
};

class TotalVariation final : public Norm {
 public:
  TermTraits traits() const override { return norm_traits("total_variation"); }
  double value(const arma::mat& x) override {
    double sum = 0;
    for (arma::uword j = 0; j < x.n_cols; ++j) {
      for (arma::uword i = 1; i < x.n_rows; ++i) sum += std::abs(x.at(i, j) - x.at(i - 1, j));
    }
    return sum;
  }
  void gradient(const arma::mat& x, arma::mat& out) override {
    out.zeros();
    for (arma::uword j = 0; j < x.n_cols; ++j) {
      for (arma::uword i = 1; i < x.n_rows; ++i) {
        out.at(i, j) = sign(x.at(i, j) - x.at(i - 1, j));
        out.at(i - 1, j) -= out.at(i, j);
      }
    }
  }
  void prox(const arma::mat& x, double step, arma::mat& out) override {
    for (arma::uword j = 0; j < x.n_cols; ++j)
      prox_.apply({x.colptr(j), x.n_rows}, step, {out.colptr(j), x.n_rows});
  }

 private:
  TotalVariationProx prox_;
};

class KyFanNorm final : public Norm {
 public:
  explicit KyFanNorm(std::size_t k) : k_(k) {}

  TermTraits traits() const override { return norm_traits("ky_fan_norm", false); }
  double value(const arma::mat& x) override { return largest_.sum(entries(x), k_); }
  void gradient(const arma::mat& x, arma::mat& out) override {
    largest_.subgradient(entries(x), k_, 1, entries(out));
  }

 private:
  std::size_t k_;
  LargestEntries largest_;
};

class MatrixKyFanNorm : public Norm {
 public:
  explicit MatrixKyFanNorm(std::size_t k) : k_(k) {}

  TermTraits traits() const override { return norm_traits("matrix_ky_fan_norm", false); }
  double value(const arma::mat& x) final {
    const std::span<const double> values = svd_.values({x.n_rows, x.n_cols, x.memptr()});
    if (values.empty() && !x.is_empty()) return arma::datum::nan;
    const std::span<const double> largest = values.first(std::min(k_, values.size()));
    return std::accumulate(largest.begin(), largest.end(), 0.0);
  }
  void gradient(const arma::mat& x, arma::mat& out) final {
    const std::span<const double> values = svd_.decompose({x.n_rows, x.n_cols, x.memptr()});
    if (values.empty()) {
      out.fill(arma::datum::nan);
      return;
    }
    // The vectors of a singular value that is zero but for rounding are arbitrary.
    std::size_t rank = 0;
    while (rank < std::min(k_, values.size()) && values[rank] > 1e-12 * values[0]) ++rank;
    svd_.compose(rank, [](std::size_t) { return 1.0; }, entries(out));
  }

 private:
  std::size_t k_;
  Svd svd_;
};

class NuclearNorm final : public MatrixKyFanNorm {
 public:
  NuclearNorm() : MatrixKyFanNorm(std::numeric_limits<std::size_t>::max()) {}

  TermTraits traits() const override { return norm_traits("nuclear_norm"); }
  void prox(const arma::mat& x, double step, arma::mat& out) override {
    latest_value_ = threshold_.apply({x.n_rows, x.n_cols, x.memptr()}, step, entries(out)).nuclear_norm;
  }
  double value_after_prox(const arma::mat& /*y*/) override { return latest_value_; }

 private:
  SingularValueThreshold threshold_;
  double latest_value_ = 0;
};

}  // namespace
}  // namespace foursplit::detail

namespace foursplit::terms {

using namespace detail;

TermPtr l1_norm() { return std::make_shared<L1Norm>(); }

TermPtr l1_norm(const arma::mat& weights) {
  require_data("l1_norm", "the matrix of weights", weights);
  if (weights.min() < 0) fail("l1_norm: the weight {} is negative", weights.min());
  return std::make_shared<WeightedL1Norm>(weights);
}

TermPtr group_l1_norm(const std::vector<arma::uvec>& groups) { return std::make_shared<GroupL1Norm>(groups); }
TermPtr l2_norm() { return std::make_shared<L2Norm>(); }
TermPtr nuclear_norm() { return std::make_shared<NuclearNorm>(); }
TermPtr total_variation() { return std::make_shared<TotalVariation>(); }
TermPtr ky_fan_norm(std::int64_t k) { return std::make_shared<KyFanNorm>(require_count("ky_fan_norm", k)); }

TermPtr matrix_ky_fan_norm(std::int64_t k) {
  return std::make_shared<MatrixKyFanNorm>(require_count("matrix_ky_fan_norm", k));
}

}  // namespace foursplit::terms
