#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/function_ref.hpp"
#include "regression/losses/loss.hpp"
#include "regression/selection/folds.hpp"
#include "regression/terms/formula.hpp"
#include "solver/monitor.hpp"

namespace foursplit::detail::regression {

/// A fitted model over terms.
struct Formula {
  std::vector<double> intercepts;
  std::vector<FormulaTerm> terms;
  std::vector<double> coefficients;  ///< For each term, its outputs.
};

/// The rows as the fitter will split them. Split s leaves out fold s, and the last has all rows. Whatever is
/// learnt from the targets is learnt in each split apart, so that held-out errors stay honest.
/// The members that read rows are collective.
class Splits {
 public:
  /// All that the arguments refer to must outlive it.
  Splits(const FeatureColumns& features, const FitInput& input, const RegressionOptions& options,
         const Reducer& reducer, Monitor& monitor);

  std::size_t count() const { return folds_.count() + 1; }
  const FeatureColumns& features() const { return features_; }
  const Data& data() const { return data_; }
  Vector weights(std::size_t split) const;
  /// Runs collective task(split) for the first `count`: on the threads, if this process has all the rows.
  void for_each(std::size_t count, FunctionRef<void(std::size_t)> task) const;
  /// The loss's negative gradient, one output after the other, centred.
  Vector residuals(std::size_t split, const Formula& formula) const;

  /// Of each split's formula on the fold that it did not see, clipped as in prediction. The fitter's own
  /// errors cannot be compared: with other columns it finds another scale for the noise, and other wild rows.
  double held_out_error(std::span<const Formula> formulas) const;
  /// The least gain on this error that is unlikely to be luck.
  double clear_gain(double error) const;

 private:
  Vector predictor(const Formula& formula) const;

  FeatureColumns features_;
  Data data_;
  Folds folds_;
  std::shared_ptr<const LossFunction> loss_;
};

/// Rows of positive weight, in all processes.
double count_samples(const FitInput& input, const Reducer& reducer);

}  // namespace foursplit::detail::regression
