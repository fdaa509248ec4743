#pragma once

#include <map>

#include "regression/data/agreed_stop.hpp"
#include "regression/data/problem.hpp"

namespace foursplit::detail::regression {

/// The extended Bayesian information criterion of Chen and Chen (2008).
double ebic(const Problem& problem, const Solution& solution);

/// What the rows as a whole say of the size.
struct EbicScan {
  std::map<std::size_t, double> scores;  ///< The EBIC of each size tried, from 1.
  std::size_t k = 1;                     ///< That of the least.
};

EbicScan scan_ebic(Problem& problem, const Penalty& penalty, std::size_t max_k, AgreedStop& stop);

}  // namespace foursplit::detail::regression
