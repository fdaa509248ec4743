#include "feasibility/system/consensus.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "core/vectorized.hpp"
#include "sets/algebra/flat.hpp"

namespace foursplit::detail::feasibility {
namespace {

FOURSPLIT_VECTORIZED void scale_and_shift(Out values, In scales, In offsets) {
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = values[i] * scales[i] + offsets[i];
}

/// Rewrites equations in the free leaders alone.
class Elimination {
 public:
  Elimination(const FixedAndTied& fixed_and_tied, std::size_t size)
      : fixed_and_tied_(fixed_and_tied), rows_(size) {}

  void add(const sets::LinearRows& rows, std::span<const Index> entries) {
    for (std::size_t row = 0; row < rows.size(); ++row) {
      terms_.clear();
      double side = rows.rhs[row];
      double magnitude = std::abs(side);
      for (std::size_t at = rows.starts[row]; at < rows.starts[row + 1]; ++at) {
        const Index entry = entries.empty() ? rows.indices[at] : entries[rows.indices[at]];
        const bool in_point = entry < fixed_and_tied_.values().size();
        if (in_point && fixed_and_tied_.is_fixed(entry)) {
          side -= rows.values[at] * fixed_and_tied_.values()[entry];
          magnitude += std::abs(rows.values[at] * fixed_and_tied_.values()[entry]);
        } else {
          terms_.emplace_back(in_point ? fixed_and_tied_.leader(entry) : entry, rows.values[at]);
        }
      }
      end_row(std::abs(side) > 1e-14 * magnitude ? side : 0);
    }
  }

  sets::LinearRows& rows() { return rows_; }
  double conflict() const { return conflict_; }

 private:
  void end_row(double side) {
    if (!std::ranges::is_sorted(terms_)) std::ranges::sort(terms_);
    for (std::size_t begin = 0, end = 0; begin < terms_.size(); begin = end) {
      double sum = 0;
      for (; end < terms_.size() && terms_[end].first == terms_[begin].first; ++end)
        sum += terms_[end].second;
      // Tied entries may cancel, and what rounding leaves of them is no equation.
      if (std::abs(sum) > 1e-14 * std::abs(terms_[begin].second)) rows_.add(terms_[begin].first, sum);
    }
    if (rows_.values.size() > rows_.starts.back()) {
      rows_.end_row(side);
    } else {
      conflict_ = std::max(conflict_, std::abs(side));
    }
  }

  const FixedAndTied& fixed_and_tied_;
  sets::LinearRows rows_;
  std::vector<std::pair<Index, double>> terms_;
  double conflict_ = 0;
};

}  // namespace

Consensus::Consensus(std::span<const Member> members, std::shared_ptr<const FixedAndTied> fixed_and_tied,
                     In weights, const sets::LinearRows& definitions)
    : fixed_and_tied_(std::move(fixed_and_tied)) {
  auto plan = std::make_shared<Plan>();
  plan->scales.assign(weights.begin(), weights.end());
  for (const auto& [entry, leader] : fixed_and_tied_->followers()) plan->scales[leader] += weights[entry];
  for (double& scale : plan->scales) scale = 1 / scale;
  plan->offsets.assign(weights.size(), 0.0);
  for (Index entry = 0; entry < fixed_and_tied_->values().size(); ++entry) {
    if (!fixed_and_tied_->is_fixed(entry)) continue;
    plan->scales[entry] = 0;
    plan->offsets[entry] = fixed_and_tied_->values()[entry];
  }

  const auto is_affine = std::mem_fn(&Member::is_required_affine);
  const auto first = std::ranges::find_if(members, is_affine);
  const bool is_uniform = std::ranges::adjacent_find(weights, std::not_equal_to()) == weights.end();
  if (std::ranges::count_if(members, is_affine) == 1 && first->entries.empty() && fixed_and_tied_->empty() &&
      definitions.size() == 0 && is_uniform) {
    flat_ = first->projector;  // Its own factorisation serves as it is.
    plan->unknowns.resize(weights.size());
    std::iota(plan->unknowns.begin(), plan->unknowns.end(), 0);
    plan->stretches.assign(weights.size(), 1.0);
  } else {
    merge(members, definitions, *plan);
  }
  stretched_.assign(plan->unknowns.size(), 0.0);
  nearest_ = stretched_;
  plan_ = std::move(plan);
}

void Consensus::merge(std::span<const Member> members, const sets::LinearRows& definitions, Plan& plan) {
  Elimination elimination(*fixed_and_tied_, plan.scales.size());
  for (const Member& member : members) {
    if (!member.is_required_affine()) continue;
    if (const auto rows = member.projector->equations().rows) elimination.add(*rows, member.entries);
  }
  elimination.add(definitions, {});
  plan.conflict = elimination.conflict();
  sets::LinearRows& rows = elimination.rows();
  if (rows.size() == 0) return;

  std::vector<Index> positions(rows.columns, 0);
  for (const Index entry : rows.indices) positions[entry] = 1;
  for (Index entry = 0; entry < positions.size(); ++entry) {
    if (std::exchange(positions[entry], plan.unknowns.size()) == 0) continue;
    plan.unknowns.push_back(entry);
    plan.stretches.push_back(1 / std::sqrt(plan.scales[entry]));
  }
  for (std::size_t at = 0; at < rows.indices.size(); ++at) {
    rows.indices[at] = positions[rows.indices[at]];
    rows.values[at] /= plan.stretches[rows.indices[at]];
  }
  rows.columns = plan.unknowns.size();
  rows.normalize();
  sets::Flat flat = sets::make_flat(std::make_shared<const sets::LinearRows>(std::move(rows)));
  plan.conflict = std::max(plan.conflict, flat.conflict);
  flat_ = std::move(flat.projector);
}

double Consensus::cost() const {
  return static_cast<double>(plan_->scales.size()) + (flat_ ? (*flat_)->cost(stretched_.size()) : 0);
}

void Consensus::project(Out sums) {
  for (const auto& [entry, leader] : fixed_and_tied_->followers()) sums[leader] += sums[entry];
  scale_and_shift(sums, plan_->scales, plan_->offsets);
  if (flat_) {
    const auto& unknowns = plan_->unknowns;
    for (std::size_t k = 0; k < unknowns.size(); ++k) stretched_[k] = sums[unknowns[k]] * plan_->stretches[k];
    (*flat_)->project(stretched_, nearest_);
    for (std::size_t k = 0; k < unknowns.size(); ++k) sums[unknowns[k]] = nearest_[k] / plan_->stretches[k];
  }
  for (const auto& [entry, leader] : fixed_and_tied_->followers()) sums[entry] = sums[leader];
}

}  // namespace foursplit::detail::feasibility
