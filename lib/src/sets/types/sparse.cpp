#include <limits>

#include "sets/arguments.hpp"
#include "storage/shrinkage.hpp"

namespace foursplit::detail::sets {
namespace {

class Sparse final : public ProjectorOf<Sparse, Geometry::nonconvex> {
 public:
  explicit Sparse(std::size_t k) : k_(k) {}

  double cost(std::size_t size) const override { return 20 + 2 * static_cast<double>(size); }

  std::optional<Description> describe(std::size_t /*size*/) const override {
    return Description{.most_nonzeros = k_};
  }

  void project(In point, Out nearest) override {
    largest_.shrink_others(point, k_, std::numeric_limits<double>::infinity(), nearest);
  }

 private:
  std::size_t k_;
  LargestEntries largest_;
};

AnyProjector make_sparse(const Arguments& arguments) { return Sparse(arguments.count("k")); }

}  // namespace

SetType sparse_type() { return {{"k"}, make_sparse}; }

}  // namespace foursplit::detail::sets
