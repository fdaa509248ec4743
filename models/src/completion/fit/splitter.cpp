#include "completion/fit/splitter.hpp"

#include <cmath>

#include "completion/algebra/spectrum.hpp"
#include "completion/fit/curvature.hpp"
#include "completion/fit/policy.hpp"
#include "core/random.hpp"
#include "solver/step.hpp"

namespace foursplit::detail::completion {
namespace {

/// g is the norm and h all the rest. The penalties on bounds and on unobserved entries could be f, but a step
/// that resumes from swept factors y starts at z = y + α∇f(y), and is then the same step.
template <class Real>
struct Terms {
  const Gradient<Real>& gradient;  ///< At the y from which the step starts, which is also x.
  double lambda;
  std::size_t max_rank;
  const Block<Real>& left;
  Block<Real> right;
  Shrunk<Real> shrunk = {};

  void prox_f(const Point<Real>& z, double /*alpha*/, Point<Real>& x) const { x = z; }
  void prox_g(const Point<Real>& u, double gamma, Point<Real>& y) {
    shrunk = shrink_singular_values(u, left, std::move(right), gamma * lambda, max_rank);
    y = {{{1, &shrunk.factors}}};
  }
  bool has_h() const { return true; }
  void gradient_h(const Point<Real>& /*x*/, Point<Real>& out) const { out = gradient.point(); }
  bool has_p() const { return false; }
  void subgradient_p(const Point<Real>& /*y*/, Point<Real>& out) const { out = {}; }
};

}  // namespace

template <class Real>
typename Splitter<Real>::Result Splitter<Real>::advance(const Input& input, LowRank<Real>& factors) {
  // On sparse data the curvature along singular directions is far below L_h, and allows a longer step.
  Result result{.alpha = 1.9 / lipschitz_bound(input.problem, input.penalties)};
  if (curvature_ > 0) result.alpha = std::max(result.alpha, 1.9 * step_scale_ / curvature_);

  scale_lines(factors, input.problem.roots);
  Terms<Real> terms{input.gradient, input.penalties.lambda, max_rank_, factors[by_row],
                    subspace(input, factors[by_column])};
  State<Point<Real>> state;
  state.y = state.z = {{{1, &factors}}};
  step(terms, {.alpha = result.alpha}, state);

  Shrunk<Real>& shrunk = terms.shrunk;
  if (input.wants_merit) {
    Point<Real> move;
    combine(move, 1.0, state.y, -1.0, state.x);
    result.merit =
        input.gradient.smooth_value() + dot(state.gradient_h, move) + dot(move, move) / (2 * result.alpha);
    for (const double value : shrunk.values) result.merit += input.penalties.lambda * value;
  }
  growth_ = shrunk.values.size() - std::min(shrunk.values.size(), factors[by_row].columns());
  factors = std::move(shrunk.factors);
  spare_ = std::move(shrunk.spare);
  capped_ = shrunk.capped;
  resize(input, result.alpha, shrunk.values, factors);
  return result;
}

/// The right factor, and beside it the directions in which the gradient most exceeds λ: more of those while
/// the rank grows fast.
template <class Real>
Block<Real> Splitter<Real>::subspace(const Input& input, const Block<Real>& right) {
  const auto [rows, columns] = input.problem.shape();
  const std::size_t rank = right.columns();
  const std::size_t wanted =
      rank == 0 ? policy::solve::first_width : rank + std::max(policy::solve::least_spares, growth_ * 3 / 2);
  const std::size_t width =
      std::min({round_up(std::min(wanted, max_rank_ + 4), Block<float>::line), rows, columns});
  Block<Real> start(right, width);
  if (width == rank) return start;

  Block<Real> search =
      spare_.rows() > 0 ? Block<Real>(spare_, width - rank) : Block<Real>(columns, width - rank);
  randomize(search, std::min(spare_.columns(), search.columns()), 1, mix(seed_, ++steps_));
  // The filter costs about as much as a sweep, and amplifies by e⁷/2 at most so that no direction drowns.
  const int degree = std::clamp(static_cast<int>(2 * width / search.stride()), rank == 0 ? 2 : 3, 12);
  const double cut = std::max(0.93 * input.penalties.lambda, input.gradient_norm / std::cosh(3.5 / degree));
  filter_above(input.gradient.point(), rows, cut, degree, search);
  for (std::size_t j = 0; j < columns; ++j) std::copy_n(search[j], search.columns(), start[j] + rank);
  return start;
}

/// The curvature differs a hundredfold between a direction that spreads over the matrix and one that sits on
/// a few lines, so no one α suits all. This gives each singular value the step that its own curvature allows,
/// and takes the factors back from the variable Y.
template <class Real>
void Splitter<Real>::resize(const Input& input, double alpha, const std::vector<double>& values,
                            LowRank<Real>& factors) {
  const auto& [left, right] = factors;
  const std::vector<double> slopes =
      column_products(multiply(input.gradient.point(), by_row, left.rows(), right), left);
  scale_lines(factors, input.problem.inverse_roots);
  const std::vector<double> bends = curvatures(input.problem, input.penalties, factors);
  std::vector<Real> scales(values.size(), 1);
  curvature_ = 0;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const double curvature = bends[k] / (values[k] * values[k]);
    curvature_ = std::max(curvature_, curvature);
    if (!(curvature > 0)) continue;
    const double slope = slopes[k] / values[k] + input.penalties.lambda;
    const double value =
        values[k] + slope * (alpha - std::max(step_scale_ / curvature, std::min(alpha, 1 / curvature)));
    scales[k] = static_cast<Real>(std::sqrt(std::max(value, 0.0) / values[k]));
  }
  for (Block<Real>& factor : factors) scale_columns<Real>(factor, scales);
}

template class Splitter<float>;
template class Splitter<double>;

}  // namespace foursplit::detail::completion
