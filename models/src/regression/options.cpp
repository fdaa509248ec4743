#include <algorithm>

#include "core/fail.hpp"
#include "core/text.hpp"
#include "regression/losses/family.hpp"
#include "regression/model.hpp"
#include "regression/policy.hpp"

namespace foursplit {

using namespace detail;

OptionTable option_table(RegressionOptions& options) {
  // The model keeps what a file says, and not its name.
  const auto file = [](std::string& member) {
    return Parser([&member](std::string_view path) { member = path; });
  };
  return OptionTable{
             {"k", &options.k, "N|auto", "use at most N features or groups (default: auto)", at_least(1)},
             {"ridge", &options.ridge, "X|auto",
              "ridge penalty on the scaled coefficients (default: auto; with a fixed k 0, or a little for "
              "logistic, Poisson and Cox)",
              at_least(0), &options.tune_ridge},
             {"l1", &options.l1, "X|auto",
              "lasso penalty kept on the chosen features (default: auto; with a fixed k 0)", at_least(0),
              &options.tune_l1},
             {"lambda", &options.lambda, "X",
              "fix the Ky Fan penalty and solve that problem alone; nonzeros may exceed k", at_least(0)},
             {"no-intercept", Switch{&options.intercept, false}, "", "fit no intercept"},
             {"no-standardize", Switch{&options.standardize, false}, "",
              "penalise coefficients in the data's units"},
             {"loss",
              choice(options.loss, {"squared", "logistic", "huber", "poisson", "cox", "gamma", "quantile"}),
              "", "what to minimise (default: squared)"},
             {"terms", choice(options.terms, {"linear", "curves", "interactions"}), "",
              "let columns bend, or also multiply; k then counts terms (default: linear)"},
             {"huber-delta", &options.huber_delta, "X",
              "where Huber's loss turns linear (default: from a robust scale)", above(0)},
             {"quantile",
              &options.quantile,
              "Q",
              "the quantile that `loss=quantile` predicts (default: 0.5)",
              {0, 1, true}},
             {"positive", &options.positive, "LABEL", "the positive one of two classes (default: the last)"},
             {"always", &options.always, "A,B", "features kept in the model, besides the k"},
             {"nonnegative", Switch{&options.nonnegative}, "", "allow no negative coefficient"},
             {"bounds", &options.bounds, "LO:HI", "limits on the coefficients, in the data's units"},
             {"bounds-file", file(options.bounds_file), "FILE",
              "feature,lower,upper lines: limits for those features"},
             {"increasing", &options.increasing, "A,B", "the prediction never falls with these columns"},
             {"decreasing", &options.decreasing, "A,B", "the prediction never rises with these columns"},
             {"groups", file(options.groups_file), "FILE", "feature,group lines; k then counts groups"},
             {"reference", choice(options.reference, {"first", "commonest"}), "",
              "the level of a text column that has no indicator (default: first)"},
             {"log-target", Switch{&options.log_target}, "",
              "fit the target's logarithm, and predict in its own units"},
             {"balanced", Switch{&options.balanced}, "",
              "scale the weights so that each class weighs the same"},
             {"clip", Switch{&options.clip}, "",
              "at prediction, hold each input within its training range (on with `terms`)"},
             {"folds", &options.folds, "N",
              "folds of cross-validation; with a fixed k, estimates its error (default: 5)", at_least(2)},
             {"nested", Switch{&options.nested}, "",
              "repeat the whole choice inside outer folds, for an unbiased error"},
             {"held-out", Switch{&options.held_out}, "",
              "keep each row's prediction from the folds that did not see it"},
             {"criterion", choice(options.criterion, {"cv", "ebic"}), "", "how to choose k (default: cv)"},
             {"max-k", &options.max_k, "N", "the largest size on the path (default: grows as needed)",
              at_least(1)},
             {"path", Switch{&options.path}, "", "fit the model of every size up to `max_k`"},
             {"certify", Switch{&options.certify}, "",
              "prove the subset best, or say how far from best it can be"},
             {"stability", &options.stability, "N", "refit on N half-samples, and give each feature's share",
              at_least(0)},
         } +
         option_table(options.run);
}

OptionTable option_table(RegressionPredictOptions& options) {
  return {{"threshold",
           &options.threshold,
           "X",
           "of two classes, predict the positive one from this probability on",
           {0, 1}},
          {"interval",
           &options.interval,
           "LEVEL",
           "give the ends of a prediction interval too, such as 0.9",
           {0, 1, true}},
          {"clip", Switch{&options.clip}, "", "hold each input within its training range"},
          {"with-ids", Switch{&options.with_ids}, "", "give each row's id too"}};
}

namespace detail::regression {
namespace {

void check_certify(const RegressionOptions& options) {
  if (options.loss != Loss::squared) fail_option("`certify` needs `loss=squared`");
  if (!options.k) fail_option("`certify` needs a fixed `k`: it compares the subsets of one size");
  if (options.lambda) fail_option("`certify` is for the best subset, and `lambda` solves another problem");
}

void check_terms(const RegressionOptions& options) {
  if (!options.groups.empty() || !options.groups_file.empty())
    fail_option("`groups` does not go with `terms`, where k counts each term");
  if (options.lambda)
    fail_option("`lambda` solves one problem as it stands, and `terms` chooses among several");
  if (options.certify)
    fail_option("`certify` needs `terms=linear`: only some of all possible terms are searched");
}

void check_bounds(const RegressionOptions& options) {
  const auto excludes_zero = [](const Bounds& bounds) { return !(bounds.lower <= 0 && bounds.upper >= 0); };
  if (excludes_zero(options.bounds))
    fail_option("`bounds` must include 0, the coefficient of a feature that is left out");
  for (const auto& [name, bounds] : options.feature_bounds) {
    if (excludes_zero(bounds))
      fail_option("the bounds of {} must include 0, the coefficient of a feature that is left out",
                  quote(name));
  }
  for (const std::string& name : options.decreasing) {
    if (std::ranges::count(options.increasing, name) > 0)
      fail_option("{} is in both `increasing` and `decreasing`; `ignore` leaves a column out", quote(name));
  }
  if (options.nonnegative && !options.decreasing.empty())
    fail_option("`decreasing` needs negative coefficients, which `nonnegative` forbids");
}

}  // namespace

void resolve_defaults(RegressionOptions& options) {
  if (options.loss == Loss::quantile && !options.quantile) options.quantile = policy::default_quantile;
}

void check_options(RegressionOptions options) {
  validate(option_table(options));
  if (options.huber_delta && options.loss != Loss::huber) fail_option("`huber_delta` needs `loss=huber`");
  if (!options.positive.empty() && options.loss != Loss::logistic)
    fail_option("`positive` needs `loss=logistic`");
  if (options.quantile && options.loss != Loss::quantile) fail_option("`quantile` needs `loss=quantile`");
  if (options.quantile == 1) fail_option("`quantile` must be below 1, such as 0.9");
  if (options.certify) check_certify(options);
  check_bounds(options);
  if (options.terms != ModelTerms::linear) check_terms(options);
  const LossFamily& family = family_of(options.loss);
  if (!options.intercept && !family.has_intercept)
    fail_option("`no_intercept` does not go with `loss={}`, which has none to leave out", family.name);
  if (options.balanced && family.targets != TargetKind::classes)
    fail_option("`balanced` needs `loss=logistic`");
  if (options.log_target && (family.targets != TargetKind::numbers || family.link != Link::identity))
    fail_option("`log_target` does not go with `loss={}`, whose predictor is not in the target's units",
                family.name);
  if (options.reference != Reference::first && !options.intercept)
    fail_option("with `no_intercept` every level has an indicator, so there is no `reference`");
}

}  // namespace detail::regression
}  // namespace foursplit
