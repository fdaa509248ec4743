#include <array>
#include <map>
#include <string>
#include <vector>

#include "core/random.hpp"
#include "foursplit/term.hpp"
#include "terms/support.hpp"

namespace foursplit {
namespace {

using detail::entries;

double length(const arma::mat& x) { return detail::norm(entries(x)); }

class Checker {
 public:
  Checker(Term& term, const arma::mat& center, std::int64_t seed)
      : term_(term), traits_(term.traits()), center_(center), random_(static_cast<std::uint64_t>(seed)) {}

  std::vector<std::string> run() {
    if (!(traits_.curvature.lower <= traits_.curvature.upper)) {
      report(Fault::curvature_order, "the lower curvature {} is not at most the upper, {}",
             traits_.curvature.lower, traits_.curvature.upper);
    }
    const double size = center_.is_zero() ? std::sqrt(center_.n_elem) : length(center_);
    for (const double radius : {0.01 * size, 0.1 * size, size, 10 * size}) {
      for (const double step : {0.01, 0.3, 1.0, 7.0}) check_at(center_ + radius * direction(), radius, step);
    }
    std::vector<std::string> sentences;
    sentences.reserve(faults_.size());
    for (const auto& [fault, text] : faults_) sentences.push_back(traits_.name + ": " + text);
    return sentences;
  }

 private:
  enum class Fault {
    value,
    gradient,
    prox,
    curvature_order,
    too_curved,
    too_flat,
    after_gradient,
    after_prox
  };

  template <class... Values>
  void report(Fault fault, fmt::format_string<Values...> format, Values&&... values) {
    faults_.try_emplace(fault, fmt::format(format, std::forward<Values>(values)...));
  }

  arma::mat direction() {
    arma::mat result(arma::size(center_));
    for (double& entry : result) entry = random_.normal();
    return result / length(result);
  }

  arma::mat gradient(const arma::mat& x) {
    arma::mat out(arma::size(x));
    term_.gradient(x, out);
    return out;
  }

  arma::mat prox(const arma::mat& x, double step) {
    arma::mat out(arma::size(x));
    term_.prox(x, step, out);
    return out;
  }

  void check_at(const arma::mat& x, double radius, double step) {
    const double value = term_.value(x);
    if (std::isnan(value))
      return report(Fault::value, "the value is not a number at a point of norm {:.3g}", length(x));
    if (traits_.has_prox) check_prox(x, step);
    if (std::isinf(value)) return;
    if (traits_.has_gradient) check_gradient(x, value);
    if (traits_.has_gradient && !faults_.contains(Fault::gradient)) {
      check_curvature_by_gradients(x, radius, traits_.curvature.lower);
      check_curvature_by_gradients(x, radius, traits_.curvature.upper);
    } else {
      check_curvature_by_values(x, radius);
    }
  }

  void check_shortcut(Fault fault, std::string_view name, double shortcut, double value, double scale) {
    if (std::abs(shortcut - value) <= 1e-8 * (std::abs(value) + scale)) return;
    report(fault, "{} gives {:.8g} where the value is {:.8g}", name, shortcut, value);
  }

  /// At a kink the slope may lie anywhere between the differences to either side.
  void check_gradient(const arma::mat& x, double value) {
    const arma::mat slopes = gradient(x);
    if (!slopes.is_finite()) return report(Fault::gradient, "the gradient is not finite where the value is");
    const double scale = length(slopes) * length(x);
    check_shortcut(Fault::after_gradient, "value_after_gradient", term_.value_after_gradient(x, slopes),
                   value, scale);
    const double distance = 1e-6 * length(x);
    const arma::mat way = direction();
    const double ahead = (term_.value(x + distance * way) - value) / distance;
    const double behind = (value - term_.value(x - distance * way)) / distance;
    const double slope = arma::dot(slopes, way);
    const double slack =
        1e-5 * length(slopes) / std::sqrt(x.n_elem) + 1e-13 * (std::abs(value) + scale) / distance;
    if (slope < std::min(ahead, behind) - slack || slope > std::max(ahead, behind) + slack) {
      report(Fault::gradient, "the gradient gives the slope {:.6g} in a direction where the value has {:.6g}",
             slope, (ahead + behind) / 2);
    }
  }

  void judge_curvature(double seen, double slack) {
    if (seen > traits_.curvature.upper + slack) {
      report(Fault::too_curved, "the curvature reaches {:.6g}, above the stated upper bound {:.6g}", seen,
             traits_.curvature.upper);
    }
    if (seen < traits_.curvature.lower - slack) {
      report(Fault::too_flat, "the curvature falls to {:.6g}, below the stated lower bound {:.6g}", seen,
             traits_.curvature.lower);
    }
  }

  /// A random direction sees only the mean curvature. Power iteration finds the one farthest from `shift`.
  void check_curvature_by_gradients(const arma::mat& x, double radius, double shift) {
    const arma::mat base = gradient(x);
    arma::mat way = direction();
    for (int round = 0; round < 20; ++round) {
      arma::mat change = (gradient(x + radius * way) - base) / radius;
      judge_curvature(arma::dot(change, way), 1e-7 * (length(change) + length(base) / radius));
      if (std::isfinite(shift)) change -= shift * way;
      if (!(length(change) > 0)) return;
      way = change / length(change);
    }
  }

  void check_curvature_by_values(const arma::mat& x, double radius) {
    const arma::mat move = radius * direction();
    const std::array values = {term_.value(x - move), term_.value(x), term_.value(x + move)};
    const double size = std::abs(values[0]) + std::abs(values[1]) + std::abs(values[2]);
    if (!std::isfinite(size)) return;
    judge_curvature((values[0] - 2 * values[1] + values[2]) / (radius * radius),
                    1e-10 * size / (radius * radius));
  }

  void check_prox(const arma::mat& x, double step) {
    // A smooth term that curves down has no prox for long steps.
    const auto [lower, upper] = traits_.curvature;
    if (std::isfinite(lower) && std::isfinite(upper) && lower < 0) step = std::min(step, -0.4 / lower);
    const arma::mat y = prox(x, step);
    if (!y.is_finite()) return report(Fault::prox, "the prox is not finite for the step {}", step);
    const double shortcut = term_.value_after_prox(y);
    const double value = term_.value(y);
    if (!std::isfinite(value))
      return report(Fault::prox, "the prox gives a point where the value is {}", value);
    const double moved = length(y - x);
    const double scale = (moved + 1e-4 * length(x)) * length(x) / step;
    check_shortcut(Fault::after_prox, "value_after_prox", shortcut, value, scale);

    const double cost = value + moved * moved / (2 * step);
    const auto compare = [&](const arma::mat& rival) {
      const double rival_cost = term_.value(rival) + std::pow(length(rival - x), 2) / (2 * step);
      if (!(rival_cost < cost - 1e-8 * (std::abs(value) + scale))) return;
      report(Fault::prox,
             "the prox for the step {} is no minimiser: it costs {:.8g}, and another point {:.8g}", step,
             cost, rival_cost);
    };
    compare(x);
    // Other results of the prox keep the zeros or the constraints that a random move would break.
    for (const double factor : {0.5, 0.95, 1.05, 2.0}) compare(prox(x, factor * step));
    for (const double share : {0.3, 0.03, 0.003}) {
      const arma::mat move = share * (moved > 0 ? moved : length(x)) * direction();
      for (const double side : {1.0, -1.0}) {
        compare(y + side * move);
        compare(y + side * share * (x - y));
        compare(prox(x + side * move, step));
      }
    }
  }

  Term& term_;
  TermTraits traits_;
  const arma::mat& center_;
  detail::Random random_;
  std::map<Fault, std::string> faults_;
};

}  // namespace

std::vector<std::string> check_term(const TermPtr& term, const arma::mat& point, std::int64_t seed) {
  if (!term) detail::fail("check_term: the term is null");
  detail::require_data("check_term", "the point", point);
  term->check_shape(point.n_rows, point.n_cols);
  return Checker(*term, point, seed).run();
}

}  // namespace foursplit
