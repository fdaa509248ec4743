#include "feasibility/system/product_space.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "feasibility/policy.hpp"
#include "linalg/log_determinant.hpp"

namespace foursplit::detail::feasibility {

ProductSpace::ProductSpace(std::span<const Member> members,
                           const std::shared_ptr<const FixedAndTied>& fixed_and_tied)
    : point_size_(fixed_and_tied->values().size()), fixed_and_tied_(fixed_and_tied) {
  auto layout = std::make_shared<Layout>();
  layout->counts.assign(point_size_, 0.0);
  for (const Member& member : members) {
    if (member.is_required_affine()) {
      layout->affine.push_back(member);
    } else {
      add_block(member, *layout);
    }
  }
  const std::size_t copied = layout->owners.size();
  for (const Index owner : layout->owners) ++layout->counts[owner];
  for (Index entry = 0; entry < point_size_; ++entry) {
    if (layout->counts[entry] > 0) continue;
    layout->counts[entry] = 1;
    // A fixed entry needs no copy, but an iterate needs one number at least.
    if (!fixed_and_tied->is_fixed(entry) || layout->owners.empty()) layout->owners.push_back(entry);
  }
  const std::size_t rest = layout->owners.size() - copied;
  layout->blocks.push_back({.offset = copied, .size = rest, .is_whole = rest == point_size_});
  layout->definitions.columns = layout->counts.size();

  for (std::size_t i = 0; i < projectors_.size(); ++i) {
    if (!layout->blocks[i].weight && !layout->blocks[i].is_image) layout->overlay.push_back(i);
  }
  // Among sets of one kind, the first has the last word.
  std::ranges::sort(layout->overlay, {}, [&](std::size_t i) {
    return std::pair(projectors_[i]->geometry(), projectors_.size() - i);
  });

  consensus_.emplace(members, fixed_and_tied, layout->counts, layout->definitions);
  point_.assign(layout->counts.size(), 0.0);
  layout_ = std::move(layout);
}

void ProductSpace::add_block(const Member& member, Layout& layout) {
  const std::size_t offset = layout.owners.size();
  std::optional<sets::Image> image = member.projector->image();
  if (image) {
    const sets::LinearRows& rows = *image->rows;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      for (std::size_t at = rows.starts[row]; at < rows.starts[row + 1]; ++at) {
        layout.definitions.add(member.entry(rows.indices[at]), rows.values[at]);
      }
      layout.definitions.add(layout.counts.size(), -1);
      layout.definitions.end_row(0);
      layout.owners.push_back(layout.counts.size());
      layout.counts.push_back(0);
    }
    projectors_.push_back(std::move(image->inner));
  } else {
    for (std::size_t i = 0; i < member.size(point_size_); ++i) layout.owners.push_back(member.entry(i));
    projectors_.push_back(member.projector);
  }
  layout.blocks.push_back({.offset = offset,
                           .size = layout.owners.size() - offset,
                           .is_whole = !image && member.entries.empty(),
                           .is_image = image.has_value(),
                           .weight = member.weight,
                           .barrier_floor = member.barrier_floor});
  if (member.barrier_floor) eigen_.emplace(std::llround(std::sqrt(member.size(point_size_))));
}

double ProductSpace::cost() const {
  double total = 200 + static_cast<double>(size()) + consensus_->cost();
  if (objective_.cost != nullptr) total += objective_.cost->work();
  for (std::size_t i = 0; i < projectors_.size(); ++i)
    total += 20 + projectors_[i]->cost(layout_->blocks[i].size);
  return total;
}

double ProductSpace::typical_entry() {
  const Vector origin(size(), 0.0);
  Vector nearest(size());
  agree(origin, nearest);
  if (norm(nearest) == 0) prox_g(origin, 1, nearest);
  return norm(nearest) > 0 ? norm(nearest) / std::sqrt(size()) : 1;
}

double ProductSpace::largest_alpha(double tau) const {
  const double curvature =
      goal_ == Goal::nearest && objective_.cost != nullptr ? objective_.cost->largest_curvature() : 0;
  // The convex iteration converges for τ < 2 − αL_h/2, and a near point has L_h ≤ 1.
  if (has_h()) return (2 - tau) / (near_ ? 1 : curvature);
  return curvature > 0 ? policy::longest_cost_step / curvature : std::numeric_limits<double>::infinity();
}

void ProductSpace::prepare_prox(double alpha) {
  std::vector<double> weights = layout_->counts;
  for (std::size_t j = 0; j < point_size_; ++j) weights[j] += alpha * objective_.curvature(j);
  Consensus consensus = weights == layout_->counts
                            ? *consensus_
                            : Consensus(layout_->affine, fixed_and_tied_, weights, layout_->definitions);
  prox_.emplace(std::move(consensus), objective_, alpha, point_size_, weights.size());
}

void ProductSpace::aim_at(const Objective& objective) {
  objective_ = objective;
  const In near = objective.near;
  if (near.empty() || !objective.is_plain()) return;
  // An entry's copies share its pull, so every entry counts alike.
  Near aim{Vector(size(), 0.0), Vector(size(), 0.0)};
  for (std::size_t i = 0; i < size(); ++i) {
    const Index owner = layout_->owners[i];
    if (owner >= point_size_ || std::isnan(near[owner])) continue;
    aim.targets[i] = near[owner];
    aim.weights[i] = 1 / layout_->counts[owner];
  }
  near_ = std::make_shared<const Near>(std::move(aim));
}

void ProductSpace::lift(In point, Out copies) const {
  std::vector<double> variables(point_.size(), 0.0);
  std::ranges::replace_copy_if(point, variables.begin(), [](double value) { return std::isnan(value); }, 0.0);
  for (std::size_t row = 0; row < layout_->definitions.size(); ++row) {
    variables[point_size_ + row] = layout_->definitions.dot(row, variables);
  }
  for (std::size_t i = 0; i < size(); ++i) copies[i] = variables[layout_->owners[i]];
}

void ProductSpace::add_up(In copies) {
  std::ranges::fill(point_, 0.0);
  const Out whole = Out(point_).first(point_size_);
  for (const Block& block : layout_->blocks) {
    if (block.is_whole) {
      combine(whole, 1, whole, 1, copies.subspan(block.offset, block.size));
    } else {
      for (std::size_t i = block.offset; i < block.offset + block.size; ++i)
        point_[layout_->owners[i]] += copies[i];
    }
  }
}

void ProductSpace::find_consensus(In copies) {
  add_up(copies);
  consensus_->project(point_);
}

/// result = keep · copies + (1 − keep) · consensus.
void ProductSpace::blend(double keep, In copies, Out result) const {
  for (const Block& block : layout_->blocks) {
    if (block.is_whole) {
      combine(result.subspan(block.offset, block.size), keep, copies.subspan(block.offset, block.size),
              1 - keep, agreed_point());
    } else {
      for (std::size_t i = block.offset; i < block.offset + block.size; ++i) {
        result[i] = keep * copies[i] + (1 - keep) * point_[layout_->owners[i]];
      }
    }
  }
}

void ProductSpace::agree(In copies, Out agreed) {
  find_consensus(copies);
  blend(0, copies, agreed);
}

void ProductSpace::compose(In y, Out point) {
  std::ranges::copy(agreed_point(), point.begin());
  for (const std::size_t i : layout_->overlay) {
    const Block& block = layout_->blocks[i];
    // The verifier clamps to boxes, so they need a turn only to put an optimum exactly on its bounds.
    if (projectors_[i]->geometry() == Geometry::box && (goal_ == Goal::feasible || objective_.is_plain()))
      continue;
    const In copy = y.subspan(block.offset, block.size);
    if (block.is_whole) {
      std::ranges::copy(copy, point.begin());
      projectors_[i]->adopt(point, fixed_and_tied_->values());
    } else {
      for (std::size_t k = 0; k < block.size; ++k) point[layout_->owners[block.offset + k]] = copy[k];
    }
  }
}

void ProductSpace::prox_f(In z, double alpha, Out x) {
  if (goal_ == Goal::feasible || objective_.is_plain()) {
    find_consensus(z);
  } else {
    if (!prox_ || prox_->alpha() != alpha) prepare_prox(alpha);
    add_up(z);
    prox_->apply(point_);
  }
  blend(goal_ == Goal::feasible ? 1 / (1 + alpha) : 0, z, x);
}

void ProductSpace::prox_g(In u, double gamma, Out y) {
  value_g_ = 0;
  for (std::size_t i = 0; i < layout_->blocks.size(); ++i) {
    const Block& block = layout_->blocks[i];
    const In from = u.subspan(block.offset, block.size);
    const Out to = y.subspan(block.offset, block.size);
    if (i == projectors_.size() || (block.weight && goal_ == Goal::feasible)) {
      std::ranges::copy(from, to.begin());
      continue;
    }
    if (block.barrier_floor && eigen_ && goal_ == Goal::nearest) {
      prox_log_determinant(*eigen_, from, gamma, *block.barrier_floor, to);
      continue;
    }
    projectors_[i]->project(from, to);
    if (!block.weight) continue;
    const double keep = 1 / (1 + gamma * *block.weight);
    value_g_ += *block.weight * keep * keep * squared_distance(from, to) / 2;
    combine(to, keep, from, 1 - keep, to);
  }
}

void ProductSpace::gradient_h(In x, Out gradient) {
  if (!near_) {
    // The copies in x agree, and share their entry's gradient.
    scratch_.assign(point_.size(), 0.0);
    objective_.cost->add_remainder_gradient(agreed_point(), Out(scratch_).first(point_size_));
    for (std::size_t i = 0; i < x.size(); ++i)
      gradient[i] = scratch_[layout_->owners[i]] / layout_->counts[layout_->owners[i]];
    return;
  }
  for (std::size_t i = 0; i < x.size(); ++i) gradient[i] = near_->weights[i] * (x[i] - near_->targets[i]);
}

double ProductSpace::value_h(In copies) const {
  if (goal_ == Goal::nearest && !objective_.is_plain()) return objective_.value(agreed_point());
  double total = 0;
  for (std::size_t i = 0; has_h() && i < copies.size(); ++i) {
    total += near_->weights[i] * std::pow(copies[i] - near_->targets[i], 2) / 2;
  }
  return total;
}

Iteration ProductSpace::describe(const State<Vector>& state, const StepSizes& sizes) {
  // ∇f(x) = (z − x)/α for the z before the step.
  scratch_.resize(size());
  combine(scratch_, 1 / sizes.alpha, state.z, (sizes.tau - 1) / sizes.alpha, state.x);
  combine(scratch_, 1, scratch_, -sizes.tau / sizes.alpha, state.y);
  const double value_f = goal_ == Goal::feasible ? dot(scratch_, scratch_) / 2 : 0;
  if (has_h()) combine(scratch_, 1, scratch_, 1, state.gradient_h);
  Iteration values{.objective = value_g_ + value_h(state.y), .merit = value_f + value_g_ + value_h(state.x)};
  for (std::size_t i = 0; i < size(); ++i) {
    const double move = state.y[i] - state.x[i];
    values.merit += move * (scratch_[i] + move / (2 * sizes.alpha));
  }
  if (goal_ == Goal::feasible) {
    const Vector agreed = point_;  // A trace must not change the answer.
    agree(state.y, scratch_);
    values.objective += squared_distance(state.y, scratch_) / 2;
    point_ = agreed;
  }
  return values;
}

}  // namespace foursplit::detail::feasibility
