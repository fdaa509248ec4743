#include "completion/serve/intervals.hpp"

#include "core/fail.hpp"

namespace foursplit::detail::completion {

void require_spread(const Model& model, std::string_view option) {
  if (model.form.implicit) fail_option("`{}` is for values, not for a model trained with `implicit`", option);
  if (!model.spread.empty()) return;
  fail(
      "`{}` needs errors on held-out entries, and this model has none; train it on more than some 100 "
      "entries, with `lambda=auto` or with `average` N",
      option);
}

Intervals::Intervals(const Model& model, double level) : model_(model) {
  if (!(level > 0 && level < 1)) fail_option("`interval` must lie between 0 and 1, and is {}", level);
  require_spread(model, "interval");
  quantile_ = model.spread.quantile(level);
}

std::array<double, 3> Intervals::at(Known row, Known column) const {
  const RowView view = model_.row(row);
  const double value = model_.predict(view, column);
  const double unit = column ? model_.units.scales[*column] * model_.size_in(view, *column) : model_.unit;
  const double half =
      quantile_ * model_.spread.scale(by_row, row) * model_.spread.scale(by_column, column) * unit;
  return {value, model_.clip(value - half, column), model_.clip(value + half, column)};
}

}  // namespace foursplit::detail::completion
