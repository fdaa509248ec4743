#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "foursplit/armadillo.hpp"
#include "foursplit/feasibility_options.hpp"
#include "foursplit/sets.hpp"
#include "foursplit/stated_problem.hpp"

namespace foursplit {
namespace detail {
class ArchiveReader;
}
namespace detail::feasibility {
struct Model;
}

struct Constraint {
  SetPtr set = nullptr;                         ///< From foursplit/sets.hpp, or your own.
  std::string name = {};                        ///< By default the set's type, with a number if that repeats.
  std::optional<double> weight = std::nullopt;  ///< Makes the set soft: kept close, not required.
};

/// linearᵀx + ½ xᵀ · quadratic · x + ½‖matrix · x − rhs‖², of which any part may be empty. It must be convex.
/// x has the entries row by row. A matrix may be given in its sparse field instead.
// NOLINTNEXTLINE(bugprone-exception-escape): moving a small arma::mat copies it.
struct QuadraticCost {
  arma::mat linear = {};  ///< In the point's shape, or flat.
  arma::mat quadratic = {};
  arma::mat matrix = {};
  arma::vec rhs = {};
  arma::sp_mat sparse_quadratic = {};
  arma::sp_mat sparse_matrix = {};
};

struct FeasibilityProblem {
  std::int64_t rows = 0;  ///< 0 leaves the shape to `near`.
  std::int64_t columns = 1;
  std::vector<Constraint> sets = {};
  arma::mat near = {};  ///< Find a point near this one. A NaN leaves its entry free.
  QuadraticCost minimize = {};
  arma::mat near_weights = {};          ///< Of each entry's squared distance from `near`, and in predict().
  std::vector<std::string> names = {};  ///< Of the entries, by which tables are then matched.
};

struct RepairOptions {
  bool keep_given = false;  ///< Hold the entries that are not NaN exactly.
  /// Its tolerance and iterations default to those of the fit. The steps and τ are always the fit's, and
  /// the callbacks are not called.
  RunOptions run = {};
  arma::mat near_weights = {};  ///< In place of those of the fit.
};

struct RepairFileOptions {
  bool keep_given = false;
  bool with_ids = false;                    ///< Begin each line with the row's cells that are no entries.
  bool with_status = false;                 ///< End it with its status, and how far the point has moved.
  std::filesystem::path near_weights = {};  ///< A table, in place of the weights of the fit.
  RunOptions run = {};
  ReadOptions read = {};
  std::function<void(const std::string&)> warn =
      nullptr;  ///< Hears of each row without a solution, and of the file.
};

struct FeasibilityScores {
  std::int64_t samples = 0;
  std::int64_t feasible = 0;
  double max_distance = 0;                                     ///< Over the required sets.
  std::vector<std::pair<std::string, double>> distances = {};  ///< The largest to each set, in their order.
  std::vector<std::string> warnings = {};
};

/// What `evaluate --json` prints.
Facts to_facts(const FeasibilityScores& scores);

// NOLINTNEXTLINE(bugprone-exception-escape): moving a small arma::mat copies it.
struct Repairs {
  arma::mat points;              ///< One a row; the best found where there was no feasible one.
  std::vector<Status> statuses;  ///< For each row.
};

/// Finds a point in several sets at once, and among such a cheap or a near one. Copies share the fitted
/// state, and the const methods are safe to call from many threads. Before a fit they throw, but for
/// options().
class Feasibility {
 public:
  /// Throws an OptionError that names a field out of its range.
  explicit Feasibility(FeasibilityOptions options = {});

  /// The report's residual is the largest distance to a required set. A fit that throws leaves the earlier
  /// one in place. It throws if the cost is unbounded or not convex.
  FitReport fit(const FeasibilityProblem& problem);
  /// The same for a problem file and, if wanted, a table that holds the near point.
  FitReport fit_file(const std::filesystem::path& problem, const std::filesystem::path& near = {});
  /// The same for a problem that has been read, or stated in a file's words.
  FitReport fit_stated(const StatedProblem& problem);

  arma::mat point() const;
  /// At point(), if the problem has one.
  std::optional<double> cost() const;
  /// If the sets are proved to have no common point: names that clash, none of which can be left out, each
  /// with the rows of its matrix that take part. Otherwise empty.
  std::map<std::string, std::vector<std::int64_t>> clash() const;
  /// From point(), or from another one of its shape, to each set by name.
  std::map<std::string, double> distances() const;
  std::map<std::string, double> distances(const arma::mat& point) const;

  /// For each row, which is a point written row by row, a feasible point near it. A NaN is free.
  Repairs predict(const arma::mat& points, const RepairOptions& options = {}) const;

  /// Streams a table of points, and writes a line for each. Returns how many have no solution.
  std::int64_t predict_file(const std::filesystem::path& path, std::ostream& output,
                            const RepairFileOptions& options = {}) const;
  /// A table's points as the rows that predict() and score() take, matched by name if both have names.
  arma::mat points_of(const Table& table) const;
  FeasibilityScores score(const arma::mat& points) const;
  FeasibilityScores score_file(const std::filesystem::path& path, const ReadOptions& options = {}) const;

  /// The distances, the cost and any clash, as `train --json` prints them.
  Facts summary() const;
  /// What `inspect --json` prints.
  Facts facts() const;
  const ResidualHistory& history() const;

  /// After a fit, the tolerance and the iteration budget hold what was used. Another fit chooses them again.
  const FeasibilityOptions& options() const;
  /// As they were given.
  const FeasibilityOptions& requested_options() const { return options_; }

  /// Throws if a set is your own, since a model file holds no code.
  void save(const std::filesystem::path& path) const;
  void save(std::ostream& stream) const;
  static Feasibility load(const std::filesystem::path& path);
  static Feasibility load(std::istream& stream);
  /// For the library's own use.
  static Feasibility load(const detail::ArchiveReader& archive);

 private:
  FeasibilityOptions options_;
  std::shared_ptr<const detail::feasibility::Model> model_;
};

}  // namespace foursplit
