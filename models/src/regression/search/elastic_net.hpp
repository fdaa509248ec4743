#pragma once

#include <optional>

#include "regression/data/agreed_stop.hpp"
#include "regression/data/problem.hpp"

/// The convex problem that is left without k, solved on a growing working set.
namespace foursplit::detail::regression {

/// Its minimum, or nothing if that has several times k groups. With more than k it may be less exact.
std::optional<Answer> elastic_net(Problem& problem, std::size_t k, const Penalty& penalty, AgreedStop& stop);

/// Nearly its minimum, from that of a somewhat larger penalty: close enough for a fold.
Solution follow_net(Problem& problem, const Solution& start, const Penalty& penalty, AgreedStop& stop);

}  // namespace foursplit::detail::regression
