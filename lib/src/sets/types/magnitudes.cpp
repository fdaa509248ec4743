#include <algorithm>
#include <cmath>

#include "core/fail.hpp"
#include "core/infinity.hpp"
#include "sets/algebra/row_basis.hpp"
#include "sets/arguments.hpp"

namespace foursplit::detail::sets {
namespace {

/// Up to this rank the search over signs is complete; beyond it, it ends after as many nodes.
constexpr std::size_t exact_rank = 14;
constexpr std::size_t most_nodes = std::size_t{2} << exact_rank;
/// Up to this rank it is quick enough to iterate on.
constexpr std::size_t quick_rank = 10;
/// How much a measurement counts against an entry of the point while iterating on the image.
constexpr double image_scale = 3;

/// |x| = sizes, entry by entry.
class Moduli final : public ProjectorOf<Moduli, Geometry::discrete> {
 public:
  explicit Moduli(std::vector<double> sizes) : sizes_(std::move(sizes)) {}

  void project(In point, Out nearest) override {
    for (std::size_t i = 0; i < point.size(); ++i) nearest[i] = std::copysign(sizes_[i], point[i]);
  }

 private:
  std::vector<double> sizes_;
};

struct Measurements {
  explicit Measurements(LinearRows unit_rows)
      : rows(std::move(unit_rows)), basis(rows), directions(basis.directions(0, basis.rank())) {}

  LinearRows rows;
  RowBasis basis;
  Vector directions;
};

/// The set is a union of flats, one for each choice of signs, and finding the nearest is NP-hard. In the
/// basis of the rows each sign settles one more coordinate of the move, which allows branch and bound.
class Magnitudes final : public ProjectorOf<Magnitudes, Geometry::nonconvex> {
 public:
  explicit Magnitudes(LinearRows rows)
      : data_(std::make_shared<const Measurements>(std::move(rows))),
        rank_(data_->basis.rank()),
        measured_(data_->rows.size(), 0.0),
        move_(rank_, 0.0) {
    if (rank_ > quick_rank) return;
    // Rounded measurements leave no exact member, and then only the image leads to a close one.
    find_move(Vector(data_->rows.columns, 0.0));
    is_quick_ = best_misfit_ <= rounding_;
  }

  void project(In point, Out nearest) override {
    find_move(point);
    std::ranges::copy(point, nearest.begin());
    for (std::size_t j = 0; j < rank_; ++j) {
      combine(nearest, 1, nearest, best_move_[j],
              In(data_->directions).subspan(j * point.size(), point.size()));
    }
  }

  /// If the search finds no member, the misfit that is left counts too, so this is small only near one.
  double distance(In point) override {
    find_move(point);
    return std::hypot(norm(best_move_), best_misfit_);
  }

  std::optional<double> distance_bound(In point) override {
    double worst = 0;
    for (std::size_t row = 0; row < measured_.size(); ++row) {
      worst = std::max(worst, std::abs(std::abs(data_->rows.dot(row, point)) - data_->rows.rhs[row]));
    }
    return worst;
  }

  double cost(std::size_t size) const override {
    return static_cast<double>(size * measured_.size() + (is_quick_ ? std::size_t{20} << rank_ : 0));
  }

  std::optional<Image> image() const override {
    if (is_quick_) return std::nullopt;
    auto scaled = std::make_shared<LinearRows>(data_->rows);
    for (double& value : scaled->values) value *= image_scale;
    for (double& size : scaled->rhs) size *= image_scale;
    return Image{scaled, Moduli(scaled->rhs)};
  }

 private:
  double wanted(std::size_t i) const { return data_->rows.rhs[data_->basis.order()[i]]; }

  /// Row i of the point after the part of the move that earlier rows have settled.
  double reached(std::size_t i) const {
    const std::size_t settled = std::min(i, rank_);
    return measured_[i] + dot(data_->basis.coefficients(i).first(settled), In(move_).first(settled));
  }

  /// How far the dependent rows are from their magnitudes after the move. It gives up beyond `enough`.
  double misfit(double enough) const {
    double squares = 0;
    for (std::size_t i = rank_; i < measured_.size() && squares <= enough * enough; ++i) {
      const double miss = std::abs(reached(i)) - wanted(i);
      squares += miss * miss;
    }
    return std::sqrt(squares);
  }

  /// Starts from the point's own signs.
  void find_move(In point) {
    for (std::size_t i = 0; i < measured_.size(); ++i)
      measured_[i] = data_->rows.dot(data_->basis.order()[i], point);
    for (std::size_t i = 0; i < rank_; ++i) {
      move_[i] = (std::copysign(wanted(i), measured_[i]) - reached(i)) / data_->basis.coefficients(i)[i];
    }
    rounding_ = 1e-10 * (norm(data_->rows.rhs) + norm(measured_));
    best_move_ = move_;
    best_misfit_ = misfit(infinity);
    bound_ = best_misfit_ <= rounding_ ? dot(move_, move_) : infinity;
    nodes_ = 0;
    branch(0, 0);
  }

  void branch(std::size_t i, double squares) {
    if (!(squares < bound_) || ++nodes_ > most_nodes) return;
    if (i == rank_) {
      if (const double left = misfit(rounding_); left <= rounding_) {
        best_move_ = move_;
        best_misfit_ = left;
        bound_ = squares;
      }
      return;
    }
    const double value = reached(i);
    for (const double sign : {1.0, -1.0}) {
      move_[i] = (sign * std::copysign(wanted(i), value) - value) / data_->basis.coefficients(i)[i];
      branch(i + 1, squares + move_[i] * move_[i]);
    }
  }

  std::shared_ptr<const Measurements> data_;
  std::size_t rank_;
  Vector measured_, move_, best_move_;
  double best_misfit_ = 0, bound_ = 0, rounding_ = 0;
  std::size_t nodes_ = 0;
  bool is_quick_ = false;
};

AnyProjector make_magnitudes(const Arguments& arguments) {
  for (const double value : arguments.list("values")) {
    if (value < 0) fail("'values' has the negative magnitude {}", value);
  }
  LinearRows rows = arguments.rows("values");
  if (static_cast<double>(rows.size()) * static_cast<double>(rows.columns) > 1e8) {
    fail("'matrix' is {} × {}; for 'magnitudes' the limit is 100 million cells", rows.size(), rows.columns);
  }
  return Magnitudes(std::move(rows));
}

}  // namespace

SetType magnitudes_type() { return {{"matrix", "values"}, make_magnitudes}; }

}  // namespace foursplit::detail::sets
