#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "storage/vector.hpp"

namespace foursplit::detail {

/// Anderson acceleration (type II) of a fixed-point iteration v ← T(v), guarded by the step's length.
class Anderson {
 public:
  static constexpr std::size_t max_depth = 20;

  enum class Move {
    plain,         ///< The next point is T(v).
    extrapolated,  ///< The next point mixes earlier images, or lies further along a steady drift.
    retreated,     ///< v was a bad extrapolation, and the next point is the image of the point before it.
  };

  /// Prepares for points of this size, and clears. Nothing else allocates.
  void reset(std::size_t size, std::size_t depth = 10);
  /// Forgets the past steps. Call it whenever T changes or the iteration jumps.
  void clear();
  /// Takes v and T(v), and replaces `image` by the point to go on from.
  Move advance(std::span<const double> point, std::span<double> image);

 private:
  std::span<double> slot(Vector& store, std::size_t index) const;
  void remember(std::span<const double> image);
  bool solve_for_weights();
  void restrain(std::span<const double> point, std::span<double> image);

  std::size_t size_ = 0;
  std::size_t depth_ = 0;
  std::size_t count_ = 0;
  std::size_t next_ = 0;
  bool has_last_ = false;
  bool extrapolated_ = false;
  double last_length_ = 0;
  /// The longest leap, in plain steps. It shrinks at a retreat, and grows whenever it binds.
  double trusted_steps_ = 0;
  double stride_ = 0;
  Vector residual_;
  Vector last_residual_;
  Vector last_image_;
  Vector residual_changes_;
  Vector image_changes_;
  std::array<double, max_depth> scales_ = {};
  std::array<double, max_depth> projections_ = {};
  std::array<double, max_depth> weights_ = {};
  std::array<std::array<double, max_depth>, max_depth> gram_ = {};
};

}  // namespace foursplit::detail
