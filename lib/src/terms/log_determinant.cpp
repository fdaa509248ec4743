#include "linalg/log_determinant.hpp"

#include <optional>

#include "linalg/cholesky.hpp"
#include "linalg/small_matrix.hpp"
#include "terms/support.hpp"

namespace foursplit::terms {
namespace {

using namespace detail;
constexpr std::string_view name = "minus_log_determinant";

class MinusLogDeterminant final : public Term {
 public:
  explicit MinusLogDeterminant(arma::mat slopes) : slopes_(std::move(slopes)) {}

  TermTraits traits() const override {
    return {.name = std::string(name), .curvature = convex_curvature, .has_prox = true};
  }
  void check_shape(arma::uword rows, arma::uword columns) const override {
    if (rows != columns) fail("{} takes a square matrix, not {} x {}", name, rows, columns);
    if (!slopes_.is_empty()) require_shape(name, slopes_.n_rows, slopes_.n_cols, rows, columns);
  }

  double value(const arma::mat& x) override {
    const std::size_t n = x.n_rows;
    scratch_.resize(x.n_elem);
    symmetrize(n, entries(x), scratch_);
    const bool is_symmetric = squared_distance_to(x) <= 1e-24 * dot(scratch_, scratch_);
    if (!is_symmetric || !cholesky({scratch_.data(), n})) return std::numeric_limits<double>::infinity();
    double sum = slopes_.is_empty() ? 0 : dot(entries(slopes_), entries(x));
    for (std::size_t i = 0; i < n; ++i) sum -= 2 * std::log(scratch_[i * n + i]);
    return sum;
  }

  void prox(const arma::mat& x, double step, arma::mat& out) override {
    if (!eigen_ || order_ != x.n_rows) eigen_.emplace(order_ = x.n_rows);
    scratch_.assign(x.begin(), x.end());
    if (!slopes_.is_empty()) combine(scratch_, 1, scratch_, -step, entries(slopes_));
    prox_log_determinant(*eigen_, scratch_, step, 0, entries(out));
  }

 private:
  double squared_distance_to(const arma::mat& x) const {
    return detail::squared_distance(entries(x), scratch_);
  }

  arma::mat slopes_;
  std::size_t order_ = 0;
  std::optional<SymmetricEigen> eigen_;
  Vector scratch_;
};

}  // namespace

TermPtr minus_log_determinant() { return std::make_shared<MinusLogDeterminant>(arma::mat()); }

TermPtr minus_log_determinant(const arma::mat& s) {
  require_data(name, "S", s);
  if (!s.is_square()) fail("{}: S is {} x {}, but must be square", name, s.n_rows, s.n_cols);
  return std::make_shared<MinusLogDeterminant>(s);
}

}  // namespace foursplit::terms
