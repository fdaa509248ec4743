#include "foursplit/feasibility.hpp"

#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "feasibility/model.hpp"
#include "feasibility/predict.hpp"
#include "feasibility/problem/problem_file.hpp"
#include "sets/adapter.hpp"

namespace foursplit {
namespace {

using namespace detail::feasibility;
using detail::fail;

std::vector<double> flat_point(const arma::mat& point, Shape shape) {
  if (!detail::sets::fits({point.n_rows, point.n_cols}, shape)) {
    fail("the point is {} × {}, but the problem's shape is {} × {}", point.n_rows, point.n_cols, shape.rows,
         shape.columns);
  }
  return detail::sets::numbers_of(point).values;
}

ProblemSpec state(const FeasibilityProblem& given) {
  if (given.rows < 0 || given.columns < 0) fail("a problem's rows and columns cannot be negative");
  ProblemSpec problem{.shape = given.rows == 0 ? Shape{given.near.n_rows, given.near.n_cols}
                                               : Shape{static_cast<std::size_t>(given.rows),
                                                       static_cast<std::size_t>(given.columns)}};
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

template <class Destination>
void save_to(const Model& model, Destination& destination) {
  detail::ArchiveWriter archive("feasibility");
  write_model(model, archive);
  archive.save(destination);
}

template <class Source>
std::shared_ptr<const Model> load_from(Source& source) {
  const detail::ThreadScope threads(1);
  return std::make_shared<const Model>(read_model(detail::ArchiveReader(source)));
}

}  // namespace

Feasibility::Feasibility(FeasibilityOptions options) : options_(std::move(options)) {
  check_options(options_);
}

Feasibility Feasibility::adopt(std::shared_ptr<const Model> model) {
  Feasibility loaded(model->options);
  loaded.model_ = std::move(model);
  return loaded;
}

FitReport Feasibility::fit(const FeasibilityProblem& problem) {
  return train_into(model_, state(problem), options_);
}

FitReport Feasibility::fit_file(const std::filesystem::path& problem, const std::filesystem::path& near) {
  return train_into(model_, read_problem(problem, near, {.threads = options_.run.threads}).problem, options_);
}

arma::mat Feasibility::point() const {
  return detail::sets::matrix_of(fitted().problem.shape, fitted().point);
}

std::map<std::string, double> Feasibility::distances() const { return by_name(fitted(), fitted().distances); }

std::map<std::string, double> Feasibility::distances(const arma::mat& point) const {
  const std::vector<double> flat = flat_point(point, fitted().problem.shape);
  if (point.has_nan()) fail("a point with a NaN has no distance");
  check_point(flat);
  const detail::ThreadScope threads(1);
  std::vector<Member> members = fitted().members;
  return by_name(fitted(), measure(members, flat));
}

Repairs Feasibility::predict(const arma::mat& points, const RepairOptions& options) const {
  const std::size_t size = fitted().problem.shape.size();
  if (points.n_cols != size)
    fail("the points have {} columns, but the model's have {} entries", points.n_cols, size);
  detail::sets::Numbers rows = detail::sets::numbers_of(points);
  check_point(rows.values);
  const detail::ThreadScope threads(points.n_rows > 1 ? options.run.threads : 1);
  Repairs repairs;
  for (const auto& verdict : Predictor(fitted(), options.run, options.keep_given).repair(rows.values)) {
    repairs.statuses.push_back(verdict.status);
  }
  repairs.points = detail::sets::matrix_of(rows.shape, rows.values);
  return repairs;
}

const FeasibilityOptions& Feasibility::options() const { return model_ ? model_->options : options_; }

void Feasibility::save(const std::filesystem::path& path) const { save_to(fitted(), path); }
void Feasibility::save(std::ostream& stream) const { save_to(fitted(), stream); }
Feasibility Feasibility::load(const std::filesystem::path& path) { return adopt(load_from(path)); }
Feasibility Feasibility::load(std::istream& stream) { return adopt(load_from(stream)); }

const Model& Feasibility::fitted() const {
  if (!model_) fail("the model has not been fitted");
  return *model_;
}

}  // namespace foursplit
