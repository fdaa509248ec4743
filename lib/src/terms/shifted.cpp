#include "terms/support.hpp"

namespace foursplit::terms {
namespace {

class Shifted final : public Term {
 public:
  Shifted(TermPtr term, arma::mat center) : term_(std::move(term)), center_(std::move(center)) {}

  TermTraits traits() const override {
    TermTraits traits = term_->traits();
    traits.name = "shifted " + traits.name;
    return traits;
  }
  void check_shape(arma::uword rows, arma::uword columns) const override {
    detail::require_shape(traits().name, center_.n_rows, center_.n_cols, rows, columns);
    term_->check_shape(rows, columns);
  }
  double value(const arma::mat& x) override { return term_->value(offset(x)); }
  void gradient(const arma::mat& x, arma::mat& out) override { term_->gradient(offset(x), out); }
  void prox(const arma::mat& x, double step, arma::mat& out) override {
    result_.set_size(arma::size(x));
    term_->prox(offset(x), step, result_);
    out = result_ + center_;
  }
  double value_after_gradient(const arma::mat& x, const arma::mat& gradient) override {
    return term_->value_after_gradient(offset(x), gradient);
  }
  /// Shifting there and back would round, and could leave the term's domain.
  double value_after_prox(const arma::mat& /*y*/) override { return term_->value_after_prox(result_); }

 private:
  const arma::mat& offset(const arma::mat& x) { return offset_ = x - center_; }

  TermPtr term_;
  arma::mat center_, offset_, result_;
};

}  // namespace

TermPtr shifted(TermPtr term, const arma::mat& center) {
  if (!term) detail::fail("shifted: the term is null");
  detail::require_data("shifted", "center", center);
  return std::make_shared<Shifted>(std::move(term), center);
}

}  // namespace foursplit::terms
