#include "regression/data/problem.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/fail.hpp"
#include "linalg/small_matrix.hpp"
#include "regression/data/screening.hpp"
#include "regression/policy.hpp"

namespace foursplit::detail::regression {
namespace {

std::vector<Index> working_columns(const Layout& layout, const Groups& set) {
  std::vector<Index> columns = layout.columns(set);
  if (columns.size() * layout.outputs() > policy::most_variables) {
    fail(
        "the search would hold {} coefficients at once, and the limit is {}; use a smaller `k`, or fewer "
        "classes, text levels or features in a group",
        columns.size() * layout.outputs(), policy::most_variables);
  }
  return columns;
}

bool is_same(const Solution& one, const Solution& other) {
  return one.groups == other.groups && one.values == other.values;
}

}  // namespace

Problem::Problem(const Data& data, std::shared_ptr<const LossFunction> loss, Vector weights, std::size_t fold)
    : data_(data), loss_(std::move(loss)), weights_(std::move(weights)) {
  find_base();
  const std::span<const double> first_output = std::span(residuals_).first(data.rows);
  design_ = std::make_shared<const Design>(data, weights_, first_output, base_slopes_, fold);
  if (layout().outputs() == 1) {
    base_slopes_.push_back(data.sum(total(first_output)));
  } else {
    base_slopes_.clear();
  }
}

Problem::Problem(const Problem& other, std::shared_ptr<const LossFunction> loss, Vector weights)
    : data_(other.data_), loss_(std::move(loss)), weights_(std::move(weights)), design_(other.design_) {
  find_base();
}

void Problem::find_base() {
  const std::size_t outputs = layout().outputs();
  means_ = loss_->means(weights_);
  base_.values = data_.options.intercept ? loss_->intercepts(weights_, means_) : Vector(outputs, 0.0);
  const double level = dot(base_.values, base_.values);
  loss_->start(fitted_);
  for (std::size_t output = 0; output < outputs; ++output) {
    for (double& value : std::span(fitted_).subspan(output * data_.rows, data_.rows))
      value += base_.values[output];
  }
  base_.values.resize((1 + layout().always().size()) * outputs, 0.0);

  residuals_.resize(fitted_.size());
  std::array<double, 4> sums = {loss_->evaluate(weights_, fitted_, residuals_), total(weights_),
                                dot(residuals_, residuals_)};
  Vector curvatures(data_.rows);
  for (std::size_t output = 0; output < outputs; ++output) {
    loss_->curvature({weights_, fitted_, means_, 0.1}, output, output, curvatures);
    sums[3] += total(curvatures);
  }
  data_.reducer.sum(sums);
  if (!std::isfinite(sums[0] + sums[2]))
    fail("the targets, offsets or weights are too large to fit; rescale them");
  base_.loss = base_.objective = sums[0];
  total_weight_ = sums[1];
  slope_noise_ = std::sqrt(sums[2] / outputs);
  base_curvature_ = sums[3] / outputs;
  noise_ = 1e-28 * (base_.loss + base_curvature_ * level);
  current_ = base_;
}

double Problem::penalty_unit() const {
  const bool grows_with_target = family_of(data_.options.loss).variance_power == 1;
  return (grows_with_target ? means_.front() : 1) * total_weight_ / std::max(design_->samples(), 1.0);
}

Penalty Problem::given_penalty() const {
  const RegressionOptions& options = data_.options;
  return {options.ridge.value_or(family_of(options.loss).default_ridge * penalty_unit()),
          options.l1.value_or(0)};
}

double Problem::steepest_slope() {
  const Probe probe{&base_, 1, {}};
  const std::vector<Index> columns = layout().columns(screen({&probe, 1}).front());
  double steepest = 0;
  for (const Index column : std::span(columns).subspan(layout().always().size())) {
    for (const double slope :
         std::span(base_slopes()).subspan(column * layout().outputs(), layout().outputs()))
      steepest = std::max(steepest, std::abs(slope));
  }
  return steepest;
}

void Problem::move_to(const Solution& solution) {
  if (is_same(current_, solution)) return;
  loss_->start(fitted_);
  design_->add_predictor(solution, fitted_);
  residuals_.resize(fitted_.size());
  current_ = solution;
  current_.loss = data_.sum(loss_->evaluate(weights_, fitted_, residuals_));
}

void Problem::evaluate(Solution& solution, const Penalty& penalty) {
  move_to(solution);
  solution.loss = current_.loss;
  solution.objective = solution.loss + layout().charge(penalty, solution.values);
}

std::span<const double> Problem::fitted(const Solution& solution) {
  move_to(solution);
  return fitted_;
}

double Problem::held_out_loss(const Solution& solution, Vector& predictions) const {
  loss_->start(predictions);
  design_->add_predictor(solution, predictions);
  return data_.sum(loss_->held_out_loss(weights_, predictions));
}

std::vector<double> Problem::losses(std::span<const Solution> solutions) {
  std::vector<double> losses;
  if (!is_quadratic() || solutions.size() == 1) {
    Vector predictions;
    for (const Solution& solution : solutions) losses.push_back(held_out_loss(solution, predictions));
    return losses;
  }
  Groups set;
  for (const Solution& solution : solutions) set = united(set, solution.groups);
  const Quadratic model = quadratic(base_, set);
  for (const Solution& solution : solutions) losses.push_back(model.loss_at(model.expand(solution)));
  return losses;
}

Quadratic Problem::outline(const Groups& set) const {
  const std::size_t outputs = layout().outputs();
  Quadratic model{.groups = set, .starts = {0, base_.values.size()}, .intercepts = outputs, .noise = noise_};
  for (const Index group : set)
    model.starts.push_back(model.size() + layout().members(group).size() * outputs);
  set_bounds(model, layout().columns(set));
  return model;
}

Quadratic Problem::quadratic(const Solution& at, const Groups& set, double damping) {
  const std::size_t outputs = layout().outputs();
  const std::vector<Index> columns = working_columns(layout(), set);
  Quadratic model = outline(set);
  if (is_quadratic()) {
    gram_.require(*design_, weights_, columns);
    gram_.gather(columns, outputs, model.hessian);
    // Around the base no row is read, but a loss far below the base's is lost in rounding.
    recentre(model, at.loss > 1e-6 * base_.loss ? base_ : at);
  } else {
    recentre(model, at);
    move_to(at);
    set_hessian(model, columns, damping);
  }
  return model;
}

Vector Problem::gram(const Groups& set) {
  const std::vector<Index> columns = layout().columns(set);
  gram_.require(*design_, weights_, columns);
  Vector matrix;
  gram_.gather(columns, 1, matrix);
  return matrix;
}

void Problem::recentre(Quadratic& model, const Solution& at) {
  const std::size_t outputs = layout().outputs();
  const std::vector<Index> columns = layout().columns(model.groups);
  model.centre = model.expand(at);
  if (const Vector* slopes = known_slopes(at)) {
    model.slope.assign(slopes->end() - outputs, slopes->end());
    for (const Index j : columns) {
      for (std::size_t c = 0; c < outputs; ++c) model.slope.push_back((*slopes)[j * outputs + c]);
    }
    model.loss = is_same(at, base_) ? base_.loss : sloped_.loss;
    return;
  }
  move_to(at);
  design_->correlate(columns, residuals_, outputs, model.slope);
  std::ranges::rotate(model.slope, model.slope.end() - outputs);
  model.loss = current_.loss;
}

void Problem::set_bounds(Quadratic& model, std::span<const Index> columns) const {
  const RegressionOptions& options = data_.options;
  const Bounds intercept = options.intercept ? Bounds{} : Bounds{0, 0};
  model.lower.assign(model.intercepts, intercept.lower);
  model.upper.assign(model.intercepts, intercept.upper);
  if (holds_last_intercept_) model.lower.back() = model.upper.back() = 0;
  for (const Index j : columns) {
    const double scale = design_->scale(j);
    const Bounds bounds = data_.bounds(j);
    model.lower.insert(model.lower.end(), model.intercepts, scale > 0 ? bounds.lower / scale : 0);
    model.upper.insert(model.upper.end(), model.intercepts, scale > 0 ? bounds.upper / scale : 0);
  }
}

void Problem::set_hessian(Quadratic& model, std::span<const Index> columns, double damping) {
  const std::size_t outputs = layout().outputs();
  const std::size_t size = model.size();
  model.hessian.resize(size * size);
  Vector curvatures(data_.rows);
  Vector gram;
  const bool loss_is_sum = family_of(data_.options.loss).is_sum_over_rows;
  for (std::size_t a = 0; a < outputs; ++a) {
    for (std::size_t b = 0; b <= a; ++b) {
      loss_->curvature({weights_, fitted_, means_, damping}, a, b, curvatures);
      // A wild row's curvature dies away early in a long step, so it would only hide its column's gain.
      if (damping > 0 && loss_is_sum) {
        for (const std::size_t row : data_.wild.rows) curvatures[row] = 0;
      }
      design_->extend_gram(columns, 0, curvatures, gram);
      loss_->couple_rows({weights_, fitted_, means_, damping}, *design_, columns, gram);
      if (outputs == 1) return unpack_triangle(gram, size, model.hessian);
      for (std::size_t i = 0; i <= columns.size(); ++i) {
        for (std::size_t j = 0; j <= columns.size(); ++j) {
          const double entry = gram[triangle(std::max(i, j)) + std::min(i, j)];
          model.hessian[(i * outputs + a) * size + j * outputs + b] = entry;
          model.hessian[(i * outputs + b) * size + j * outputs + a] = entry;
        }
      }
    }
  }
}

Problem Problem::linearised() {
  move_to(base_);
  const std::size_t outputs = layout().outputs();
  // The classes share one weight a row, and so one Gram matrix.
  Vector weights(data_.rows, 0.0);
  Vector curvatures(data_.rows);
  for (std::size_t output = 0; output < outputs; ++output) {
    loss_->curvature({weights_, fitted_, means_, 0.1}, output, output, curvatures);
    combine(weights, 1, weights, 1.0 / std::max<std::size_t>(outputs - 1, 1), curvatures);
  }
  Vector targets(residuals_.size());
  for (std::size_t output = 0; output < outputs; ++output) {
    for (std::size_t i = 0; i < data_.rows; ++i) {
      const std::size_t entry = output * data_.rows + i;
      targets[entry] = base_.values[output] + (weights[i] > 0 ? residuals_[entry] / weights[i] : 0);
    }
  }
  Problem near(*this, least_squares_on(data_, std::move(targets)), std::move(weights));
  near.holds_last_intercept_ = holds_last_intercept_;
  // At this problem's base the two have the same slopes.
  near.base_ = base_;
  near.evaluate(near.base_, {});
  near.base_slopes_ = base_slopes();
  return near;
}

const Vector* Problem::known_slopes(const Solution& solution) const {
  if (is_same(solution, base_)) return base_slopes_.empty() ? nullptr : &base_slopes_;
  return !slopes_.empty() && is_same(solution, sloped_) ? &slopes_ : nullptr;
}

void Problem::find_slopes(std::vector<Position> positions) {
  std::erase_if(positions,
                [](const Position& at) { return at.problem->known_slopes(*at.solution) != nullptr; });
  if (positions.size() < 2) return;
  const Data& data = positions.front().problem->data_;
  Vector residuals(positions.size() * data.rows);
  for (std::size_t i = 0; i < positions.size(); ++i) {
    Problem& problem = *positions[i].problem;
    problem.move_to(*positions[i].solution);
    std::ranges::copy(problem.residuals_, residuals.begin() + i * data.rows);
  }
  Vector products;
  data.correlate(data.all_columns, residuals, positions.size(), products);
  for (std::size_t i = 0; i < positions.size(); ++i) {
    Problem& problem = *positions[i].problem;
    problem.design_->standardize_products(products, i, problem.slopes_);
    problem.sloped_ = problem.current_;
  }
}

const Vector& Problem::base_slopes() {
  if (base_slopes_.empty()) {
    move_to(base_);
    design_->correlate(data_.all_columns, residuals_, layout().outputs(), base_slopes_);
  }
  return base_slopes_;
}

std::vector<Groups> Problem::screen(std::span<const Probe> probes, const Groups* among) {
  const std::size_t outputs = layout().outputs();
  std::vector<Groups> found(probes.size());
  const auto choose = [&](std::size_t index, const double* slopes, std::size_t stride, const Groups* groups) {
    const Probe& probe = probes[index];
    found[index] =
        steepest_groups(*design_, {slopes, stride, groups, base_curvature_, probe.penalty, probe.only_gains},
                        probe.solution->groups, probe.count);
  };
  std::vector<std::size_t> waiting;
  for (std::size_t index = 0; index < probes.size(); ++index) {
    if (is_same(*probes[index].solution, base_)) base_slopes();
    if (const Vector* slopes = known_slopes(*probes[index].solution)) {
      choose(index, slopes->data(), outputs, nullptr);
    } else {
      waiting.push_back(index);
    }
  }
  // A pass holds a slope for each column and vector.
  const std::size_t per_pass =
      std::max<std::size_t>((data_.all_columns.size() > 50'000 ? vectors_per_pass : 12) / outputs, 1);
  const std::vector<Index> some_columns = among != nullptr ? layout().columns(*among) : std::vector<Index>();
  const std::vector<Index>& columns = among != nullptr ? some_columns : data_.all_columns;
  Vector residuals;
  Vector slopes;
  for (std::size_t done = 0; done < waiting.size(); done += per_pass) {
    const std::size_t count = std::min(per_pass, waiting.size() - done);
    residuals.resize(count * data_.rows * outputs);
    for (std::size_t i = 0; i < count; ++i) {
      move_to(*probes[waiting[done + i]].solution);
      std::ranges::copy(residuals_, residuals.begin() + i * residuals_.size());
    }
    design_->correlate(columns, residuals, count * outputs, slopes);
    for (std::size_t i = 0; i < count; ++i)
      choose(waiting[done + i], &slopes[i * outputs], count * outputs, among);
  }
  if (among == nullptr && waiting.size() == 1) {
    slopes_ = std::move(slopes);
    sloped_ = current_;
  }
  return found;
}

void Problem::rest(bool forget_gram) {
  current_ = {};
  fitted_ = Vector();
  residuals_ = Vector();
  slopes_ = Vector();
  if (forget_gram) gram_ = {};
}

}  // namespace foursplit::detail::regression
