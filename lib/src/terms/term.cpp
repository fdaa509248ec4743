// Terms made of other terms, and of lambdas.

#include "foursplit/term.hpp"

#include <utility>

#include "terms/support.hpp"

namespace foursplit {
namespace {

using detail::fail;

class FromFunctions final : public Term {
 public:
  explicit FromFunctions(TermFunctions functions) : functions_(std::move(functions)) {}

  TermTraits traits() const override {
    return {.name = functions_.name,
            .curvature = functions_.curvature,
            .has_gradient = static_cast<bool>(functions_.gradient),
            .has_prox = static_cast<bool>(functions_.prox)};
  }
  double value(const arma::mat& x) override { return functions_.value(x); }
  void gradient(const arma::mat& x, arma::mat& out) override {
    if (!functions_.gradient) return Term::gradient(x, out);
    take("gradient", functions_.gradient(x), out);
  }
  void prox(const arma::mat& x, double step, arma::mat& out) override {
    if (!functions_.prox) return Term::prox(x, step, out);
    take("prox", functions_.prox(x, step), out);
  }

 private:
  void take(std::string_view what, const arma::mat& result, arma::mat& out) const {
    if (arma::size(result) != arma::size(out)) {
      fail("the {} of {} is {} x {} at a {} x {} point", what, functions_.name, result.n_rows, result.n_cols,
           out.n_rows, out.n_cols);
    }
    out = result;
  }

  TermFunctions functions_;
};

class Scaled final : public Term {
 public:
  Scaled(double factor, TermPtr term) : factor_(factor), term_(std::move(term)) {}

  TermTraits traits() const override {
    TermTraits traits = term_->traits();
    const auto [lower, upper] = traits.curvature;
    traits.curvature = {factor_ * lower, factor_ * upper};
    if (factor_ > 0) return traits;
    std::swap(traits.curvature.lower, traits.curvature.upper);
    traits.name = "minus " + traits.name;
    traits.has_prox = false;
    return traits;
  }
  void check_shape(arma::uword rows, arma::uword columns) const override {
    term_->check_shape(rows, columns);
  }
  double value(const arma::mat& x) override { return factor_ * term_->value(x); }
  void gradient(const arma::mat& x, arma::mat& out) override {
    unscaled_.set_size(arma::size(x));
    term_->gradient(x, unscaled_);
    out = factor_ * unscaled_;
  }
  void prox(const arma::mat& x, double step, arma::mat& out) override {
    if (factor_ < 0) return Term::prox(x, step, out);
    term_->prox(x, factor_ * step, out);
  }
  double value_after_gradient(const arma::mat& x, const arma::mat& /*gradient*/) override {
    return factor_ * term_->value_after_gradient(x, unscaled_);
  }
  double value_after_prox(const arma::mat& y) override { return factor_ * term_->value_after_prox(y); }

 private:
  double factor_;
  TermPtr term_;
  arma::mat unscaled_;
};

/// Zero times any term, which fits every slot.
class Zero final : public Term {
 public:
  TermTraits traits() const override {
    return {.name = "zero", .curvature = {0, 0}, .has_gradient = true, .has_prox = true};
  }
  double value(const arma::mat& /*x*/) override { return 0; }
  void gradient(const arma::mat& /*x*/, arma::mat& out) override { out.zeros(); }
  void prox(const arma::mat& x, double /*step*/, arma::mat& out) override { out = x; }
};

class Sum final : public Term {
 public:
  Sum(TermPtr left, TermPtr right) : left_(std::move(left)), right_(std::move(right)) {}

  TermTraits traits() const override {
    const TermTraits left = left_->traits();
    const TermTraits right = right_->traits();
    return {.name = left.name + " + " + right.name,
            .curvature = {left.curvature.lower + right.curvature.lower,
                          left.curvature.upper + right.curvature.upper},
            .has_gradient = left.has_gradient && right.has_gradient};
  }
  void check_shape(arma::uword rows, arma::uword columns) const override {
    left_->check_shape(rows, columns);
    right_->check_shape(rows, columns);
  }
  double value(const arma::mat& x) override { return left_->value(x) + right_->value(x); }
  void gradient(const arma::mat& x, arma::mat& out) override {
    of_left_.set_size(arma::size(x));
    of_right_.set_size(arma::size(x));
    left_->gradient(x, of_left_);
    right_->gradient(x, of_right_);
    out = of_left_ + of_right_;
  }
  double value_after_gradient(const arma::mat& x, const arma::mat& /*gradient*/) override {
    return left_->value_after_gradient(x, of_left_) + right_->value_after_gradient(x, of_right_);
  }

 private:
  TermPtr left_;
  TermPtr right_;
  arma::mat of_left_;
  arma::mat of_right_;
};

}  // namespace

void Term::gradient(const arma::mat& /*x*/, arma::mat& /*out*/) { fail("{} has no gradient", traits().name); }

void Term::prox(const arma::mat& /*x*/, double /*step*/, arma::mat& /*out*/) {
  fail("{} has no prox", traits().name);
}

TermPtr make_term(TermFunctions functions) {
  if (!functions.value) fail("make_term: {} has no value function", functions.name);
  return std::make_shared<FromFunctions>(std::move(functions));
}

TermPtr operator*(double factor, TermPtr term) {
  if (!std::isfinite(factor)) detail::fail_option("a term's factor must be a finite number, not {}", factor);
  if (!term) return nullptr;
  if (factor == 0) return std::make_shared<Zero>();
  return std::make_shared<Scaled>(factor, std::move(term));
}

TermPtr operator-(TermPtr term) { return -1.0 * std::move(term); }

TermPtr operator+(TermPtr left, TermPtr right) {
  if (!left || !right) return left ? left : right;
  return std::make_shared<Sum>(std::move(left), std::move(right));
}

TermPtr operator-(TermPtr left, TermPtr right) { return std::move(left) + -std::move(right); }

}  // namespace foursplit
