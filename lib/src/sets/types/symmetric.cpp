#include "linalg/small_matrix.hpp"
#include "sets/arguments.hpp"

namespace foursplit::detail::sets {
namespace {

class Symmetric final : public ProjectorOf<Symmetric, Geometry::affine> {
 public:
  explicit Symmetric(std::size_t order) : order_(order) {}

  void project(In point, Out nearest) override { symmetrize(order_, point, nearest); }

  Equations equations() const override {
    Equations result;
    for (std::size_t i = 0; i < order_; ++i) {
      for (std::size_t j = i + 1; j < order_; ++j) result.ties.emplace_back(i * order_ + j, j * order_ + i);
    }
    return result;
  }

 private:
  std::size_t order_;
};

AnyProjector make_symmetric(const Arguments& arguments) { return Symmetric(arguments.order()); }

}  // namespace

SetType symmetric_type() { return {{}, make_symmetric}; }

}  // namespace foursplit::detail::sets
