#include "regression/selection/validation.hpp"

#include <algorithm>

#include "regression/policy.hpp"

namespace foursplit::detail::regression {

/// One fold's two sides. The held-out rows have no say in the scaling.
struct Validation::Split {
  Split(const Problem& whole, const Folds& folds, std::size_t index)
      : training(whole.data(), whole.loss(), folds.training_weights(index), index),
        held_out(training, whole.loss(), folds.held_out_weights(index)) {}

  double loss(const Solution& solution) { return held_out.losses({&solution, 1}).front(); }

  Vector predictors(const Solution& solution) const {
    Vector values;
    training.loss()->start(values);
    training.design().add_predictor(solution, values);
    return values;
  }

  Problem training;
  Problem held_out;
};

namespace {

double columns_in_use(const Layout& layout, const Solution& solution) {
  double count = 0;
  for (std::size_t first = layout.outputs(); first < solution.values.size(); first += layout.outputs()) {
    const auto values = std::span(solution.values).subspan(first, layout.outputs());
    count += std::ranges::any_of(values, [](double value) { return value != 0; }) ? 1 : 0;
  }
  return count;
}

}  // namespace

std::optional<HeldOut> cross_validate(const Problem& whole, const Folds& folds,
                                      FunctionRef<Solution(Problem&, AgreedStop&)> fit, AgreedStop& stop) {
  std::vector<double> losses(folds.count());
  std::vector<double> null_losses(folds.count());
  std::vector<Linear> models(folds.count());
  Vector predictors(whole.data().rows * whole.layout().outputs(), 0.0);
  stop.in_batches("cross-validating", folds.count(), [&](std::size_t index, AgreedStop& own_stop) {
    Validation::Split split(whole, folds, index);
    const Solution solution = fit(split.training, own_stop);
    losses[index] = split.loss(solution);
    models[index] = split.training.design().in_data_units(solution);
    null_losses[index] = split.loss(split.training.base());
    folds.copy_held_out(index, split.predictors(solution), predictors);
  });
  if (stop.stopped()) return std::nullopt;
  return HeldOut{folds.estimate(losses), folds.estimate(null_losses), std::move(predictors),
                 std::move(models)};
}

Validation::Validation(const Problem& whole, const Folds& folds, AgreedStop& stop)
    : whole_(whole), folds_(folds), stop_(stop), splits_(folds.count()) {
  std::vector<double> losses(splits_.size());
  null_.solutions.resize(splits_.size());
  stop.for_each(splits_.size(), [&](std::size_t index, AgreedStop&) {
    splits_[index] = std::make_unique<Split>(whole, folds, index);
    Split& split = *splits_[index];
    null_.solutions[index] = split.training.base();
    losses[index] = split.loss(split.training.base());
    split.training.rest(true);
    split.held_out.rest(true);
  });
  null_.error = folds.estimate(losses);
}

Validation::~Validation() = default;

void Validation::share_pass(const Candidate& from, FunctionRef<bool(const Problem&)> needs_pass) {
  // Many outputs fill a pass by themselves, and many folds' slopes would take much memory.
  const bool is_shared = whole_.design().nonzeros() > policy::small_data && whole_.layout().outputs() == 1 &&
                         splits_.size() <= policy::most_folds_in_a_pass;
  if (!is_shared || stop_.stopped()) return;
  std::vector<Problem::Position> positions;
  for (std::size_t fold = 0; fold < splits_.size(); ++fold) {
    Problem& training = splits_[fold]->training;
    if (needs_pass(training)) positions.push_back({&training, &from.solutions[fold]});
  }
  Problem::find_slopes(positions);
}

std::vector<Candidate> Validation::measure(Fits fits) {
  std::vector<std::vector<Solution>> solutions(splits_.size());
  std::vector<std::vector<double>> losses(splits_.size());
  // By the rows of all processes, since what one forgets, all must compute again together.
  const bool is_small =
      whole_.design().samples() * whole_.layout().outputs() * splits_.size() <= policy::kept_row_values;
  stop_.for_each(splits_.size(), [&](std::size_t index, AgreedStop& stop) {
    if (stop.stopped()) return;
    Split& split = *splits_[index];
    solutions[index] = fits(index, split.training, stop);
    const std::size_t size = solutions[index].back().groups.size();
    const bool forget = splits_.size() * size * size > policy::kept_gram_entries || splits_.size() > 20;
    if (!is_small || forget) split.training.rest(forget);
    losses[index] = split.held_out.losses(solutions[index]);
    split.held_out.rest(forget);
  });
  if (stop_.stopped()) return {};

  const std::size_t count = std::ranges::min_element(losses, {}, &std::vector<double>::size)->size();
  const auto folds = static_cast<double>(splits_.size());
  std::vector<Candidate> candidates(count);
  for (std::size_t i = 0; i < count; ++i) {
    Candidate& candidate = candidates[i];
    std::vector<double> own;
    for (std::size_t fold = 0; fold < splits_.size(); ++fold) {
      const std::size_t place = losses[fold].size() - count + i;
      own.push_back(losses[fold][place]);
      const Solution& solution = candidate.solutions.emplace_back(std::move(solutions[fold][place]));
      candidate.groups += static_cast<double>(solution.groups.size());
      candidate.columns += columns_in_use(whole_.layout(), solution);
    }
    candidate.groups /= folds;
    candidate.columns /= folds;
    candidate.error = folds_.estimate(own);
  }
  return candidates;
}

Vector Validation::predictions(const Candidate& candidate) const {
  Vector all(whole_.data().rows * whole_.layout().outputs(), 0.0);
  stop_.for_each(splits_.size(), [&](std::size_t index, AgreedStop&) {
    Vector values;
    splits_[index]->held_out.held_out_loss(candidate.solutions[index], values);
    folds_.copy_held_out(index, values, all);
  });
  return all;
}

HeldOut Validation::held_out(const Candidate& candidate) const {
  HeldOut result{candidate.error, null_.error, Vector(whole_.data().rows * whole_.layout().outputs(), 0.0)};
  for (std::size_t index = 0; index < splits_.size(); ++index) {
    folds_.copy_held_out(index, splits_[index]->predictors(candidate.solutions[index]), result.predictors);
    result.models.push_back(splits_[index]->training.design().in_data_units(candidate.solutions[index]));
  }
  return result;
}

}  // namespace foursplit::detail::regression
