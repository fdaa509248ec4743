#pragma once

#include <span>
#include <vector>

#include "regression/terms/splits.hpp"

/// What is worth offering to the fitter, judged on one split by a formula that was fitted to it. Every
/// function is collective, and lists the most promising first.
namespace foursplit::detail::regression {

/// The formula's terms, by how much each moves the predictor.
std::vector<FormulaTerm> terms_by_effect(const Splits& splits, std::size_t split, const Formula& formula);

/// At most `count` features: in turn one of a linear formula's, and one that its residuals follow in a line
/// or in a V.
std::vector<Index> screen_features(const Splits& splits, std::size_t split, const Formula& linear,
                                   std::size_t count);

/// The products of a parent and a partner, by what they explain of the residuals beyond their two factors.
std::vector<FormulaTerm> screen_products(const Splits& splits, std::size_t split, const Formula& formula,
                                         std::span<const Factor> parents, std::span<const Factor> partners);

}  // namespace foursplit::detail::regression
