#include "core/fail.hpp"
#include "regression/model.hpp"

namespace foursplit::detail::regression {

OptionTable option_table(RegressionOptions& options) {
  return OptionTable{
             {"k", &options.k, "N|auto", "use at most N features or groups (default: auto)", at_least(1)},
             {"ridge", &options.ridge, "X|auto",
              "ridge penalty on the scaled coefficients (default: auto; with a fixed k 0, or 0.001 for "
              "logistic "
              "and Poisson)",
              at_least(0), &options.tune_ridge},
             {"l1", &options.l1, "X|auto",
              "lasso penalty kept on the chosen features (default: auto; with a fixed k 0)", at_least(0),
              &options.tune_l1},
             {"lambda", &options.lambda, "X",
              "fix the Ky Fan penalty and solve that problem alone; nonzeros may exceed k", at_least(0)},
             {"no-intercept", Switch{&options.intercept, false}, "", "fit no intercept"},
             {"no-standardize", Switch{&options.standardize, false}, "",
              "penalise coefficients in the data's units"},
             {"loss", choice(options.loss, {"squared", "logistic", "huber", "poisson"}), "",
              "what to minimise (default: squared)"},
             {"huber-delta", &options.huber_delta, "X",
              "where Huber's loss turns linear (default: from a robust scale)", above(0)},
             {"positive", &options.positive, "LABEL", "the positive one of two classes (default: the last)"},
             {"always", &options.always, "A,B", "features kept in the model, besides the k"},
             {"nonnegative", Switch{&options.nonnegative}, "", "allow no negative coefficient"},
             {"bounds", &options.bounds, "LO:HI", "limits on the coefficients, in the data's units"},
             {"folds", &options.folds, "N",
              "folds of cross-validation; with a fixed k, estimates its error (default: 5)", at_least(2)},
             {"criterion", choice(options.criterion, {"cv", "ebic"}), "", "how to choose k (default: cv)"},
             {"max-k", &options.max_k, "N", "the largest size on the path (default: grows as needed)",
              at_least(1)},
             {"stability", &options.stability, "N", "refit on N half-samples, and give each feature's share",
              at_least(0)},
         } +
         foursplit::option_table(options.run);
}

void check_options(RegressionOptions options) {
  validate(option_table(options));
  if (options.huber_delta && options.loss != Loss::huber) fail_option("`huber_delta` needs `loss=huber`");
  if (!options.positive.empty() && options.loss != Loss::logistic)
    fail_option("`positive` needs `loss=logistic`");
  if (options.bounds.lower > 0 || options.bounds.upper < 0) {
    fail_option("`bounds` must include 0, the coefficient of a feature that is left out");
  }
}

}  // namespace foursplit::detail::regression
