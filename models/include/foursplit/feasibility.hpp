#pragma once

#include <armadillo>
#include <cstdint>
#include <filesystem>
#include <iosfwd>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "foursplit/feasibility_options.hpp"
#include "foursplit/sets.hpp"

namespace foursplit {
namespace detail::feasibility {
struct Model;
}

struct Constraint {
  SetPtr set = nullptr;                         ///< From foursplit/sets.hpp, or your own.
  std::string name = {};                        ///< By default the set's type, with a number if that repeats.
  std::optional<double> weight = std::nullopt;  ///< Makes the set soft: kept close, not required.
};

struct FeasibilityProblem {
  std::int64_t rows = 0;  ///< 0 leaves the shape to `near`.
  std::int64_t columns = 1;
  std::vector<Constraint> sets = {};
  arma::mat near = {};  ///< Find a point near this one. A NaN leaves its entry free.
};

struct RepairOptions {
  bool keep_given = false;  ///< Hold the entries that are not NaN exactly.
  /// Its tolerance and iterations default to those of the fit. The steps and τ are always the fit's, and
  /// the callbacks are not called.
  RunOptions run = {};
};

// NOLINTNEXTLINE(bugprone-exception-escape): moving a small arma::mat copies it.
struct Repairs {
  arma::mat points;              ///< One a row; the best found where there was no feasible one.
  std::vector<Status> statuses;  ///< For each row.
};

/// Finds a point in several sets at once. Copies share the fitted state, and the const methods are safe to
/// call from many threads. Before a fit they throw, but for options().
class Feasibility {
 public:
  /// Throws an OptionError that names a field out of its range.
  explicit Feasibility(FeasibilityOptions options = {});

  /// The report's residual is the largest distance to a required set. A fit that throws leaves the earlier
  /// one in place.
  FitReport fit(const FeasibilityProblem& problem);
  /// The same for a problem file and, if wanted, a table that holds the near point.
  FitReport fit_file(const std::filesystem::path& problem, const std::filesystem::path& near = {});

  arma::mat point() const;
  /// From point(), or from another one of its shape, to each set by name.
  std::map<std::string, double> distances() const;
  std::map<std::string, double> distances(const arma::mat& point) const;

  /// For each row, which is a point written row by row, a feasible point near it. A NaN is free.
  Repairs predict(const arma::mat& points, const RepairOptions& options = {}) const;

  /// After a fit, the tolerance and the iteration budget hold what was used.
  const FeasibilityOptions& options() const;

  /// Throws if a set is your own, since a model file holds no code.
  void save(const std::filesystem::path& path) const;
  void save(std::ostream& stream) const;
  static Feasibility load(const std::filesystem::path& path);
  static Feasibility load(std::istream& stream);

 private:
  static Feasibility adopt(std::shared_ptr<const detail::feasibility::Model> model);
  const detail::feasibility::Model& fitted() const;

  FeasibilityOptions options_;
  std::shared_ptr<const detail::feasibility::Model> model_;
};

}  // namespace foursplit
