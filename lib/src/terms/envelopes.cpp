// Indicators of sets, and Moreau envelopes. Half the squared distance to a set is its indicator's envelope.

#include <optional>
#include <string>
#include <utility>

#include "core/parallel.hpp"
#include "sets/adapter.hpp"
#include "terms/linear_map.hpp"
#include "terms/support.hpp"

namespace foursplit::detail {
namespace {

class Indicator final : public Term {
 public:
  Indicator(std::string_view name, SetPtr set) : set_(std::move(set)), projection_(set_) {
    if (!set_) fail("{}: the set is null", name);
  }

  TermTraits traits() const override {
    return {
        .name = "indicator", .curvature = set_->is_convex() ? convex_curvature : Bounds{}, .has_prox = true};
  }
  void check_shape(arma::uword rows, arma::uword columns) const override { set_->check_shape(rows, columns); }
  /// A projection's own result is in the set only up to rounding.
  double value(const arma::mat& x) override {
    nearest_.set_size(arma::size(x));
    projection_.apply(x, nearest_);
    return squared_distance(entries(x), entries(nearest_)) <= 1e-20 * dot(entries(x), entries(x))
               ? 0
               : arma::datum::inf;
  }
  double value_after_prox(const arma::mat& /*y*/) override { return 0; }
  void prox(const arma::mat& x, double /*step*/, arma::mat& out) override { projection_.apply(x, out); }

 private:
  SetPtr set_;
  sets::Projection projection_;
  arma::mat nearest_;
};

class Envelope final : public Term {
 public:
  Envelope(std::string name, TermPtr term, double lambda, std::optional<LinearMap> map)
      : term_(std::move(term)), lambda_(lambda), map_(std::move(map)) {
    if (!term_) fail("{}: the term is null", name);
    require_above(name, "lambda", lambda, 0);
    const TermTraits inner = term_->traits();
    if (!inner.has_prox) fail("{}: {} has no prox", name, inner.name);

    // A curvature c becomes c/(1 + λc). A map scales the ends, and may have a null space.
    const auto smoothed = [lambda](double c) {
      return 1 + lambda * c <= 0 ? -arma::datum::inf : std::isinf(c) ? 1 / lambda : c / (1 + lambda * c);
    };
    Bounds curvature{smoothed(inner.curvature.lower), smoothed(inner.curvature.upper)};
    if (map_) {
      const double stretch = map_->squared_norm();
      curvature = stretch == 0 ? Bounds{0, 0}
                               : Bounds{stretch * std::min(curvature.lower, 0.0),
                                        stretch * std::max(curvature.upper, 0.0)};
    }
    traits_ = {.name = std::move(name), .curvature = curvature, .has_gradient = true, .has_prox = !map_};
  }

  TermTraits traits() const override { return traits_; }
  void check_shape(arma::uword rows, arma::uword columns) const override {
    if (map_) require_shape(traits_.name, map_->columns(), columns, rows, columns);
    term_->check_shape(map_ ? map_->rows() : rows, columns);
  }
  double value(const arma::mat& x) override {
    take_slope(x);
    return latest_value_;
  }
  double value_after_gradient(const arma::mat& /*x*/, const arma::mat& /*gradient*/) override {
    return latest_value_;
  }
  void gradient(const arma::mat& x, arma::mat& out) override {
    take_slope(x);
    if (map_) {
      map_->apply_transposed(entries(slope_), entries(out));
    } else {
      out = slope_;
    }
  }
  void prox(const arma::mat& x, double step, arma::mat& out) override {
    if (map_) return Term::prox(x, step, out);
    term_->prox(x, step + lambda_, out);
    combine(entries(out), step / (step + lambda_), entries(out), lambda_ / (step + lambda_), entries(x));
  }

 private:
  /// The value, and the envelope's gradient at Ax.
  void take_slope(const arma::mat& x) {
    if (map_) {
      image_.set_size(map_->rows(), x.n_cols);
      map_->apply(entries(x), entries(image_));
    }
    const arma::mat& at = map_ ? image_ : x;
    slope_.set_size(arma::size(at));
    term_->prox(at, lambda_, slope_);
    latest_value_ = term_->value_after_prox(slope_);
    slope_ = (at - slope_) / lambda_;
    latest_value_ += lambda_ * dot(entries(slope_), entries(slope_)) / 2;
  }

  TermPtr term_;
  double lambda_;
  std::optional<LinearMap> map_;
  TermTraits traits_;
  arma::mat image_;
  arma::mat slope_;
  double latest_value_ = 0;
};

template <class Data>
TermPtr make_envelope(TermPtr term, double lambda, const Data& a) {
  require_data("moreau_envelope", "A", a);
  const ThreadScope threads;
  return std::make_shared<Envelope>("moreau_envelope", std::move(term), lambda, LinearMap(stored_copy(a)));
}

}  // namespace
}  // namespace foursplit::detail

namespace foursplit::terms {

using namespace detail;

TermPtr indicator(SetPtr set) { return std::make_shared<Indicator>("indicator", std::move(set)); }

TermPtr squared_distance(SetPtr set) {
  return std::make_shared<Envelope>(
      "squared_distance", std::make_shared<Indicator>("squared_distance", std::move(set)), 1, std::nullopt);
}

TermPtr moreau_envelope(TermPtr term, double lambda) {
  return std::make_shared<Envelope>("moreau_envelope", std::move(term), lambda, std::nullopt);
}
TermPtr moreau_envelope(TermPtr term, double lambda, const arma::mat& a) {
  return make_envelope(std::move(term), lambda, a);
}
TermPtr moreau_envelope(TermPtr term, double lambda, const arma::sp_mat& a) {
  return make_envelope(std::move(term), lambda, a);
}

}  // namespace foursplit::terms
