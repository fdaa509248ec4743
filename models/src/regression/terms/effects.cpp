#include "regression/terms/effects.hpp"

#include <optional>
#include <set>

namespace foursplit::detail::regression {
namespace {

/// The terms of one feature, or of that and a second which is held at a few values.
class Effect {
 public:
  Effect(const Model& model, Index along, std::optional<Index> by) : model_(model), along_(along), by_(by) {
    const SchemaFeature& feature = model.schema.features[along];
    std::set<double> points(quantiles(along).begin(), quantiles(along).end());
    points.insert({feature.level ? 0 : feature.least, feature.level ? 1 : feature.most});
    const auto is_drawn = [&](const Factor& factor) {
      return factor.feature == along || factor.feature == by;
    };
    for (std::size_t j = 0; j < model.terms.size(); ++j) {
      if (!std::ranges::all_of(model.terms[j].factors, is_drawn)) continue;
      terms_.push_back(j);
      for (const Factor& factor : model.terms[j].factors) {
        if (factor.feature == along && factor.has_lower()) points.insert(factor.lower);
        if (factor.feature == along && factor.has_upper()) points.insert(factor.upper);
      }
    }
    x_.assign(points.begin(), points.end());
  }

  Facts facts(std::size_t output, const std::string& output_name) const {
    Facts lines = Facts::list();
    for (const double held : by_ ? held_values() : std::set{0.0}) {
      std::vector<double> y;
      y.reserve(x_.size());
      for (const double x : x_) y.push_back(value(x, held, output));
      lines.push_back({{"at", by_ ? Facts(held) : Facts()}, {"y", y}});
    }
    return {{"output", output_name},
            {"feature", feature_name(model_.schema, along_)},
            {"by", by_ ? Facts(feature_name(model_.schema, *by_)) : Facts()},
            {"x", x_},
            {"quantiles", quantiles(along_)},
            {"lines", lines}};
  }

 private:
  const std::vector<double>& quantiles(Index feature) const {
    static const std::vector<double> none;
    const auto found = model_.quantiles.find(feature);
    return found == model_.quantiles.end() ? none : found->second;
  }

  /// A low, a middle and a high one.
  std::set<double> held_values() const {
    const SchemaFeature& feature = model_.schema.features[*by_];
    if (feature.level) return {0, 1};
    const std::vector<double>& all = quantiles(*by_);
    if (all.empty() || all.front() == all.back()) return {feature.least, feature.most};
    return {all.front(), all[all.size() / 2], all.back()};
  }

  double value(double x, double held, std::size_t output) const {
    double sum = 0;
    for (const std::size_t j : terms_) {
      sum += model_.coefficients[j * model_.outputs() + output] *
             model_.terms[j].value([&](Index feature) { return feature == along_ ? x : held; });
    }
    return sum;
  }

  const Model& model_;
  Index along_;
  std::optional<Index> by_;
  std::vector<std::size_t> terms_;
  std::vector<double> x_;
};

std::size_t distinct_quantiles(const Model& model, Index feature) {
  const auto found = model.quantiles.find(feature);
  return found == model.quantiles.end() ? 0 : std::set(found->second.begin(), found->second.end()).size();
}

}  // namespace

Facts effects_of(const Model& model, const std::vector<std::string>& outputs) {
  Facts effects = Facts::list();
  std::set<std::pair<Index, Index>> seen;
  for (const std::size_t j :
       model.terms.empty() ? std::vector<std::size_t>() : coefficients_by_column(model)) {
    Index along = model.terms[j].factors.front().feature;
    Index by = model.terms[j].factors.back().feature;
    if (!seen.emplace(along, by).second || (along == by && !model.quantiles.contains(along))) continue;
    if (distinct_quantiles(model, by) > distinct_quantiles(model, along)) std::swap(along, by);
    const Effect effect(model, along, along == by ? std::nullopt : std::optional(by));
    for (std::size_t output = 0; output < outputs.size(); ++output)
      effects.push_back(effect.facts(output, outputs[output]));
  }
  return effects;
}

}  // namespace foursplit::detail::regression
