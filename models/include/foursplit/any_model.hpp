#pragma once

#include <filesystem>
#include <iosfwd>
#include <variant>

#include "foursplit/completion.hpp"
#include "foursplit/feasibility.hpp"
#include "foursplit/regression.hpp"

namespace foursplit {

using AnyModel = std::variant<SparseRegression, MatrixCompletion, Feasibility>;

/// Opens whichever kind of model a file holds.
AnyModel load_model(const std::filesystem::path& path);
AnyModel load_model(std::istream& stream);

}  // namespace foursplit
