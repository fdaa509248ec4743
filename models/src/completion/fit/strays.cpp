#include "completion/fit/strays.hpp"

#include <cmath>
#include <map>
#include <queue>

#include "completion/fit/policy.hpp"

namespace foursplit::detail::completion {
namespace {

using namespace policy::setup;

/// Finds the values of one group that lie farthest from its median.
class Extremes {
 public:
  explicit Extremes(std::size_t count)
      : step_(count / most_sampled + 1), kept_(count / values_per_stray + 2) {}

  /// A first pass over the values, and then a second.
  void sample(double value) {
    if (wait_-- > 0) return;
    wait_ = step_ - 1;
    sample_.push_back(value);
  }
  void settle() {
    if (sample_.size() < least_screened) return;
    const auto middle = sample_.begin() + std::ssize(sample_) / 2;
    std::ranges::nth_element(sample_, middle);
    median_ = *middle;
    // Where nearly all values are one and the same, the few others say nothing of what is usual.
    if (std::ranges::count(sample_, median_) * 10 < std::ssize(sample_) * 9) floor_ = 0;
    sample_ = {};
  }
  void offer(double value, std::size_t entry) {
    const double distance = std::abs(value - median_);
    if (distance <= floor_) return;
    farthest_.emplace(distance, entry);
    if (farthest_.size() > kept_) farthest_.pop();
    if (farthest_.size() == kept_) floor_ = farthest_.top().first;
  }

  /// Those beyond the first wide gap.
  void take_strays(std::vector<std::size_t>& strays) {
    bool is_beyond = false;
    for (double below = std::numeric_limits<double>::infinity(); !farthest_.empty(); farthest_.pop()) {
      const auto [distance, entry] = farthest_.top();
      is_beyond = is_beyond || distance > stray_gap * std::exchange(below, distance);
      if (is_beyond) strays.push_back(entry);
    }
  }

 private:
  static constexpr std::size_t most_sampled = 1000;
  using Far = std::pair<double, std::size_t>;

  std::size_t step_;
  std::size_t kept_;
  std::size_t wait_ = 0;
  std::vector<double> sample_;
  double median_ = 0;
  double floor_ = std::numeric_limits<double>::infinity();
  std::priority_queue<Far, std::vector<Far>, std::greater<>> farthest_;
};

}  // namespace

std::vector<std::size_t> find_strays(const Observations& data, bool is_grid, const Categories& categories) {
  const Lines& rows = data.rows;
  const auto group_of = [&](std::size_t e) { return is_grid ? rows.others[e] : 0; };
  std::vector<std::size_t> counts(is_grid ? data.columns : 1, is_grid ? 0 : rows.entries());
  for (std::size_t e = 0; is_grid && e < rows.entries(); ++e) ++counts[rows.others[e]];
  std::vector<Extremes> groups(counts.begin(), counts.end());
  for (std::size_t e = 0; e < rows.entries(); ++e) groups[group_of(e)].sample(data.values[e]);
  for (Extremes& group : groups) group.settle();
  for (std::size_t e = 0; e < rows.entries(); ++e) groups[group_of(e)].offer(data.values[e], e);
  std::vector<std::size_t> strays;
  for (std::size_t group = 0; group < groups.size(); ++group) {
    if (!is_indicator(categories, group)) groups[group].take_strays(strays);
  }

  // Several in one line are more likely a large line than as many slips.
  Both<std::map<std::size_t, int>> in_line;
  for (const std::size_t e : strays) {
    ++in_line[by_row][row_of(rows, e)];
    if (!is_grid) ++in_line[by_column][rows.others[e]];
  }
  std::erase_if(strays, [&](std::size_t e) {
    return in_line[by_row][row_of(rows, e)] > 1 || in_line[by_column][rows.others[e]] > 1;
  });
  std::ranges::sort(strays);
  return strays;
}

}  // namespace foursplit::detail::completion
