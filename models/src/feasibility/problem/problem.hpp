#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "feasibility/problem/cost.hpp"
#include "sets/spec.hpp"

namespace foursplit::detail::feasibility {

using sets::AnyProjector;
using sets::Geometry;
using sets::In;
using sets::Out;
using sets::Shape;

constexpr std::size_t most_entries = 10'000'000;
constexpr std::size_t most_sets = 100'000;
/// Of the entries that the sets constrain, counted once for each set.
constexpr std::size_t most_constrained_entries = 50'000'000;
constexpr std::size_t deepest_union = 8;

struct NamedSet {
  std::string name;
  std::optional<double> weight;  ///< Of a soft set.
  sets::SetSpec spec;
};

/// A problem as it was stated.
struct ProblemSpec {
  Shape shape;
  std::vector<NamedSet> sets;
  std::vector<double> near = {};  ///< Row by row, with NaN for a free entry. Empty if any point will do.
  std::vector<std::string> row_names = {};
  std::vector<std::string> column_names = {};
  std::vector<std::string> entry_names = {};  ///< Where the near point was one row or one column.
  std::string source = {};                    ///< The file, for messages.
  std::vector<std::string> warnings = {};
  std::vector<sets::SetSpec> cost = {};   ///< The terms of `minimize`, each with its key as its type.
  std::vector<double> near_weights = {};  ///< For each entry, or none.
  std::string near_source = "the near point";
};

/// A set that is ready to project.
struct Member : sets::PlacedSet {
  std::optional<double> weight = std::nullopt;
  /// Makes −log det a term of the objective, for a `psd` set with this least eigenvalue.
  std::optional<double> barrier_floor = std::nullopt;

  Geometry geometry() const { return projector->geometry(); }
  bool is_required_affine() const { return !weight && geometry() == Geometry::affine; }
  std::size_t size(std::size_t whole) const { return entries.empty() ? whole : entries.size(); }
  Index entry(std::size_t position) const { return entries.empty() ? position : entries[position]; }
  /// The set's entries of `point`, through `scratch` if they are not all of it.
  In part_of(In point, Vector& scratch) const;
  void write(In part, Out point) const;
};

void check_shape(Shape shape);

/// Names the entries or, one for each row of a square matrix, its rows and columns. Throws if they do not
/// fit.
void take_names(const std::vector<std::string>& names, ProblemSpec& problem);

/// Names each set that has none after its type: "box", then "box 2". Throws if a given name repeats.
void name_sets(std::vector<NamedSet>& named);

/// Checks the limits, then each set. An Error names the source, the set and the key.
std::vector<Member> prepare(const ProblemSpec& problem);

/// Null without a cost. An Error names the source and the key.
std::shared_ptr<const Cost> prepare_cost(const ProblemSpec& problem);

bool holds_symmetric_matrices(std::string_view type);
/// Whether one of the sets holds only matrices that are symmetric as a whole.
bool asks_for_symmetry(const ProblemSpec& problem);

/// Makes each empty cell 1. Throws for a weight that is negative or too large.
void check_weights(Out weights);

/// Throws if a number of a point is too large to compute with.
void check_point(In point);

}  // namespace foursplit::detail::feasibility
