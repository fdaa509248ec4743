#include "samples/columns/sample_data.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"
#include "foursplit/samples.hpp"

namespace foursplit {

std::int64_t Samples::rows() const { return static_cast<std::int64_t>(data_->rows.count()); }
const std::vector<std::string>& Samples::warnings() const { return data_->warnings; }

namespace detail {

std::string SourceShape::name_of(std::uint64_t position) const {
  if (naming == Naming::header) return names[position];
  return std::to_string(naming == Naming::index ? position : position + 1);
}

std::span<const double> SampleRows::cells_at(std::size_t position) const {
  const std::size_t column =
      positions.empty() ? position : std::ranges::find(positions, position) - positions.begin();
  return std::get<DenseView>(matrix).column(column);
}

Role SampleRows::role_at(std::size_t position, const SourceShape& shape) const {
  const std::span<const double> cells = cells_at(position);
  return {shape.name_of(position), position, {cells.begin(), cells.end()}};
}

std::string SampleRows::describe(std::size_t row, std::string_view column) const {
  return fmt::format("{}, column {}", places.describe(row), quote(column));
}

std::string SampleRows::describe(std::size_t row, const Role& role) const {
  if (role.where) return role.where(row);
  return role.position ? describe(row, role.name) : places.describe(row);
}

MatrixView SampleData::input_view() const {
  MatrixView view = rows.matrix;
  std::visit([this](auto& matrix) { matrix.columns = inputs; }, view);
  return view;
}

}  // namespace detail
}  // namespace foursplit
