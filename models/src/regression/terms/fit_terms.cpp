#include "regression/terms/fit_terms.hpp"

#include "regression/policy.hpp"
#include "regression/terms/offers.hpp"
#include "regression/terms/policy.hpp"
#include "regression/terms/row_sample.hpp"
#include "regression/terms/term_columns.hpp"

namespace foursplit::detail::regression {
namespace {

/// One run of the fitter.
struct Stage {
  TermFit result;
  Offer offer;                    ///< Empty for the linear model.
  std::vector<Formula> formulas;  ///< For each split; none if the fit was cut short.
  double error = 0;

  bool is_linear() const { return offer.empty(); }
  bool was_stopped() const {
    return result.fit.status == Status::time_limit || result.fit.status == Status::interrupted;
  }
};

Formula formula_of(const Linear& model, const std::vector<FormulaTerm>& columns) {
  Formula formula{.intercepts = model.intercepts, .coefficients = model.coefficients};
  for (const Index j : model.columns) formula.terms.push_back(columns.empty() ? plain_term(j) : columns[j]);
  return formula;
}

/// The stages on one set of rows.
class Stages {
 public:
  Stages(const FeatureColumns& features, const FitInput& input, const RegressionOptions& options,
         std::size_t most_terms, const Reducer& reducer, Monitor& monitor)
      : input_(input), options_(options), most_terms_(most_terms), reducer_(reducer), monitor_(monitor) {
    // The stages are compared in folds, whatever chooses their size.
    if (input.fold_count == 0) options_.folds = options.folds.value_or(policy::default_folds);
    options_.path = false;
    options_.stability = 0;
    if (options.k || options.max_k) input_.groups = {};
    TermFit linear = run({}, options_);  // First, since the fitter refuses what does not go together.
    splits_.emplace(features, input_, options_, reducer, monitor);
    linear_ = judged({std::move(linear)});
  }

  const Stage& linear() const { return linear_; }

  Stage best(const TermFeatures& features) {
    Stage best = linear_;
    if (is_settled()) return best;
    Offers offers(features, *splits_, linear_.formulas);
    Stage last = fit_offer(offers.curves());
    keep_better(best, last);
    const int rounds = options_.terms == ModelTerms::interactions ? policy::product_rounds : 0;
    for (int round = 0; round < rounds && !last.formulas.empty(); ++round) {
      last = fit_offer(offers.with_products(last.formulas));
      if (!keep_better(best, last)) break;
    }

    return best;
  }

  /// Whether time has run out, or the linear model leaves nothing but rounding.
  bool is_settled() const {
    return linear_.formulas.empty() || linear_.error <= 1e-12 * linear_.result.fit.null_error->mean;
  }

  Stage fit_offer(Offer offer) const {
    if (offer.back().empty()) return linear_;
    TermFit result = run(offer, options_);
    return judged({std::move(result), std::move(offer)});
  }

  /// Whether the richer one won.
  bool keep_better(Stage& best, const Stage& richer) const {
    if (richer.was_stopped()) best.result.fit.status = richer.result.fit.status;
    if (richer.formulas.empty()) return false;
    // A linear model that is longer than a formula may be is no easier to read, and has no head start.
    const bool is_long = best.is_linear() && best.result.fit.model.columns.size() > term_limit();
    const double margin = splits_->clear_gain(best.error);
    const bool wins = richer.error < best.error - (is_long ? -margin : margin);
    if (wins) best = richer;
    return wins;
  }

  /// The stage again, with the path and the stability that the stages went without.
  TermFit with_evidence(Stage stage, const RegressionOptions& asked) const {
    if ((!asked.path && asked.stability == 0) || stage.was_stopped()) return std::move(stage.result);
    RegressionOptions options = options_;
    options.path = asked.path;
    options.stability = asked.stability;
    return run(stage.offer, options);
  }

 private:
  std::size_t term_limit() const {
    return options_.max_k.value_or(
        std::max<std::size_t>(most_terms_, linear_.result.fit.k + policy::terms_beyond_linear));
  }

  TermFit run(const Offer& offer, RegressionOptions options) const {
    if (offer.empty()) return {fit(input_, options, reducer_, monitor_)};
    std::set<FormulaTerm> kept;
    for (const Index feature : input_.always) kept.insert(plain_term(feature));
    std::set<FormulaTerm> all = kept;
    for (const std::set<FormulaTerm>& terms : offer) all.insert(terms.begin(), terms.end());
    std::vector<FormulaTerm> columns(all.begin(), all.end());

    std::vector<Index> always;
    std::vector<Bounds> bounds;
    std::vector<std::vector<bool>> offered(offer.size());
    for (const FormulaTerm& term : columns) {
      if (kept.contains(term)) always.push_back(static_cast<Index>(bounds.size()));
      bounds.push_back(bounds_of(term, splits_->data()));
      for (std::size_t split = 0; split < offer.size(); ++split)
        offered[split].push_back(kept.contains(term) || offer[split].contains(term));
    }
    const Matrix matrix = term_matrix(splits_->features(), columns, reducer_);
    FitInput input = input_;
    input.features = view_of(matrix);
    input.groups = {};
    input.always = always;
    input.bounds = bounds;
    input.offered = offered;
    if (!options.k) options.max_k = term_limit();
    return {fit(input, options, reducer_, monitor_), std::move(columns)};
  }

  Stage judged(Stage stage) const {
    const auto& [fitted, columns] = stage.result;
    if (stage.was_stopped() || fitted.fold_models.empty()) return stage;
    for (const Linear& model : fitted.fold_models) stage.formulas.push_back(formula_of(model, columns));
    stage.formulas.push_back(formula_of(fitted.model, columns));
    stage.error = splits_->held_out_error(stage.formulas);
    return stage;
  }

  FitInput input_;
  RegressionOptions options_;
  std::size_t most_terms_;
  const Reducer& reducer_;
  Monitor& monitor_;
  std::optional<Splits> splits_;
  Stage linear_;
};

Stage best_on_sample(const TermFeatures& features, const FitInput& input, const RegressionOptions& options,
                     std::size_t most_terms, const Reducer& reducer, Monitor& monitor) {
  const RowSample sample(features.columns(), input, policy::sampled_rows_for_terms, features.set().first_row,
                         options.run.seed, reducer);
  return Stages(sample.features(), sample.input(), options, most_terms, reducer, monitor).best(features);
}

/// All rows may tell more features from noise than the sample could. Those of the linear model are offered
/// too, unless a short formula would then take much more memory.
Offer offer_for_all_rows(const Formula& of_sample, std::span<const Formula> linear, std::size_t most_terms) {
  Offer offer;
  for (const Formula& formula : linear) {
    std::set<FormulaTerm>& terms = offer.emplace_back(of_sample.terms.begin(), of_sample.terms.end());
    const bool is_long = formula.terms.size() > most_terms;
    for (const FormulaTerm& term : formula.terms) {
      if (is_long || terms.size() < most_terms) terms.insert(term);
    }
  }
  return offer;
}

}  // namespace

TermFit fit_terms(const TermFeatures& features, const FitInput& input, const RegressionOptions& options,
                  const Reducer& reducer, Monitor& monitor) {
  const double samples = count_samples(input, reducer);
  if (samples < policy::least_rows_for_terms) return {fit(input, options, reducer, monitor)};
  const std::size_t most_terms =
      samples < policy::very_many_rows ? policy::most_terms : policy::most_terms_on_very_many_rows;
  Stages stages(features.columns(), input, options, most_terms, reducer, monitor);
  Stage best = stages.linear();
  if (samples <= policy::sampled_rows_for_terms) {
    best = stages.best(features);
  } else if (!stages.is_settled()) {
    const Stage sampled = best_on_sample(features, input, options, most_terms, reducer, monitor);
    if (sampled.was_stopped()) {
      best.result.fit.status = sampled.result.fit.status;
    } else if (!sampled.is_linear()) {
      stages.keep_better(
          best, stages.fit_offer(offer_for_all_rows(sampled.formulas.back(), best.formulas, most_terms)));
    }
  }
  const bool is_linear = best.is_linear();
  TermFit result = stages.with_evidence(std::move(best), options);
  if (!is_linear) {  // The cautions speak of features.
    result.fit.wild = stages.linear().result.fit.wild;
    result.fit.dropped.clear();
  }
  return result;
}

}  // namespace foursplit::detail::regression
