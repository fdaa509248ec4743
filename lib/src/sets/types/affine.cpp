#include "core/fail.hpp"
#include "sets/algebra/flat.hpp"
#include "sets/arguments.hpp"

namespace foursplit::detail::sets {
namespace {

AnyProjector make_affine(const Arguments& arguments) {
  Flat flat = make_flat(std::make_shared<const LinearRows>(arguments.rows("rhs")));
  if (flat.conflict > 0) {
    fail(
        "the equations are inconsistent: row {} of 'matrix' and 'rhs', counted from 0, cannot hold with the "
        "others",
        flat.conflicting_row);
  }
  return std::move(flat.projector);
}

}  // namespace

SetType affine_type() { return {{"matrix", "rhs"}, make_affine}; }

}  // namespace foursplit::detail::sets
