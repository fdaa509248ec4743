#pragma once

#include "foursplit/regression.hpp"
#include "regression/model.hpp"

namespace foursplit::detail::regression {

/// The library's own way into a SparseRegression.
struct Access {
  static FitReport fit(SparseRegression& regression, const Samples& samples, const Reducer& reducer) {
    Trained trained = train(samples, regression.options_, reducer);
    regression.model_ = std::make_shared<Model>(std::move(trained.model));
    return trained.report;
  }

  static SparseRegression load(const ArchiveReader& archive) {
    SparseRegression regression;
    regression.model_ = std::make_shared<Model>(read_model(archive));
    regression.options_ = regression.model_->options;
    return regression;
  }
};

}  // namespace foursplit::detail::regression
