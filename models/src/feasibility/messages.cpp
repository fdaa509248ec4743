#include "feasibility/messages.hpp"

#include <algorithm>
#include <cmath>

#include "core/fail.hpp"
#include "core/text.hpp"
#include "feasibility/model.hpp"
#include "feasibility/policy.hpp"

namespace foursplit::detail::feasibility {
namespace {

constexpr std::size_t most_named = 5;
constexpr std::size_t most_named_in_clash = 12;

std::string explain_miss(const Model& model) {
  std::vector<std::size_t> missed;
  for (std::size_t i = 0; i < model.distances.size(); ++i) {
    if (!model.members[i].weight && model.distances[i] > model.options.run.tolerance) missed.push_back(i);
  }
  if (missed.empty()) return "the sets fix one entry, or two that must be equal, at different values";
  std::ranges::sort(missed, {}, [&](std::size_t i) { return std::pair(-model.distances[i], i); });
  std::string text = "the best point misses";
  for (std::size_t k = 0; k < std::min(missed.size(), most_named); ++k) {
    text += fmt::format("{} {} by {:.3g}", k > 0 ? "," : "", quote(model.problem.sets[missed[k]].name),
                        model.distances[missed[k]]);
  }
  if (missed.size() > most_named) text += fmt::format(", and {} more sets", missed.size() - most_named);
  if (model.distances[missed[0]] < policy::rounding_share * norm(model.point)) {
    text += "; that is rounding in numbers of this size, so raise `tolerance`";
  }
  return text;
}

template <class Item, class Describe>
std::string listed(const std::vector<Item>& items, Describe describe) {
  std::string text;
  for (std::size_t k = 0; k < std::min(items.size(), most_named_in_clash); ++k)
    text += (k > 0 ? ", " : "") + describe(items[k]);
  return items.size() > most_named_in_clash
             ? fmt::format("{} and {} more", text, items.size() - most_named_in_clash)
             : text;
}

std::string explain_clash(const ProblemSpec& problem, const Clash& clash) {
  const std::string names = listed(clash.parts, [&](const Clash::Part& part) {
    std::string name = quote(problem.sets[part.set].name);
    if (part.rows.empty()) return name;
    return fmt::format("{} (row{} {})", name, part.rows.size() > 1 ? "s" : "",
                       listed(part.rows, [](Index row) { return std::to_string(row); }));
  });
  const bool has_rows =
      std::ranges::any_of(clash.parts, [](const Clash::Part& part) { return !part.rows.empty(); });
  return fmt::format("the problem is infeasible: there is no common point in {}{}{}", names,
                     has_rows ? ", with rows counted from 0" : "",
                     clash.is_smallest ? "" : ", though fewer of these may clash too");
}

std::string name_or_number(const std::vector<std::string>& names, std::size_t place) {
  return names.empty() ? std::to_string(place) : quote(names[place]);
}

}  // namespace

std::string explain_failure(const Model& model, Status status) {
  std::string miss = explain_miss(model);
  if (model.clash) return explain_clash(model.problem, *model.clash) + "; " + miss;
  miss += "; the search gave up, which is no proof that there is no solution";
  if (status != Status::not_found) return miss;
  return miss + "; " +
         (model.options.strategy == Strategy::direct
              ? "`strategy=lifted` searches further"
              : "to search longer, give `time_limit` alone or raise `max_iterations`");
}

void fail_unbounded(const ProblemSpec& problem, Index entry) {
  fail(
      "{}{}the cost is unbounded: it falls without end within the sets, as entry {} moves ever farther; "
      "bound it, or check the signs in 'minimize'",
      problem.source, problem.source.empty() ? "" : ": ", name_or_number(problem.entry_names, entry));
}

double length_of(In point) {
  double squares = 0;
  for (const double value : point) squares += std::isnan(value) ? 0 : value * value;
  return std::sqrt(squares);
}

void warn_if_loose(double tolerance, double length, std::vector<std::string>& warnings) {
  if (length == 0 || tolerance <= policy::loose_tolerance * length) return;
  warnings.push_back(fmt::format(
      "the `tolerance` of {:.3g} is large beside data of size {:.3g}, so being feasible says little",
      tolerance, length));
}

void warn_if_skew(const ProblemSpec& problem, In near, std::vector<std::string>& warnings) {
  const std::size_t n = problem.shape.rows;
  if (near.empty() || problem.shape.columns != n || !asks_for_symmetry(problem)) return;
  double largest = 0;
  for (const double value : near) largest = std::fmax(largest, std::abs(value));
  double worst = policy::far_from_symmetric;
  std::optional<std::pair<std::size_t, std::size_t>> cell;
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const double scale = std::sqrt(near[i * n + i] * near[j * n + j]);
      const double skew = std::abs(near[i * n + j] - near[j * n + i]) / (scale > 0 ? scale : largest);
      if (!(skew > worst)) continue;
      worst = skew;
      cell = {i, j};
    }
  }
  if (!cell) return;
  const auto [i, j] = *cell;
  const std::vector<std::string>& names =
      problem.column_names.empty() ? problem.row_names : problem.column_names;
  warnings.push_back(
      fmt::format("{}: the matrix is far from symmetric, with {} and {} for {} and {}; each pair counts as "
                  "its mean, so if only one triangle is meant, leave the other empty",
                  problem.near_source, near[i * n + j], near[j * n + i], name_or_number(names, i),
                  name_or_number(names, j)));
}

}  // namespace foursplit::detail::feasibility
