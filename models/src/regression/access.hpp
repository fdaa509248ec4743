#pragma once

#include "foursplit/regression.hpp"
#include "regression/model.hpp"

namespace foursplit {

/// The library's own way into a SparseRegression.
struct RegressionAccess {
  static FitReport fit(SparseRegression& regression, const Samples& samples, const detail::Reducer& reducer) {
    detail::regression::Trained trained = detail::regression::train(samples, regression.options_, reducer);
    regression.model_ = std::make_shared<detail::regression::Model>(std::move(trained.model));
    return trained.report;
  }

  static SparseRegression load(const detail::ArchiveReader& archive) {
    SparseRegression regression;
    regression.model_ = std::make_shared<detail::regression::Model>(detail::regression::read_model(archive));
    regression.options_ = regression.model_->options;
    return regression;
  }
};

}  // namespace foursplit
