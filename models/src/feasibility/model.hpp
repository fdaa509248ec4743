#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "common/fit_record.hpp"
#include "feasibility/problem/problem.hpp"
#include "foursplit/feasibility_options.hpp"

namespace foursplit::detail::feasibility {

/// The sets with their data, and the point that was found.
struct Model {
  FeasibilityOptions options;  ///< With the tolerance and the budget resolved.
  ProblemSpec problem;         ///< Without its near point.
  std::vector<Member> members;
  std::vector<double> point;
  std::vector<double> distances;  ///< From the point to each set.
  std::optional<double> near_distance;
  FitRecord record;

  /// The largest of these distances that belongs to a required set.
  double max_distance(In to_each_set) const;
};

OptionTable option_table(FeasibilityOptions& options);
void check_options(FeasibilityOptions options);

struct Trained {
  Model model;
  FitReport report;
};
Trained train(ProblemSpec problem, const FeasibilityOptions& options);

/// Throws if a set is a user's own.
void write_model(const Model& model, ArchiveWriter& archive);
Model read_model(const ArchiveReader& archive);
/// Of the sets' data and the near point.
std::uint64_t checksum_of(const ProblemSpec& problem);

}  // namespace foursplit::detail::feasibility
