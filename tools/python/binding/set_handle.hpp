#pragma once

#include "foursplit/set.hpp"

namespace foursplit::python {

/// A set as Python holds it, since pybind11 has no holder of a constant object.
struct SetHandle {
  SetPtr set;
};

}  // namespace foursplit::python
