#include "completion/fit/dense.hpp"

#include <cmath>

#include "completion/algebra/spectrum.hpp"
#include "core/fail.hpp"
#include "terms/singular_values.hpp"

namespace foursplit::detail::completion {
namespace {

constexpr double most_dense_entries = 4e6;

/// The objective in the variable Y = W₀^½ X W₁^½, row by row. Y is in the data's units, as the paper's
/// stopping test expects: `unit` times the fit's.
class DenseCompletion final : public DenseProblem {
 public:
  DenseCompletion(const LowRankProblem<double>& problem, const Penalties& penalties, double unit,
                  const Both<std::vector<double>>& offsets)
      : problem_(problem), penalties_(penalties), unit_(unit), offsets_(offsets), shape_(problem.shape()) {
    for (const std::vector<double>& side : offsets)
      offset_penalty_ += penalties.offset_ridge / 2 * detail::dot(side, side);
    offset_penalty_ *= unit * unit;
  }

  Structure structure() const override {
    const double largest =
        std::ranges::max(problem_.inverse_roots[0]) * std::ranges::max(problem_.inverse_roots[1]);
    Structure result{.has_f = weight_f() > 0, .has_g = true, .has_h = true, .convex = true};
    result.constants.lipschitz_f = weight_f() * largest * largest;
    for_observed([&](std::size_t, double scale, double weight, double) {
      result.constants.lipschitz_h = std::max(result.constants.lipschitz_h, weight * scale * scale);
    });
    return result;
  }

  void prox_f(In z, double alpha, Out x) override {
    for_all(z, [&](std::size_t at, double scale, double excess) {
      x[at] = z[at] - alpha * weight_f() * scale * excess / (1 + alpha * weight_f() * scale * scale);
    });
  }
  void gradient_f(In x, Out gradient) override {
    for_all(x,
            [&](std::size_t at, double scale, double excess) { gradient[at] = weight_f() * scale * excess; });
  }
  double value_f(In x, In /*gradient*/) override {
    double squares = 0;
    for_all(x, [&](std::size_t, double, double excess) { squares += excess * excess; });
    return weight_f() / 2 * squares;
  }

  void prox_g(In u, double gamma, Out y) override {
    shrunk_ =
        threshold_.apply({shape_[by_column], shape_[by_row], u.data()}, gamma * penalties_.lambda * unit_, y);
  }
  double value_g(In /*y*/) override { return penalties_.lambda * unit_ * shrunk_.nuclear_norm; }

  void gradient_h(In x, Out gradient) override {
    std::ranges::fill(gradient, 0);
    for_observed([&](std::size_t at, double scale, double weight, double target) {
      gradient[at] = weight * scale * (scale * x[at] - target);
    });
  }
  double value_h(In x, In /*gradient*/) override {
    double squares = 0;
    for_observed([&](std::size_t at, double scale, double weight, double target) {
      squares += weight * (scale * x[at] - target) * (scale * x[at] - target);
    });
    return squares / 2 + offset_penalty_;
  }

  /// The factors of a point, in the fit's units.
  LowRank<double> factorize(In y) const {
    // Y as a product with the identity of its shorter side.
    const std::size_t tall = shape_[by_row] >= shape_[by_column] ? by_row : by_column;
    const std::size_t width = shape_[1 - tall];
    LowRank<double> whole = {Small(shape_[0], width), Small(shape_[1], width)};
    for (std::size_t k = 0; k < width; ++k) whole[1 - tall][k][k] = 1;
    for (std::size_t at = 0; at < y.size(); ++at) {
      const Both<std::size_t> place = {at / shape_[by_column], at % shape_[by_column]};
      whole[tall][place[tall]][place[1 - tall]] = y[at] / unit_;
    }
    const Point<double> point{{{1, &whole}}};
    Small probes(shape_[by_row], std::min(width, shrunk_.rank + 8));
    randomize(probes, 0, 1, 0);
    LowRank<double> factors =
        shrink_singular_values(point, Small(shape_[by_row], 0),
                               multiply(point, by_column, shape_[by_column], probes), 0, shrunk_.rank)
            .factors;
    scale_lines(factors, problem_.inverse_roots);
    return factors;
  }

 private:
  double weight_f() const { return penalties_.unobserved_weight + penalties_.bounds_weight; }
  double scale_of(std::size_t i, std::size_t j) const {
    return problem_.inverse_roots[by_row][i] * problem_.inverse_roots[by_column][j];
  }

  /// Calls visit(position, X over Y there, how far the entry is from what f wants).
  template <class Visit>
  void for_all(In y, const Visit& visit) const {
    for (std::size_t i = 0, at = 0; i < shape_[by_row]; ++i) {
      for (std::size_t j = 0; j < shape_[by_column]; ++j, ++at) {
        const double entry = scale_of(i, j) * y[at] / unit_ + offsets_[by_row][i] + offsets_[by_column][j];
        visit(at, scale_of(i, j), unit_ * (problem_.form.implicit ? entry : problem_.excess(entry, j)));
      }
    }
  }

  /// Calls visit(position, X over Y there, the entry's weight, its target less the offsets).
  template <class Visit>
  void for_observed(const Visit& visit) const {
    const Lines& lines = problem_.observed[by_row];
    const double* targets = unless_ones(problem_.targets[by_row]);
    const double* weights = unless_ones(problem_.entry_weights[by_row]);
    for (std::size_t i = 0; i < lines.size(); ++i) {
      for (std::size_t e = lines.starts[i]; e < lines.starts[i + 1]; ++e) {
        const Index j = lines.others[e];
        const double target =
            (targets != nullptr ? targets[e] : 1) - offsets_[by_row][i] - offsets_[by_column][j];
        visit(i * shape_[by_column] + j, scale_of(i, j), weights != nullptr ? weights[e] : 1, unit_ * target);
      }
    }
  }

  const LowRankProblem<double>& problem_;
  Penalties penalties_;
  double unit_;
  const Both<std::vector<double>>& offsets_;
  Both<std::size_t> shape_;
  double offset_penalty_ = 0;
  SingularValueThreshold threshold_;
  SingularValueThreshold::Result shrunk_;
};

}  // namespace

bool needs_dense(const RunOptions& options) {
  return options.steps == Steps::proven || options.tau.value_or(1) != 1;
}

void check_dense_size(const Observations& data) {
  if (static_cast<double>(data.rows.size()) * static_cast<double>(data.columns) <= most_dense_entries) return;
  fail(
      "`steps=proven`, and a `tau` other than 1, hold the whole matrix, which may have up to 4 million "
      "entries; this one is {} × {}",
      data.rows.size(), data.columns);
}

SolveOutcome solve_dense(const LowRankProblem<double>& problem, const Penalties& penalties, double unit,
                         Solution<double>& solution, Monitor& monitor) {
  DenseCompletion dense(problem, penalties, unit, solution.offsets);
  Vector point(problem.shape()[0] * problem.shape()[1], 0.0);
  const SolveOutcome outcome = DenseSolver().solve(dense, point, settings_from(monitor.options()), monitor);
  solution.factors = dense.factorize(point);
  return outcome;
}

}  // namespace foursplit::detail::completion
