#include <algorithm>
#include <cmath>

#include "linalg/cholesky.hpp"
#include "linalg/small_matrix.hpp"
#include "regression/search/swept_hessian.hpp"

namespace foursplit::detail::regression {

SweptHessian::SweptHessian(const Quadratic& model, const Penalty& penalty, Vector x, bool all_blocks)
    : model_(&model), penalty_(penalty), x_(std::move(x)), floors_(x_.size(), infinity) {
  for (std::size_t j = 0; j < x_.size(); ++j) x_[j] = std::clamp(x_[j], model.lower[j], model.upper[j]);
  std::vector<std::size_t> inside;
  for (std::size_t block = 0; block < model.blocks(); ++block) {
    bool is_chosen = all_blocks || block == 0;
    for (std::size_t j = model.starts[block]; j < model.starts[block + 1]; ++j) {
      is_chosen = is_chosen || x_[j] != 0;
      const bool wanted = x_[j] != 0 || (block == 0 && l1(j) == 0);
      if (wanted && model.lower[j] < x_[j] && x_[j] < model.upper[j]) inside.push_back(j);
    }
    if (!is_chosen) set_open(block, true);
    if (is_chosen && block > 0) chosen_.push_back(block);
  }
  rebuild(std::move(inside));
}

/// Starts the table afresh with these variables free, but for those that depend on earlier ones.
void SweptHessian::rebuild(std::vector<std::size_t> variables) {
  free_.clear();
  signs_.clear();
  row_of_.assign(x_.size(), not_free);
  distances_.resize(x_.size());
  for (std::size_t j = 0; j < x_.size(); ++j) distances_[j] = model_->row(j)[j] + ridge(j);
  // One factorisation is many times faster than an update for each, unless it has to be repeated often.
  for (std::size_t attempt = 0; attempt < std::min<std::size_t>(variables.size() / 16, 8); ++attempt) {
    const std::size_t dependent = free_at_once(variables);
    if (dependent == variables.size()) break;
    x_[variables[dependent]] = 0;
    variables.erase(variables.begin() + dependent);
  }
  for (const std::size_t j : variables) {
    if (row_of_[j] == not_free && !set_free(j, 1)) x_[j] = 0;
  }
  for (std::size_t i = 0; i < free_.size(); ++i) {
    const std::size_t j = free_[i];
    signs_[i] = std::copysign(1.0, x_[j] != 0 || slope_.empty() ? x_[j] : slope_[j]);
  }
  refresh();
}

/// Returns their number, or without a change the place of the first that depends on earlier ones.
std::size_t SweptHessian::free_at_once(const std::vector<std::size_t>& variables) {
  const std::size_t count = variables.size();
  Vector inverse(count * count);
  for (std::size_t i = 0; i < count; ++i) {
    const std::span<const double> source = model_->row(variables[i]);
    for (std::size_t l = 0; l < count; ++l) inverse[i * count + l] = source[variables[l]];
    inverse[i * count + i] += ridge(variables[i]);
  }
  if (const std::size_t rank = invert_positive(inverse, count, least_pivot); rank < count) return rank;
  for (std::size_t i = count; i-- > 0;) {
    if (inverse[i * (count + 1)] * model_->row(variables[i])[variables[i]] > largest_inflation) return i;
  }
  free_ = variables;
  signs_.resize(count);
  for (std::size_t i = 0; i < count; ++i) row_of_[variables[i]] = i;

  std::vector<std::size_t> others;
  for (std::size_t j = 0; j < x_.size(); ++j) {
    if (row_of_[j] == not_free) others.push_back(j);
  }
  Vector couplings(count * others.size());
  Vector solved(couplings.size());
  auto coupling = couplings.begin();
  for (const std::size_t variable : variables) {
    const std::span<const double> source = model_->row(variable);
    for (const std::size_t j : others) *coupling++ = source[j];
  }
  multiply_symmetric(inverse, count, couplings, solved);
  table_.resize(count * x_.size());
  for (std::size_t i = 0, next = 0; i < count; ++i) {
    double* entries = row(i);
    for (std::size_t l = 0; l < count; ++l) entries[variables[l]] = inverse[i * count + l];
    for (const std::size_t j : others) {
      entries[j] = solved[next];
      distances_[j] -= solved[next] * couplings[next];
      ++next;
    }
  }
  return count;
}

}  // namespace foursplit::detail::regression
