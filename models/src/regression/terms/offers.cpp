#include "regression/terms/offers.hpp"

#include <cmath>

#include "regression/terms/knots.hpp"
#include "regression/terms/policy.hpp"
#include "regression/terms/screening.hpp"

namespace foursplit::detail::regression {
namespace {

/// What its bounds leave a feature free to do.
enum class Freedom { any, rise, fall, stay_linear };

Bounds feature_bounds(Index feature, const Data& data) {
  return feature < data.all_columns.size() ? data.bounds(feature) : data.options.bounds;
}

Freedom freedom_of(Index feature, const Data& data) {
  const auto [lower, upper] = feature_bounds(feature, data);
  if (std::isinf(upper) && (std::isinf(lower) || lower == 0))
    return lower == 0 ? Freedom::rise : Freedom::any;
  return std::isinf(lower) && upper == 0 ? Freedom::fall : Freedom::stay_linear;
}

}  // namespace

Bounds bounds_of(const FormulaTerm& term, const Data& data) {
  const Bounds first = feature_bounds(term.factors.front().feature, data);
  const Bounds second = feature_bounds(term.factors.back().feature, data);
  return {std::max(first.lower, second.lower), std::min(first.upper, second.upper)};
}

Offers::Offers(const TermFeatures& features, const Splits& splits, std::span<const Formula> linear)
    : features_(features),
      splits_(splits),
      curves_(splits.count()),
      partners_(splits.count()),
      bent_(splits.count()) {
  for (std::size_t split = 0; split < splits.count(); ++split) add_split(split, linear[split]);
}

void Offers::add_split(std::size_t split, const Formula& linear) {
  const Data& data = splits_.data();
  std::set<FormulaTerm>& offered = curves_[split];
  for (const FormulaTerm& term : linear.terms) {
    if (has_enough_rows(term)) offered.insert(term);
  }
  for (const Index feature : screen_features(splits_, split, linear, policy::screened_features)) {
    // A reference level's indicator would undo the bounds of the others.
    const std::vector<Index> others = features_.other_levels(feature);
    if (std::ranges::any_of(others, [&](Index other) { return freedom_of(other, data) != Freedom::any; }))
      continue;
    if (has_enough_rows(plain_term(feature))) {
      partners_[split].push_back({feature});
      if (others.size() != 1) offered.insert(plain_term(feature));
    }
    if (bent_[split].size() == policy::bent_features || bends_of(feature).empty()) continue;
    bent_[split].push_back(feature);
    for (const Factor& bend : bends_of(feature)) {
      partners_[split].push_back(bend);
      offered.insert({{bend}});
    }
  }
}

const std::vector<Factor>& Offers::bends_of(Index feature) {
  const auto [place, is_new] = bends_.try_emplace(feature);
  const Data& data = splits_.data();
  const Freedom freedom = freedom_of(feature, data);
  if (is_new && freedom != Freedom::stay_linear) {
    const auto values = sorted_values(splits_.features(), feature, data.weights, data.reducer);
    place->second = freedom == Freedom::any ? hinges_of(feature, values) : rising_bends_of(feature, values);
    std::erase_if(place->second, [this](const Factor& bend) { return !has_enough_rows({{bend}}); });
  }
  return place->second;
}

bool Offers::has_enough_rows(const FormulaTerm& term) {
  const auto [place, is_new] = has_enough_rows_.try_emplace(term);
  const Data& data = splits_.data();
  if (is_new)
    place->second =
        effective_rows(splits_.features(), term, data.weights, data.reducer) >= policy::least_effective_rows;
  return place->second;
}

/// Whether the product keeps the first factor's feature within its freedom.
bool Offers::may_multiply(const Factor& factor, const Factor& other) {
  const Data& data = splits_.data();
  const Freedom freedom = freedom_of(factor.feature, data);
  if (freedom == Freedom::any || freedom == Freedom::stay_linear) return freedom == Freedom::any;
  const Freedom others = freedom_of(other.feature, data);
  if (others != Freedom::any && others != freedom) return false;
  if (other.is_bent()) return true;
  const auto [place, is_new] = is_nonnegative_.try_emplace(other.feature);
  if (is_new) place->second = range_of(splits_.features(), {{other}}, data.weights, data.reducer).lower >= 0;
  return place->second;
}

/// The numbers join the model's own factors, since two may matter together and not alone.
std::vector<Factor> Offers::parents(std::size_t split, const Formula& formula) const {
  std::set<Factor> found;
  for (const FormulaTerm& term : terms_by_effect(splits_, split, formula)) {
    if (found.size() < policy::parent_factors) found.insert(term.factors.begin(), term.factors.end());
  }
  for (const Index feature : bent_[split]) found.insert({feature});
  return {found.begin(), found.end()};
}

Offer Offers::with_products(std::span<const Formula> formulas) {
  std::vector<std::vector<FormulaTerm>> products(splits_.count());
  splits_.for_each(products.size(), [&](std::size_t split) {
    const Formula& formula = formulas[split];
    products[split] = screen_products(splits_, split, formula, parents(split, formula), partners_[split]);
  });
  Offer offer = curves_;
  for (std::size_t split = 0; split < offer.size(); ++split) {
    const Formula& formula = formulas[split];
    std::erase_if(offer[split], [](const FormulaTerm& term) { return !term.is_plain(); });
    offer[split].insert(formula.terms.begin(), formula.terms.end());
    std::map<std::pair<Index, Index>, std::size_t> by_pair;
    std::size_t count = 0;
    for (const FormulaTerm& product : products[split]) {
      const Factor& a = product.factors[0];
      const Factor& b = product.factors[1];
      std::size_t& alike = by_pair[{a.feature, b.feature}];
      if (alike == policy::products_per_pair ||
          features_.input_of(a.feature) == features_.input_of(b.feature) || !may_multiply(a, b) ||
          !may_multiply(b, a) || !has_enough_rows(product) || !offer[split].insert(product).second) {
        continue;
      }
      for (const Factor& factor : product.factors) {
        if (curves_[split].contains({{factor}})) offer[split].insert({{factor}});
      }
      ++alike;
      if (++count == policy::offered_products) break;
    }
  }
  return offer;
}

}  // namespace foursplit::detail::regression
