#pragma once

#include <span>
#include <vector>

#include "regression/data/fit_input.hpp"
#include "storage/vector.hpp"

namespace foursplit::detail::regression {

/// Group numbers, rising.
using Groups = std::vector<Index>;

Groups united(const Groups& left, const Groups& right);

struct Penalty {
  double ridge = 0;
  double l1 = 0;

  bool operator==(const Penalty&) const = default;

  /// Of a model's values. The first `intercepts` are spared all of it, and the first `kept` the l1.
  double of(std::span<const double> values, std::size_t intercepts, std::size_t kept) const;
};

/// A model on the centred and scaled columns.
struct Solution {
  Groups groups;
  /// The outputs of the intercept, then those of each column of Layout::columns(groups).
  Vector values;
  double loss = 0;
  double objective = 0;
};

/// A model with how far its last solve was from done.
struct Answer {
  Solution solution;
  double residual = 0;
};

/// What k counts: the columns that are not always kept, in groups. Without groups, group j is column j.
class Layout {
 public:
  explicit Layout(const FitInput& input);

  std::size_t outputs() const { return outputs_; }
  std::size_t group_count() const { return starts_.size() - 1; }
  std::span<const Index> always() const { return always_; }
  std::span<const Index> members(std::size_t group) const {
    return {members_.data() + starts_[group], members_.data() + starts_[group + 1]};
  }
  /// The columns that are always kept, then those of each group.
  std::vector<Index> columns(const Groups& groups) const;
  /// How many values a solution of these groups has.
  std::size_t variables(const Groups& groups) const;
  /// The penalty of a solution's values.
  double charge(const Penalty& penalty, std::span<const double> values) const {
    return penalty.of(values, outputs_, variables({}));
  }
  /// With zeros for the groups that it lacks of this set, which must hold all of its own.
  Solution widened(const Solution& solution, const Groups& set) const;
  /// Without the groups whose values are all 0.
  Solution pruned(const Solution& solution) const;

 private:
  std::size_t outputs_;
  std::vector<Index> always_;
  std::vector<Index> starts_;
  std::vector<Index> members_;
};

}  // namespace foursplit::detail::regression
