#include "completion/fit/als_sweep.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "completion/algebra/prefetch.hpp"
#include "completion/algebra/simd.hpp"
#include "completion/algebra/small.hpp"

namespace foursplit::detail::completion {
namespace {

/// What all lines of a sweep share.
template <class Real>
struct Sweep {
  const LowRankProblem<Real>& problem;
  const Penalties& penalties;
  std::size_t side;
  SweepSettings settings;
  Solution<Real>& solution;
  Block<Real> mean_squares;  ///< Of the other side's factor over the entries, for the preconditioner.
  Block<Real> unobserved;    ///< The diagonal Hessian of w₀/2 ‖UVᵀ‖².
};

/// One line's ridge regression on the other side's factors, by preconditioned conjugate gradients. The
/// offset is one more coordinate, whose feature is 1.
template <class Real, class S>
class LineSolver {
 public:
  explicit LineSolver(const Sweep<Real>& shared)
      : sweep_(shared),
        features_(shared.solution.factors[1 - shared.side]),
        width_(features_.stride() / S::lanes),
        work_(vector_count, features_.columns()) {}

  FOURSPLIT_INLINE void improve(std::size_t line) {
    Real* factor = sweep_.solution.factors[sweep_.side][line];
    Real& offset = sweep_.solution.offsets[sweep_.side][line];
    prefetch_next_line(sweep_.problem.observed[sweep_.side], line, features_);
    gather_penalized(line);
    const Real gain = solve(line, factor, offset);
    auto length = static_cast<Real>(sweep_.settings.relaxation);
    if (!penalized_entries_.empty()) length = shorten_for_bounds(line, length, gain);
    for (std::size_t p = 0; p < width_; ++p) S::packs(factor)[p] -= length * vector(move)[p];
    offset -= length * offset_move_;
  }

 private:
  using Pack = typename S::Pack;
  using Quad = typename S::Quad;
  enum Name : std::size_t { gradient, direction, product, move, ridge, inverse_diagonal, vector_count };
  struct Sums {
    Quad weights{};
    Quad plain{};
    Quad squares{};
  };
  /// Three places past the end of each array may be read.
  struct Entries {
    std::size_t count;
    const Index* others;
    const Real* targets;  ///< Null for all 1.
    const Real* weights;  ///< Null for all 1.
  };

  FOURSPLIT_INLINE Pack* vector(Name name) { return S::packs(work_[name]); }

  /// Calls visit(position, x · feature) for each penalised entry.
  template <class Visit>
  FOURSPLIT_INLINE void for_penalized(std::span<const Index> penalized, const Real* x,
                                      const Visit& visit) const {
    for (std::size_t e = 0; e < penalized.size(); e += 4) {
      Quad products;
      S::dot_four(products, x, features_[0], features_.stride(), &penalized[e]);
      for (std::size_t t = e; t < std::min(e + 4, penalized.size()); ++t) visit(t, products[t - e]);
    }
  }

  FOURSPLIT_INLINE Real excess(Real entry, std::size_t line, Index other) const {
    return sweep_.problem.excess(entry, sweep_.side == by_row ? other : line);
  }

  /// Lists the penalised entries that are now out of bounds, with their bounds as targets.
  FOURSPLIT_INLINE void gather_penalized(std::size_t line) {
    if (sweep_.problem.penalized.entries() == 0) return;
    const std::span<const Index> penalized = sweep_.problem.penalized[sweep_.side][line];
    const Solution<Real>& solution = sweep_.solution;
    penalized_entries_.clear();
    active_count_ = 0;
    if (active_.size() < penalized.size() + 3) {
      active_.resize(penalized.size() + 3);
      active_bounds_.resize(active_.size());
      active_weights_.resize(active_.size(), static_cast<Real>(sweep_.penalties.bounds_weight));
    }
    for_penalized(penalized, solution.factors[sweep_.side][line], [&](std::size_t e, Real low_rank) {
      const Real entry =
          low_rank + solution.offsets[sweep_.side][line] + solution.offsets[1 - sweep_.side][penalized[e]];
      const Real outside = excess(penalized_entries_.emplace_back(entry), line, penalized[e]);
      active_[active_count_] = penalized[e];
      active_bounds_[active_count_] = entry - outside;
      active_count_ += outside != 0 ? 1 : 0;
    });
  }

  /// With s = x·feature + shift for each entry, or with `AtPoint` the entry's error: adds up c, c s and c s²,
  /// and out += Σ c s · feature.
  template <bool AtPoint>
  FOURSPLIT_INLINE void add_entries(const Entries& entries, const Real* x, Real shift, Real* out,
                                    Sums& sums) const {
    constexpr std::size_t batch = 32;  // Rows that the second loop finds in the first cache.
    static constexpr Real tail[] = {1, 1, 1, 1, 0, 0, 0};
    const Real* rows = features_[0];
    const std::size_t stride = features_.stride();
    const Real* offsets = sweep_.solution.offsets[1 - sweep_.side].data();
    for (std::size_t first = 0; first < entries.count; first += batch) {
      const std::size_t end = std::min(first + batch, entries.count);
      Real weighted[batch];
      for (std::size_t e = first; e < end; e += 4) {
        const Index* four = entries.others + e;
        Quad errors, weights, loaded = Quad{} + 1;
        S::dot_four(errors, x, rows, stride, four);
        errors += shift;
        if constexpr (AtPoint) {
          if (entries.targets != nullptr) S::load(loaded, entries.targets + e);
          errors += Quad{offsets[four[0]], offsets[four[1]], offsets[four[2]], offsets[four[3]]} - loaded;
        }
        S::load(weights, tail + 4 - std::min<std::size_t>(4, end - e));
        if (entries.weights != nullptr) {
          S::load(loaded, entries.weights + e);
          weights *= loaded;
        }
        if constexpr (AtPoint) sums.weights += weights;
        weights *= errors;
        sums.plain += weights;
        if constexpr (!AtPoint) sums.squares += weights * errors;
        S::store(weighted + (e - first), weights);
      }
      if (out != nullptr) S::add_rows(out, weighted, rows, stride, entries.others + first, end - first);
    }
  }

  template <bool AtPoint>
  FOURSPLIT_INLINE void pass(std::size_t line, const Real* x, Real shift, Real* out, Sums& sums) const {
    const Lines& lines = sweep_.problem.observed[sweep_.side];
    add_entries<AtPoint>({lines.count(line), lines[line].data(),
                          unless_ones(sweep_.problem.targets[sweep_.side], lines.starts[line]),
                          unless_ones(sweep_.problem.entry_weights[sweep_.side], lines.starts[line])},
                         x, shift, out, sums);
    if (active_count_ == 0) return;
    add_entries<AtPoint>({active_count_, active_.data(), active_bounds_.data(), active_weights_.data()}, x,
                         shift, out, sums);
  }

  /// Leaves the step, negated, in `move`, and returns twice what it gains.
  FOURSPLIT_INLINE Real solve(std::size_t line, const Real* factor, Real offset) {
    const auto lambda =
        static_cast<Real>(sweep_.penalties.lambda) * sweep_.problem.weights[sweep_.side][line];
    const auto kappa = static_cast<Real>(sweep_.penalties.offset_ridge);
    for (std::size_t p = 0; p < width_; ++p) {
      vector(ridge)[p] = lambda + S::packs(sweep_.unobserved[0])[p];
      vector(gradient)[p] = vector(ridge)[p] * S::packs(factor)[p];
      vector(move)[p] = vector(direction)[p] = Pack{};
    }
    Sums at_point;
    pass<true>(line, factor, offset, work_[gradient], at_point);
    const Real weight = S::sum_quad(at_point.weights);
    for (std::size_t p = 0; p < width_; ++p) {
      vector(inverse_diagonal)[p] = 1 / (vector(ridge)[p] + weight * S::packs(sweep_.mean_squares[0])[p]);
    }
    const Real offset_inverse = sweep_.problem.form.offsets ? 1 / (weight + kappa) : 0;
    Real offset_gradient = S::sum_quad(at_point.plain) + kappa * offset;
    Real offset_direction = offset_move_ = 0;
    Real gain = 0;
    Real previous = 1;
    for (int left = sweep_.settings.inner_steps; left-- > 0;) {
      Pack sums{};
      for (std::size_t p = 0; p < width_; ++p) {
        sums += vector(gradient)[p] * vector(gradient)[p] * vector(inverse_diagonal)[p];
      }
      const Real size = S::sum(sums) + offset_gradient * offset_gradient * offset_inverse;
      if (!(size > Real{1e-6} * gain + std::numeric_limits<Real>::min())) break;
      const Real memory = size / std::exchange(previous, size);
      offset_direction = offset_gradient * offset_inverse + memory * offset_direction;
      sums = Pack{};
      for (std::size_t p = 0; p < width_; ++p) {
        vector(direction)[p] =
            vector(gradient)[p] * vector(inverse_diagonal)[p] + memory * vector(direction)[p];
        vector(product)[p] = vector(ridge)[p] * vector(direction)[p];
        sums += vector(product)[p] * vector(direction)[p];
      }
      // The last step needs the curvature alone, which saves half of its pass.
      Sums along;
      pass<false>(line, work_[direction], offset_direction, left > 0 ? work_[product] : nullptr, along);
      const Real curvature =
          S::sum_quad(along.squares) + S::sum(sums) + kappa * offset_direction * offset_direction;
      if (!(curvature > std::numeric_limits<Real>::min())) break;
      const Real length = size / curvature;
      for (std::size_t p = 0; p < width_; ++p) {
        vector(move)[p] += length * vector(direction)[p];
        vector(gradient)[p] -= length * vector(product)[p];
      }
      offset_move_ += length * offset_direction;
      offset_gradient -= length * (S::sum_quad(along.plain) + kappa * offset_direction);
      gain += length * size;
    }
    return gain;
  }

  /// The step took the entries out of bounds to stay so, and the others too. Halves it until it really gains.
  FOURSPLIT_INLINE Real shorten_for_bounds(std::size_t line, Real length, Real gain) const {
    const std::span<const Index> penalized = sweep_.problem.penalized[sweep_.side][line];
    for (int attempt = 0; attempt < 12; ++attempt, length /= 2) {
      Real misjudged = 0;
      for_penalized(penalized, work_[move], [&](std::size_t e, Real slope) {
        const Real change = -length * (slope + offset_move_);
        const Real before = excess(penalized_entries_[e], line, penalized[e]);
        const Real after = excess(penalized_entries_[e] + change, line, penalized[e]);
        if (before * after > 0) return;
        misjudged += after * after - (before == 0 ? 0 : (before + change) * (before + change));
      });
      if (sweep_.penalties.bounds_weight * misjudged <= gain * length * (1 - length / 2)) return length;
    }
    return 0;
  }

  const Sweep<Real>& sweep_;
  const Block<Real>& features_;
  std::size_t width_;
  Block<Real> work_;
  Real offset_move_ = 0;
  std::vector<Real> penalized_entries_;
  std::size_t active_count_ = 0;
  std::vector<Index> active_;
  std::vector<Real> active_bounds_;
  std::vector<Real> active_weights_;
};

template <class Real>
Block<Real> mean_squares(const Block<Real>& factor, const Lines& lines) {
  const std::size_t length = factor.rows_per_task();
  Block<Real> parts(factor.rows() / length + 1, factor.columns());
  parallel_blocks(factor.rows(), length, [&](std::size_t begin, std::size_t end) {
    vectorized<Real>([&]<class S>(S) {
      typename S::Pack* sums = S::packs(parts[begin / length]);
      const std::size_t width = factor.stride() / S::lanes;
      for (std::size_t i = begin; i < end; ++i) {
        const auto weight = static_cast<Real>(lines.count(i));
        const typename S::Pack* row = S::packs(factor[i]);
        for (std::size_t p = 0; p < width; ++p) sums[p] += weight * row[p] * row[p];
      }
    });
  });
  const Real share = 1 / static_cast<Real>(std::max<std::size_t>(lines.entries(), 1));
  return sum_rows<Real>(parts, std::vector(parts.rows(), share));
}

}  // namespace

template <class Real>
void als_sweep(const LowRankProblem<Real>& problem, const Penalties& penalties, std::size_t side,
               const SweepSettings& settings, Solution<Real>& solution) {
  Block<Real>& features = solution.factors[1 - side];
  Block<Real> unobserved(1, solution.rank());
  if (penalties.unobserved_weight > 0) {
    // Turning both factors changes nothing, and spares each line a product with the Gram matrix.
    const Eigensystem gram = eigensystem(cross(features, features));
    for (Block<Real>& factor : solution.factors) factor = multiply(factor, gram.vectors);
    for (std::size_t k = 0; k < solution.rank(); ++k) {
      unobserved[0][k] = static_cast<Real>(penalties.unobserved_weight * std::max(gram.values[k], 0.0));
    }
  }
  const Sweep<Real> shared{problem,   penalties, side,
                           settings,  solution,  mean_squares(features, problem.observed[1 - side]),
                           unobserved};
  problem.observed.for_lines(side, [&](std::size_t begin, std::size_t end) {
    vectorized<Real>([&]<class S>(S) {
      LineSolver<Real, S> solver(shared);
      for (std::size_t line = begin; line < end; ++line) solver.improve(line);
    });
  });
}

template void als_sweep(const LowRankProblem<float>&, const Penalties&, std::size_t, const SweepSettings&,
                        Solution<float>&);
template void als_sweep(const LowRankProblem<double>&, const Penalties&, std::size_t, const SweepSettings&,
                        Solution<double>&);

}  // namespace foursplit::detail::completion
