#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "common/fit_record.hpp"
#include "feasibility/messages.hpp"
#include "feasibility/problem/problem.hpp"
#include "feasibility/search/clash.hpp"
#include "foursplit/feasibility_options.hpp"

namespace foursplit::detail::feasibility {

/// The sets with their data, and the point that was found.
struct Model {
  FeasibilityOptions options;  ///< With the tolerance and the budget resolved.
  ProblemSpec problem;         ///< Without its near point.
  std::vector<Member> members;
  std::shared_ptr<const Cost> cost;
  std::vector<double> point;
  std::vector<double> distances;  ///< From the point to each set.
  std::optional<double> near_distance;
  bool is_optimal = false;
  std::optional<Clash> clash;
  FitRecord record;

  /// The largest of these distances that belongs to a required set.
  double max_distance(In to_each_set) const;
};

void check_options(FeasibilityOptions options);

struct Trained {
  Model model;
  FitReport report;
};
Trained train(ProblemSpec problem, const FeasibilityOptions& options);

Facts summary_of(const Model& model);
Facts facts_of(const Model& model);

/// Throws if a set is a user's own.
void write_model(ArchiveWriter& archive, const Model& model);
Model read_model(const ArchiveReader& archive);
/// Of the sets' data, the cost and the near point.
std::uint64_t checksum_of(const ProblemSpec& problem);

}  // namespace foursplit::detail::feasibility
