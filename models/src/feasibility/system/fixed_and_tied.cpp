#include "feasibility/system/fixed_and_tied.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace foursplit::detail::feasibility {

FixedAndTied::FixedAndTied(std::span<const Member> members, std::size_t size)
    : values_(size, std::numeric_limits<double>::quiet_NaN()), leaders_(size) {
  std::iota(leaders_.begin(), leaders_.end(), 0);
  for (const Member& member : members) {
    if (!member.is_required_affine()) continue;
    const sets::Equations equations = member.projector->equations();
    for (const auto& [position, value] : equations.fixed) {
      const Index entry = member.entry(position);
      if (!is_fixed(entry)) values_[entry] = value;
      compare(values_[entry], value);
    }
    for (const auto& [first, second] : equations.ties) {
      const Index one = find(member.entry(first));
      const Index other = find(member.entry(second));
      leaders_[std::max(one, other)] = std::min(one, other);
    }
  }
  // A fixed entry fixes all that are tied to it, which then need no tie.
  for (Index entry = 0; entry < size; ++entry) {
    const Index first = leaders_[entry] = leaders_[leaders_[entry]];
    if (!is_fixed(first)) values_[first] = values_[entry];
  }
  for (Index entry = 0; entry < size; ++entry) {
    const Index first = leaders_[entry];
    if (is_fixed(first)) {
      if (!is_fixed(entry)) values_[entry] = values_[first];
      compare(values_[entry], values_[first]);
      leaders_[entry] = entry;
      fixed_.push_back(entry);
    } else if (first != entry) {
      followers_.emplace_back(entry, first);
    }
  }
  std::ranges::sort(followers_, {}, [](const auto& tie) { return std::pair(tie.second, tie.first); });
}

Index FixedAndTied::find(Index entry) {
  while (leaders_[entry] != entry) entry = leaders_[entry] = leaders_[leaders_[entry]];
  return entry;
}

void FixedAndTied::compare(double first, double second) {
  if (std::abs(first - second) > 1e-12 * std::abs(first)) contradict_ = true;
}

void FixedAndTied::apply(Out point) const {
  for (const Index entry : fixed_) point[entry] = values_[entry];
  for (std::size_t begin = 0, end = 0; begin < followers_.size(); begin = end) {
    const Index first = followers_[begin].second;
    double excess = 0;
    for (; end < followers_.size() && followers_[end].second == first; ++end) {
      excess += point[followers_[end].first] - point[first];
    }
    point[first] += excess / static_cast<double>(end - begin + 1);
    for (std::size_t i = begin; i < end; ++i) point[followers_[i].first] = point[first];
  }
}

}  // namespace foursplit::detail::feasibility
