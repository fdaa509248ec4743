#pragma once

#include <armadillo>
#include <cstdint>
#include <optional>
#include <vector>

#include "foursplit/error.hpp"
#include "foursplit/set.hpp"

/// The sets of a problem file, described in docs/feasibility.md. Entries are numbered from 0, row by row.
/// Where a set takes numbers for its entries, they have the point's shape or are a flat list. Wrong
/// arguments throw an Error once the shape is known: in check_shape, project or a fit.
namespace foursplit::sets {

using Entries = std::vector<arma::uword>;

enum class Norm { one, two, infinity };

struct PsdOptions {
  std::optional<std::int64_t> rank = std::nullopt;
  double min_eigenvalue = 0;
};

SetPtr box(double lower, double upper);
SetPtr box(const arma::mat& lower, const arma::mat& upper);
SetPtr nonnegative();
/// matrix · x = rhs. Rows may repeat each other, but not contradict each other.
SetPtr affine(const arma::mat& matrix, const arma::vec& rhs);
SetPtr affine(const arma::sp_mat& matrix, const arma::vec& rhs);
/// matrix · x ≤ rhs.
SetPtr halfspaces(const arma::mat& matrix, const arma::vec& rhs);
SetPtr halfspaces(const arma::sp_mat& matrix, const arma::vec& rhs);
/// lower ≤ matrix · x ≤ upper. An empty side, or a NaN in it, is no bound.
SetPtr linear(const arma::mat& matrix, const arma::vec& lower, const arma::vec& upper);
SetPtr linear(const arma::sp_mat& matrix, const arma::vec& lower, const arma::vec& upper);
/// A NaN leaves its entry free.
SetPtr fixed(const arma::mat& values);
/// An empty center is the origin.
SetPtr ball(double radius, const arma::mat& center = {}, Norm norm = Norm::two);
/// ‖matrix · x − center‖ ≤ radius, in the norm two or infinity.
SetPtr ball(const arma::mat& matrix, double radius, const arma::vec& center = {}, Norm norm = Norm::two);
SetPtr ball(const arma::sp_mat& matrix, double radius, const arma::vec& center = {}, Norm norm = Norm::two);
SetPtr sphere(double radius, const arma::mat& center = {});
SetPtr simplex(double total = 1);
SetPtr symmetric();
/// Fixes the diagonal and leaves the rest free.
SetPtr diagonal(double value);
SetPtr diagonal(const arma::vec& values);
/// Symmetric and positive semidefinite.
SetPtr psd(const PsdOptions& options = {});
/// LLᵀ plus a nonnegative diagonal, where L has `rank` columns.
SetPtr factor(std::int64_t rank);
/// Each entry is 0 or within its bounds.
SetPtr zero_or_between(double lower, double upper);
SetPtr zero_or_between(const arma::mat& lower, const arma::mat& upper);
/// At most k nonzeros.
SetPtr sparse(std::int64_t k);
SetPtr low_rank(std::int64_t rank);
SetPtr binary();
SetPtr integer();
/// Each entry is one of the values.
SetPtr finite(const arma::vec& values);
/// One 1 in each of the disjoint groups, and 0 in the rest of it.
SetPtr one_hot(const std::vector<Entries>& groups);
/// Orthonormal columns.
SetPtr orthogonal();
/// |matrix · x| = values.
SetPtr magnitudes(const arma::mat& matrix, const arma::vec& values);
/// The union.
SetPtr any_of(const std::vector<SetPtr>& members);

/// Applies `set` to the vector of these entries, and leaves the others free.
SetPtr on(const Entries& entries, const SetPtr& set);
/// Applies `set` to this submatrix.
SetPtr on(const Entries& rows, const Entries& columns, const SetPtr& set);

}  // namespace foursplit::sets
