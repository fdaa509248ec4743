#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "regression/terms/features.hpp"
#include "regression/terms/splits.hpp"

namespace foursplit::detail::regression {

/// For each split, the terms that the fitter may choose from.
using Offer = std::vector<std::set<FormulaTerm>>;

/// The bounds of a term's coefficient. A feature whose sign is fixed has only factors that rise with it, so
/// the whole formula then rises, or falls, with it.
Bounds bounds_of(const FormulaTerm& term, const Data& data);

/// Makes the offers, from each split's formula of the stage before. Its members are collective.
class Offers {
 public:
  /// Screens the features. The first two arguments must outlive it.
  Offers(const TermFeatures& features, const Splits& splits, std::span<const Formula> linear);

  /// Those features, and the bends of the leading ones.
  const Offer& curves() const { return curves_; }
  /// Those features, the formulas' terms, and the most promising products with their factors.
  Offer with_products(std::span<const Formula> formulas);

 private:
  void add_split(std::size_t split, const Formula& linear);
  const std::vector<Factor>& bends_of(Index feature);
  bool has_enough_rows(const FormulaTerm& term);
  bool may_multiply(const Factor& factor, const Factor& other);
  std::vector<Factor> parents(std::size_t split, const Formula& formula) const;

  const TermFeatures& features_;
  const Splits& splits_;
  Offer curves_;
  std::vector<std::vector<Factor>> partners_;  ///< For each split.
  std::vector<std::vector<Index>> bent_;       ///< For each split.
  // These do not depend on the targets, so the splits share them.
  std::map<Index, std::vector<Factor>> bends_;
  std::map<FormulaTerm, bool> has_enough_rows_;
  std::map<Index, bool> is_nonnegative_;
};

}  // namespace foursplit::detail::regression
