#pragma once

#include <armadillo>
#include <cstdint>
#include <filesystem>
#include <iosfwd>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "foursplit/error.hpp"
#include "foursplit/regression_options.hpp"
#include "foursplit/samples.hpp"
#include "foursplit/selection.hpp"

namespace foursplit {
namespace detail::regression {
struct Access;
struct Model;
}  // namespace detail::regression

/// A linear model on the best k features. Rows are samples. Copies share the fitted state, and the const
/// methods are safe to call from many threads. Before a fit they throw, but for options().
class SparseRegression {
 public:
  /// Throws an OptionError that names a field out of its range.
  explicit SparseRegression(RegressionOptions options = {});

  /// A fit that throws leaves the earlier one in place.
  FitReport fit(const Samples& samples);
  FitReport fit(const arma::mat& features, const arma::vec& targets);
  FitReport fit(const arma::sp_mat& features, const arma::vec& targets);

  /// Samples are matched by name, matrices by position. A classifier gives the label if all labels are
  /// numbers, and otherwise its place in classes().
  arma::vec predict(const Samples& samples) const;
  arma::vec predict(const arma::mat& features) const;
  arma::vec predict(const arma::sp_mat& features) const;

  /// A classifier's probabilities, with a column for each of classes().
  arma::mat probabilities(const Samples& samples) const;
  arma::mat probabilities(const arma::mat& features) const;
  arma::mat probabilities(const arma::sp_mat& features) const;
  /// A classifier's labels, as they were written.
  std::vector<std::string> predict_labels(const Samples& samples) const;

  /// The nonzero coefficients by name, in the data's units. With more than two classes, `output` is one.
  std::map<std::string, double> selected(std::int64_t output = 0) const;
  /// The same by position: for every input column, or every LIBSVM index up to the largest. Throws if the
  /// model uses a level of a text column, which has no position.
  arma::vec coefficients(std::int64_t output = 0) const;
  double intercept(std::int64_t output = 0) const;
  /// Empty unless the loss is logistic.
  const std::vector<std::string>& classes() const;

  /// After a fit, each `auto` holds what was chosen. Another fit chooses again.
  const RegressionOptions& options() const;
  const Selection& selection() const;

  void save(const std::filesystem::path& path) const;
  void save(std::ostream& stream) const;
  static SparseRegression load(const std::filesystem::path& path);
  static SparseRegression load(std::istream& stream);

 private:
  friend struct detail::regression::Access;
  const detail::regression::Model& fitted() const;

  RegressionOptions options_;
  std::shared_ptr<const detail::regression::Model> model_;
};

}  // namespace foursplit
