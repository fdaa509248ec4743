#pragma once

#include <armadillo>
#include <cstdint>
#include <vector>

#include "foursplit/set.hpp"
#include "foursplit/term.hpp"

/// The catalogue of terms. Each keeps a copy of its data, and throws an Error on data that is not finite.
/// Weigh a term by multiplying it: `0.1 * l1_norm()`.
namespace foursplit::terms {

// Smooth terms, for f or h.

/// ½‖Ax − b‖². With several columns in b, x has as many.
TermPtr least_squares(const arma::mat& a, const arma::mat& b);
TermPtr least_squares(const arma::sp_mat& a, const arma::mat& b);
/// ½ xᵀQx + cᵀx for a symmetric Q, which may be indefinite.
TermPtr quadratic(const arma::mat& q, const arma::vec& c);
/// ½‖x‖², and ½‖x − center‖².
TermPtr squared_norm();
TermPtr squared_norm(const arma::mat& center);
/// Σ log(1 + exp(−bᵢ aᵢᵀx)) for labels bᵢ = ±1.
TermPtr logistic(const arma::mat& a, const arma::vec& labels);
TermPtr logistic(const arma::sp_mat& a, const arma::vec& labels);
/// Σ huber(aᵢᵀx − bᵢ), which is r²/2 up to |r| = δ and linear beyond.
TermPtr huber(const arma::mat& a, const arma::vec& b, double delta);
TermPtr huber(const arma::sp_mat& a, const arma::vec& b, double delta);
/// ½ Σ maskᵢⱼ (xᵢⱼ − valuesᵢⱼ)² for a mask of weights ≥ 0. Where it is 0 the value may be NaN.
TermPtr masked_squares(const arma::mat& mask, const arma::mat& values);
/// ½ dist²(x, set). It is smooth if the set is convex, and otherwise fills g or p.
TermPtr squared_distance(SetPtr set);

// Terms with a prox, for g, and if convex for f too. The norms also have a subgradient, so their negatives
// fill p.

/// Σ |xᵢ|, and Σ weightsᵢ |xᵢ|.
TermPtr l1_norm();
TermPtr l1_norm(const arma::mat& weights);
/// The sum of the ℓ2 norms of disjoint groups of entries, numbered from 0 column by column.
TermPtr group_l1_norm(const std::vector<arma::uvec>& groups);
/// The Euclidean or Frobenius norm, not squared.
TermPtr l2_norm();
/// The number of nonzeros.
TermPtr l0_norm();
/// The minimax concave penalty: λ|t| − t²/2γ up to |t| = γλ, and constant beyond.
TermPtr mcp(double lambda, double gamma = 3);
/// The smoothly clipped absolute deviation, for a > 2: λ|t| up to |t| = λ, and constant beyond aλ.
TermPtr scad(double lambda, double a = 3.7);
/// Σ min(|xᵢ|, cap).
TermPtr capped_l1(double cap);
/// The sum of all magnitudes but the k largest.
TermPtr trimmed_l1(std::int64_t k);
/// The sum of the singular values.
TermPtr nuclear_norm();
/// Σ |xᵢ₊₁ − xᵢ| down each column.
TermPtr total_variation();
/// 0 on the set and infinite elsewhere.
TermPtr indicator(SetPtr set);

/// −log det X on symmetric positive definite matrices, and that plus Σ SᵢⱼXᵢⱼ.
TermPtr minus_log_determinant();
TermPtr minus_log_determinant(const arma::mat& s);

/// term(x − center), for any term and in the same slots.
TermPtr shifted(TermPtr term, const arma::mat& center);

// Terms for p.

/// The sum of the k largest magnitudes, and of the k largest singular values. Their negatives fill p.
TermPtr ky_fan_norm(std::int64_t k);
TermPtr matrix_ky_fan_norm(std::int64_t k);
/// min over u of term(u) + ‖u − Ax‖²/2λ, for any term with a prox. It is smooth if the term is convex.
TermPtr moreau_envelope(TermPtr term, double lambda);
TermPtr moreau_envelope(TermPtr term, double lambda, const arma::mat& a);
TermPtr moreau_envelope(TermPtr term, double lambda, const arma::sp_mat& a);

}  // namespace foursplit::terms
