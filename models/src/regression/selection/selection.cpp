#include "regression/selection/selection.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "regression/policy.hpp"
#include "regression/search/budget.hpp"
#include "regression/selection/candidates.hpp"
#include "regression/selection/ebic.hpp"
#include "regression/selection/path.hpp"

namespace foursplit::detail::regression {
namespace {

std::size_t group_count(const Problem& problem) {
  return std::max<std::size_t>(problem.design().usable_groups().size(), 1);
}

std::size_t size_of(const Candidate& candidate) {
  return candidate.k > 0 ? candidate.k : std::max<std::size_t>(std::lround(candidate.groups), 1);
}

/// The chosen one's path, and below its smallest model the first path's.
std::vector<TriedSize> list_sizes(const Candidates& candidates, const Candidate& chosen) {
  std::map<std::size_t, const Candidate*> by_size = {{size_of(chosen), &chosen}};
  for (const Candidate& candidate : candidates) {
    if (candidate.family != chosen.family) continue;
    const Candidate*& listed = by_size.try_emplace(size_of(candidate), &candidate).first->second;
    if (listed != &chosen && candidate.error.mean < listed->error.mean) listed = &candidate;
  }
  const std::size_t smallest = by_size.begin()->first;
  for (const Candidate& candidate : candidates) {
    if (candidate.family == 0 && candidate.k < smallest) by_size.try_emplace(candidate.k, &candidate);
  }
  std::vector<TriedSize> tried;
  tried.reserve(by_size.size());
  for (const auto& [k, candidate] : by_size) tried.push_back({k, candidate->penalty, candidate->error});
  return tried;
}

ModelChoice choice_of(const Validation& validation, const Candidates& candidates, const Candidate& chosen) {
  return {.k = size_of(chosen),
          .penalty = chosen.penalty,
          .is_net = chosen.k == 0,
          .held_out = validation.held_out(chosen),
          .example = chosen.solutions.front(),
          .tried = list_sizes(candidates, chosen)};
}

}  // namespace

std::size_t size_limit(const Problem& problem) {
  // Several targets share a Gram matrix, but each class has a Hessian of its own.
  const std::size_t copies = problem.layout().outputs() / problem.data().input.target_columns;
  const std::size_t usual =
      std::clamp<std::size_t>(policy::largest_subset_variables / copies, 10, policy::largest_subset);
  return std::min<std::size_t>(problem.data().options.max_k.value_or(usual), group_count(problem));
}

ModelChoice choose_by_validation(Problem& whole, const Folds& folds, AgreedStop& stop) {
  const std::size_t largest_net = whole.data().options.max_k ? size_limit(whole) : group_count(whole);
  const double most_groups = std::min(static_cast<double>(largest_net), whole.design().samples());
  Validation validation(whole, folds, stop);
  Survey survey(whole, validation, size_limit(whole), most_groups);
  if (survey.candidates().empty()) return {.penalty = whole.given_penalty()};

  SizeRule rule(validation, survey.candidates(), most_groups);
  const auto is_close = [&](const Candidate& candidate) { return rule.is_close(candidate); };
  // The closest has all the tolerance left to be trimmed with, and the smallest has a head start.
  const Candidate& smallest = rule.choose();
  const Candidate* chosen = &survey.trim_while(rule.closest(), is_close);
  if (&smallest != &rule.closest()) {
    const Candidate& other = survey.trim_while(smallest, is_close);
    if (other.columns <= chosen->columns) chosen = &other;
  }

  ModelChoice choice = choice_of(validation, survey.candidates(), *chosen);
  choice.searched = survey.searched();
  choice.at_edge = survey.is_at_edge();
  if (choice.is_net) choice.k = largest_net;
  return choice;
}

ModelChoice choose_by_ebic(Problem& whole, AgreedStop& stop) {
  ModelChoice choice{.penalty = whole.given_penalty()};
  const EbicScan scan = scan_ebic(whole, choice.penalty, size_limit(whole), stop);
  choice.k = scan.k;
  choice.at_edge = scan.k == size_limit(whole);
  for (const auto& [k, score] : scan.scores) {
    choice.tried.push_back({.k = k, .penalty = choice.penalty, .ebic = score});
    choice.searched = k;
  }
  return choice;
}

ModelChoice choose_shrinkage(Problem& whole, const Folds& folds, std::size_t k, AgreedStop& stop) {
  Validation validation(whole, folds, stop);
  const std::vector<Penalty> penalties = fixed_k_penalties(whole);
  const std::size_t last = std::min(k, group_count(whole));
  Candidates candidates;
  for (const Penalty& penalty : penalties) {
    stop.monitor().progress("choosing the shrinkage",
                            static_cast<double>(candidates.size()) / static_cast<double>(penalties.size()));
    Candidate current = validation.null();
    current.penalty = penalty;
    for (bool is_full = false; current.k < last && !is_full;) {
      std::vector<Candidate> grown =
          grow_subsets(validation, current, next_path_size(whole, current.k, last));
      if (grown.empty()) break;
      is_full = grown.back().groups <= current.groups;
      current = std::move(grown.back());
    }
    if (stop.stopped()) break;
    current.k = k;
    candidates.push_back(std::move(current));
  }
  if (candidates.empty()) return {.k = k, .penalty = penalties.front(), .searched = k};
  const Candidate& chosen = SizeRule(validation, candidates, static_cast<double>(k)).choose();
  ModelChoice choice = choice_of(validation, candidates, chosen);
  choice.searched = k;
  return choice;
}

}  // namespace foursplit::detail::regression
