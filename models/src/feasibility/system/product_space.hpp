#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "feasibility/problem/problem.hpp"
#include "feasibility/system/consensus.hpp"
#include "feasibility/system/objective_prox.hpp"
#include "foursplit/run.hpp"
#include "linalg/symmetric_eigen.hpp"
#include "solver/step.hpp"

namespace foursplit::detail::feasibility {

/// The terms of the lifted strategy. Each set that is not merged into the consensus has its own copy of the
/// entries that it constrains, and an iterate is those copies one after the other.
///
///   f  ties the copies together and to the affine sets, and holds a cost or a weighted distance,
///   g  holds each copy in its set,
///   h  draws them to a near point without weights, or is a cost's remainder.
class ProductSpace {
 public:
  enum class Goal {
    /// f is half the squared distance to the consensus. Soft sets and the objective play no part.
    feasible,
    /// f is the indicator of the consensus, and g has the soft sets' weighted squared distances.
    nearest,
  };

  ProductSpace(std::span<const Member> members, const std::shared_ptr<const FixedAndTied>& fixed_and_tied);

  std::size_t size() const { return layout_->owners.size(); }
  double cost() const;
  double conflict() const { return consensus_->conflict(); }

  /// The size of the entries as the affine sets suggest it, or else the other sets, or else 1.
  double typical_entry();

  void set_goal(Goal goal) { goal_ = goal; }
  void aim_at(const Objective& objective);
  const Objective& objective() const { return objective_; }
  /// Whether the objective is at most a plain distance and soft sets.
  bool is_plain() const { return objective_.is_plain() && !eigen_; }
  /// The longest step for the present goal and this τ.
  double largest_alpha(double tau) const;

  /// Gives each copy the entries of the point, with 0 for NaN.
  void lift(In point, Out copies) const;
  /// The nearest iterate whose copies agree and meet the affine sets.
  void agree(In copies, Out agreed);
  /// The point on which the copies last agreed.
  In agreed_point() const { return In(point_).first(point_size_); }
  /// That point, overlaid with the required sets' copies in `y`: the most exacting set last.
  void compose(In y, Out point);

  void prox_f(In z, double alpha, Out x);
  void prox_g(In u, double gamma, Out y);
  bool has_h() const { return goal_ == Goal::nearest && (near_ != nullptr || has_remainder()); }
  void gradient_h(In x, Out gradient);
  static bool has_p() { return false; }
  static void subgradient_p(In /*y*/, Out /*subgradient*/) {}

  /// The objective and the merit after a step.
  Iteration describe(const State<Vector>& state, const StepSizes& sizes);

 private:
  struct Block {
    std::size_t offset = 0;
    std::size_t size = 0;
    bool is_whole = false;  ///< Whether it copies every entry of the point, in order.
    bool is_image = false;
    std::optional<double> weight;
    std::optional<double> barrier_floor;
  };
  struct Layout {
    std::vector<Block> blocks;  ///< One for each projector, and a last one for entries that no set copies.
    std::vector<Index> owners;  ///< The variable that each element of an iterate copies.
    std::vector<double> counts;
    std::vector<std::size_t> overlay;  ///< Blocks in the order of compose().
    /// The images are further variables, which these equations define.
    sets::LinearRows definitions{0};
    std::vector<Member> affine;
  };
  struct Near {
    Vector targets, weights;
  };

  void add_block(const Member& member, Layout& layout);
  bool has_remainder() const { return objective_.cost != nullptr && objective_.cost->has_remainder(); }
  void prepare_prox(double alpha);
  void add_up(In copies);
  void find_consensus(In copies);
  void blend(double keep, In copies, Out result) const;
  double value_h(In copies) const;

  std::size_t point_size_;
  std::shared_ptr<const FixedAndTied> fixed_and_tied_;
  std::shared_ptr<const Layout> layout_;
  std::shared_ptr<const Near> near_;
  std::vector<AnyProjector> projectors_;
  std::optional<Consensus> consensus_;
  Objective objective_;
  std::optional<ObjectiveProx> prox_;
  std::optional<SymmetricEigen> eigen_;  ///< For a barrier.
  Goal goal_ = Goal::feasible;
  double value_g_ = 0;
  Vector point_, scratch_;
};

}  // namespace foursplit::detail::feasibility
