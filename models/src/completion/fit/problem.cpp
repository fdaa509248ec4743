#include "completion/fit/problem.hpp"

#include <cmath>
#include <numbers>

namespace foursplit::detail::completion {

double confidence(double count) { return count == 1 ? 1 : std::log1p(count) / std::numbers::ln2; }

double line_weight(std::size_t count, double mean_count, double exponent) {
  const double share = static_cast<double>(std::max<std::size_t>(count, 1)) / mean_count;
  return exponent == 0.5 ? std::sqrt(share) : std::pow(share, exponent);
}

template <class Real>
LowRankProblem<Real>::LowRankProblem(const Observations& data, const Units& units, const Form& objective_form,
                                     FunctionRef<bool(Index, Index)> keep)
    : form(objective_form) {
  Lines rows;
  rows.starts.reserve(data.rows.size() + 1);
  rows.others.resize(data.rows.entries() + 3);
  const bool weighted = form.implicit || !data.weights.empty();
  if (!form.implicit) targets[by_row].resize(data.rows.entries() + 3);
  if (weighted) entry_weights[by_row].resize(data.rows.entries() + 3);
  std::size_t count = 0;
  for (std::size_t i = 0; i < data.rows.size(); ++i) {
    for (std::size_t e = data.rows.starts[i]; e < data.rows.starts[i + 1]; ++e) {
      const Index j = data.rows.others[e];
      if (!keep(static_cast<Index>(i), j)) continue;
      const double value = data.values[e];
      rows.others[count] = j;
      if (!form.implicit) targets[by_row][count] = static_cast<Real>(units.to_fit(value, j));
      if (weighted) {
        entry_weights[by_row][count] = static_cast<Real>((form.implicit ? confidence(value) : 1) *
                                                         (data.weights.empty() ? 1 : data.weights[e]));
      }
      ++count;
    }
    rows.starts.push_back(count);
  }
  observed = Pattern(std::move(rows), data.columns);
  for (Both<Buffer<Real>>* values : {&targets, &entry_weights}) {
    if ((*values)[by_row].empty()) continue;
    (*values)[by_column].reserve(count + 3);
    observed.transpose((*values)[by_row], (*values)[by_column]);
    for (Buffer<Real>& side : *values) {
      side.resize(count + 3);
      std::fill_n(side.data() + count, 3, Real{0});
    }
  }

  for (const std::size_t side : {by_row, by_column}) {
    const Lines& lines = observed[side];
    const double mean_count = static_cast<double>(std::max<std::size_t>(count, 1)) / lines.size();
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const double weight = line_weight(lines.count(i), mean_count, form.exponents[side]);
      weights[side].push_back(static_cast<Real>(weight));
      roots[side].push_back(static_cast<Real>(std::sqrt(weight)));
      inverse_roots[side].push_back(static_cast<Real>(1 / std::sqrt(weight)));
    }
  }
}

template struct LowRankProblem<float>;
template struct LowRankProblem<double>;

}  // namespace foursplit::detail::completion
