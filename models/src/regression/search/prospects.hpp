#pragma once

#include "regression/data/problem.hpp"

/// Among very many groups, one pass picks the steepest few hundred, and later steps look at those alone.
namespace foursplit::detail::regression {

/// Whether a search for k groups does so, at a model of this size.
bool uses_prospects(const Problem& problem, std::size_t size, std::size_t k);

/// The probe's groups, and enough more for the next steps of a model of this size.
Groups pick_prospects(Problem& problem, const Problem::Probe& probe, std::size_t size);

/// The steepest of the problem's own prospects, which are picked first if it has none.
Groups screen_prospects(Problem& problem, const Problem::Probe& probe, std::size_t size);

}  // namespace foursplit::detail::regression
