#include "regression/prediction/predict.hpp"

#include <algorithm>
#include <cmath>

#include "core/overloaded.hpp"

namespace foursplit::detail::regression {
namespace {

/// η for each row and output. Both storages add a row's terms in one order, so they give the same bits.
std::vector<double> linear_predictors(const Model& model, const Batch& batch) {
  const MatrixView features = view_of(batch.features);
  const std::size_t outputs = model.outputs();
  std::vector<double> eta(rows_of(features) * outputs);
  for (std::size_t at = 0; at < eta.size(); ++at) {
    eta[at] = model.intercepts[at % outputs] + (batch.offsets.empty() ? 0 : batch.offsets[at / outputs]);
  }
  for (std::size_t j = 0; j < columns_of(features); ++j) {
    const auto add = [&](std::size_t row, double value) {
      for (std::size_t c = 0; c < outputs; ++c)
        eta[row * outputs + c] += model.coefficients[j * outputs + c] * value;
    };
    std::visit(Overloaded{[&](const DenseView& dense) {
                            for (std::size_t row = 0; row < dense.rows; ++row) add(row, dense.column(j)[row]);
                          },
                          [&](const SparseView& sparse) {
                            for (std::size_t at = sparse.starts[j]; at < sparse.starts[j + 1]; ++at) {
                              add(sparse.indices[at], sparse.values[at]);
                            }
                          }},
               features);
  }
  return eta;
}

void softmax(std::span<double> scores) {
  const double largest = *std::ranges::max_element(scores);
  double total = 0;
  for (double& score : scores) total += score = score == largest ? 1 : std::exp(score - largest);
  for (double& score : scores) score /= total;
}

}  // namespace

Responses::Responses(const Model& model, const Batch& batch)
    : width_(std::max<std::size_t>(model.classes.size(), 1)), values_(linear_predictors(model, batch)) {
  if (model.options.loss == Loss::poisson) {
    for (double& value : values_) value = std::exp(value);
  }
  if (width_ == 2) {  // The one output is the positive class's score against 0 for the other.
    std::vector<double> scores(2 * values_.size(), 0.0);
    for (std::size_t row = 0; row < values_.size(); ++row) scores[2 * row + model.positive] = values_[row];
    values_ = std::move(scores);
  }
  if (model.is_classifier()) {
    for (std::size_t row = 0; row < rows(); ++row) softmax({values_.data() + row * width_, width_});
  }
}

std::size_t Responses::likeliest(std::size_t row) const {
  const std::span<const double> probabilities = (*this)[row];
  return std::ranges::max_element(probabilities) - probabilities.begin();
}

}  // namespace foursplit::detail::regression
