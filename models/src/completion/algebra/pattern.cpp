#include "completion/algebra/pattern.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "storage/transpose.hpp"

namespace foursplit::detail::completion {
namespace {

std::vector<std::size_t> cut_evenly(const Lines& lines) {
  constexpr std::size_t line_cost = 12;  // In entries.
  const std::size_t task_cost = std::max<std::size_t>(4096, lines.entries() / 256);
  std::vector<std::size_t> cuts = {0};
  std::size_t cost = 0;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    cost += lines.count(i) + line_cost;
    if (cost >= task_cost || i + 1 == lines.size()) {
      cuts.push_back(i + 1);
      cost = 0;
    }
  }
  return cuts;
}

}  // namespace

Pattern::Pattern(Lines rows, std::size_t columns) : sources_(rows.entries()) {
  const std::size_t count = rows.entries();
  Lines& transposed = sides_[by_column];
  transposed.others.resize(count + 3);
  const auto list = [&](const auto& visit) {
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (std::size_t e = rows.starts[i]; e < rows.starts[i + 1]; ++e) visit(rows.others[e], i, e);
    }
  };
  transposed.starts =
      sort_into_lines(columns, list, [&](std::size_t place, std::size_t row, std::size_t entry) {
        transposed.others[place] = static_cast<Index>(row);
        sources_[place] = static_cast<Index>(entry);
      });
  rows.others.reserve(count + 3);
  rows.others.resize(count + 3);
  sides_[by_row] = std::move(rows);
  for (const std::size_t side : {by_row, by_column}) {
    std::fill_n(sides_[side].others.data() + count, 3, 0);
    cuts_[side] = cut_evenly(sides_[side]);
  }
}

double Pattern::sum_over_lines(std::size_t side, FunctionRef<double(std::size_t, std::size_t)> part) const {
  const std::vector<std::size_t>& cuts = cuts_[side];
  if (cuts.size() == 1) return 0;
  return parallel_sum(cuts.size() - 1, 1,
                      [&](std::size_t task, std::size_t) { return part(cuts[task], cuts[task + 1]); });
}

void Pattern::for_lines(std::size_t side, FunctionRef<void(std::size_t, std::size_t)> task) const {
  const std::vector<std::size_t>& cuts = cuts_[side];
  parallel_for(cuts.size() - 1, [&](std::size_t index, std::size_t) { task(cuts[index], cuts[index + 1]); });
}

}  // namespace foursplit::detail::completion
