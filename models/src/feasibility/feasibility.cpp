#include "foursplit/feasibility.hpp"

#include "common/facade.hpp"
#include "core/armadillo.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "feasibility/model.hpp"
#include "feasibility/problem/problem_file.hpp"
#include "feasibility/serve/predict.hpp"
#include "sets/adapter.hpp"

namespace foursplit {
namespace {

using namespace detail::feasibility;
using detail::fail;
using detail::require_fitted;

std::vector<double> flat_point(const arma::mat& point, Shape shape) {
  if (!detail::sets::fits({point.n_rows, point.n_cols}, shape)) {
    fail("the point is {} × {}, but the problem's shape is {} × {}", point.n_rows, point.n_cols, shape.rows,
         shape.columns);
  }
  return detail::sets::numbers_of(point).values;
}

std::vector<double> flat_weights(const arma::mat& weights, Shape shape) {
  if (weights.empty()) return {};
  if (!detail::sets::fits({weights.n_rows, weights.n_cols}, shape)) {
    fail("`near_weights` is {} × {}, but the problem's shape is {} × {}", weights.n_rows, weights.n_cols,
         shape.rows, shape.columns);
  }
  std::vector<double> flat = detail::sets::numbers_of(weights).values;
  check_weights(flat);
  return flat;
}

std::vector<detail::sets::SetSpec> terms_of(const QuadraticCost& cost) {
  using detail::sets::numbers_of;
  const auto either = [](const arma::mat& dense,
                         const arma::sp_mat& sparse) -> std::shared_ptr<const detail::Matrix> {
    if (dense.is_empty() && sparse.is_empty()) return nullptr;
    if (!dense.is_empty() && !sparse.is_empty()) fail("a matrix of the cost is given both dense and sparse");
    return std::make_shared<const detail::Matrix>(dense.is_empty() ? detail::stored_copy(sparse)
                                                                   : detail::stored_copy(dense));
  };
  std::vector<detail::sets::SetSpec> terms;
  if (!cost.linear.empty()) terms.push_back({"linear", {{"linear", numbers_of(cost.linear)}}});
  if (const auto matrix = either(cost.quadratic, cost.sparse_quadratic))
    terms.push_back({"quadratic", {}, matrix});
  if (const auto matrix = either(cost.matrix, cost.sparse_matrix); matrix || !cost.rhs.empty()) {
    terms.push_back({"least_squares", {{"rhs", numbers_of(cost.rhs)}}, matrix});
  }
  return terms;
}

ProblemSpec state(const FeasibilityProblem& given) {
  if (given.rows < 0 || given.columns < 0) fail("a problem's rows and columns cannot be negative");
  ProblemSpec problem{.shape = given.rows == 0 ? Shape{given.near.n_rows, given.near.n_cols}
                                               : Shape{static_cast<std::size_t>(given.rows),
                                                       static_cast<std::size_t>(given.columns)}};
  if (given.rows == 0 && given.near.empty() && !given.names.empty()) problem.shape = {given.names.size(), 1};
  if (!given.names.empty()) take_names(given.names, problem);
  problem.cost = terms_of(given.minimize);
  problem.near_weights = flat_weights(given.near_weights, problem.shape);
  if (!given.near.empty()) problem.near = flat_point(given.near, problem.shape);
  for (const Constraint& constraint : given.sets) {
    problem.sets.push_back({constraint.name, constraint.weight, detail::sets::spec_of(constraint.set)});
  }
  name_sets(problem.sets);
  return problem;
}

FitReport train_into(std::shared_ptr<const Model>& model, ProblemSpec problem,
                     const FeasibilityOptions& options) {
  Trained trained = train(std::move(problem), options);
  model = std::make_shared<const Model>(std::move(trained.model));
  return trained.report;
}

std::map<std::string, double> by_name(const Model& model, In distances) {
  std::map<std::string, double> named;
  for (std::size_t i = 0; i < distances.size(); ++i) named[model.problem.sets[i].name] = distances[i];
  return named;
}

}  // namespace

Feasibility::Feasibility(FeasibilityOptions options) : options_(std::move(options)) {
  check_options(options_);
}

FitReport Feasibility::fit(const FeasibilityProblem& problem) {
  return train_into(model_, state(problem), options_);
}

FitReport Feasibility::fit_file(const std::filesystem::path& problem, const std::filesystem::path& near) {
  return train_into(model_, read_problem(problem, near, {.threads = options_.run.threads}).problem, options_);
}

FitReport Feasibility::fit_stated(const StatedProblem& problem) {
  return train_into(model_, problem.file_->problem, options_);
}

std::optional<double> Feasibility::cost() const {
  const Model& model = require_fitted(model_);
  return model.cost ? std::optional(model.cost->value(model.point)) : std::nullopt;
}

std::map<std::string, std::vector<std::int64_t>> Feasibility::clash() const {
  const Model& model = require_fitted(model_);
  std::map<std::string, std::vector<std::int64_t>> named;
  if (!model.clash) return named;
  for (const Clash::Part& part : model.clash->parts)
    named[model.problem.sets[part.set].name].assign(part.rows.begin(), part.rows.end());
  return named;
}

arma::mat Feasibility::point() const {
  return detail::sets::matrix_of(require_fitted(model_).problem.shape, require_fitted(model_).point);
}

std::map<std::string, double> Feasibility::distances() const {
  return by_name(require_fitted(model_), require_fitted(model_).distances);
}

std::map<std::string, double> Feasibility::distances(const arma::mat& point) const {
  const std::vector<double> flat = flat_point(point, require_fitted(model_).problem.shape);
  if (point.has_nan()) fail("a point with a NaN has no distance");
  check_point(flat);
  const detail::ThreadScope threads(1);
  std::vector<Member> members = require_fitted(model_).members;
  return by_name(require_fitted(model_), measure(members, flat));
}

Repairs Feasibility::predict(const arma::mat& points, const RepairOptions& options) const {
  const std::size_t size = require_fitted(model_).problem.shape.size();
  if (points.n_cols != size)
    fail("the points have {} columns, but the model's have {} entries", points.n_cols, size);
  detail::sets::Numbers rows = detail::sets::numbers_of(points);
  check_point(rows.values);
  const detail::ThreadScope threads(points.n_rows > 1 ? options.run.threads : 1);
  Repairs repairs;
  const Predictor predictor(require_fitted(model_), options.run, options.keep_given,
                            flat_weights(options.near_weights, require_fitted(model_).problem.shape));
  for (const auto& verdict : predictor.repair(rows.values)) {
    repairs.statuses.push_back(verdict.status);
  }
  repairs.points = detail::sets::matrix_of(rows.shape, rows.values);
  return repairs;
}

const FeasibilityOptions& Feasibility::options() const { return model_ ? model_->options : options_; }

Facts Feasibility::summary() const { return summary_of(require_fitted(model_)); }
Facts Feasibility::facts() const { return facts_of(require_fitted(model_)); }
const ResidualHistory& Feasibility::history() const { return require_fitted(model_).record.history; }

void Feasibility::save(const std::filesystem::path& path) const {
  detail::save_model("feasibility", require_fitted(model_), path);
}
void Feasibility::save(std::ostream& stream) const {
  detail::save_model("feasibility", require_fitted(model_), stream);
}
Feasibility Feasibility::load(const std::filesystem::path& path) { return load(detail::ArchiveReader(path)); }
Feasibility Feasibility::load(std::istream& stream) { return load(detail::ArchiveReader(stream)); }

Feasibility Feasibility::load(const detail::ArchiveReader& archive) {
  const detail::ThreadScope threads(1);
  Feasibility loaded;
  loaded.model_ = std::make_shared<const Model>(read_model(archive));
  archive.decode("feasibility", [&] { loaded.options_ = detail::requested_options(*loaded.model_); });
  return loaded;
}

}  // namespace foursplit
