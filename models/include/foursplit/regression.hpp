#pragma once

#include <cstdint>
#include <filesystem>
#include <iosfwd>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "foursplit/armadillo.hpp"
#include "foursplit/error.hpp"
#include "foursplit/facts.hpp"
#include "foursplit/regression_options.hpp"
#include "foursplit/regression_predictions.hpp"
#include "foursplit/samples.hpp"
#include "foursplit/selection.hpp"

namespace foursplit {
namespace detail {
class ArchiveReader;
class Reducer;
namespace regression {
struct Model;
}
}  // namespace detail

enum class Language { sql, c, python };

/// A linear model on the best k features, or terms. Rows are samples. Copies share the fitted state, and the
/// const methods are safe to call from many threads. Before a fit they throw, but for options().
class SparseRegression {
 public:
  /// Throws an OptionError that names a field out of its range.
  explicit SparseRegression(RegressionOptions options = {});

  /// A fit that throws leaves the earlier one in place.
  FitReport fit(const Samples& samples);
  FitReport fit(const arma::mat& features, const arma::vec& targets);
  FitReport fit(const arma::sp_mat& features, const arma::vec& targets);

  /// Samples are matched by name, matrices by position. A classifier gives the label if all labels are
  /// numbers, and otherwise its place in classes(). Several targets need predictions().
  arma::vec predict(const Samples& samples) const;
  arma::vec predict(const arma::mat& features) const;
  arma::vec predict(const arma::sp_mat& features) const;

  /// A classifier's probabilities, with a column for each of classes().
  arma::mat probabilities(const Samples& samples) const;
  arma::mat probabilities(const arma::mat& features) const;
  arma::mat probabilities(const arma::sp_mat& features) const;
  /// A classifier's labels, as they were written.
  std::vector<std::string> predict_labels(const Samples& samples) const;

  /// All of the above at once, with intervals or a threshold if asked for, and with warnings.
  RegressionPredictions predictions(const SampleSource& data,
                                    const RegressionPredictOptions& options = {}) const;
  /// The same a batch at a time, so that a file may exceed the memory. Returns the warnings.
  std::vector<std::string> predict_batches(const SampleSource& data, const RegressionPredictOptions& options,
                                           const RegressionPredictionsCallback& consume) const;
  /// Reads the data once. `visit` sees each batch of predictions, with its targets.
  RegressionEvaluation evaluate(const SampleSource& data, const RegressionPredictOptions& options = {},
                                const RegressionPredictionsCallback& visit = nullptr) const;

  /// The nonzero coefficients by name, in the data's units. `output` is one of output_names().
  std::map<std::string, double> selected(std::int64_t output = 0) const;
  /// The same by position: for every input column, or every LIBSVM index up to the largest. Throws if the
  /// model uses a level of a text column, a bend or a product, which have no position.
  arma::vec coefficients(std::int64_t output = 0) const;
  double intercept(std::int64_t output = 0) const;
  /// How many columns the training data had besides its target, id, weights and the like.
  std::int64_t inputs() const;
  /// The place among those, from 0, of each that the model uses.
  std::map<std::string, std::int64_t> used_columns() const;
  /// What each output predicts: each target, or else each of more than two classes.
  std::vector<std::string> output_names() const;
  /// Empty unless the loss is logistic.
  const std::vector<std::string>& classes() const;

  /// After a fit, each `auto` holds what was chosen. Another fit chooses again.
  const RegressionOptions& options() const;
  /// As they were given, before any `auto` was resolved.
  const RegressionOptions& requested_options() const { return options_; }
  const Selection& selection() const;
  /// After a fit with `held_out`: each row's prediction by the folds that did not see it, and NaN for a row
  /// that took no part. It is not saved.
  const RegressionPredictions& held_out() const;
  /// The facts of the fit, as `train --json` prints them.
  Facts summary() const;
  /// All that `inspect --json` prints.
  Facts facts() const;
  const ResidualHistory& history() const;
  /// The points of a model's curves and interactions; none for a linear model. Each entry has an `output`, a
  /// `feature` with its values `x` and training `quantiles`, and `lines`, each with `y`: what the terms add
  /// to the predictor. In an interaction a second feature, `by`, is held `at` one value on each line.
  Facts effects() const;
  /// The model as source code that needs no library. docs/formulas.md says how to call it.
  std::string source(Language language) const;

  void save(const std::filesystem::path& path) const;
  void save(std::ostream& stream) const;
  static SparseRegression load(const std::filesystem::path& path);
  static SparseRegression load(std::istream& stream);

  /// For the library's own use.
  static SparseRegression load(const detail::ArchiveReader& archive);
  FitReport fit(const Samples& samples, const detail::Reducer& reducer);

 private:
  const detail::regression::Model& fitted() const;

  RegressionOptions options_;
  std::shared_ptr<const detail::regression::Model> model_;
};

}  // namespace foursplit
