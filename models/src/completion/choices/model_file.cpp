#include "completion/choices/model_file.hpp"

#include <cmath>

namespace foursplit::detail::completion {
namespace {

/// Products of a few such numbers stay within single precision.
constexpr double largest_number = 1e18;

template <class Numbers>
Numbers read_numbers(const ArchiveReader& archive, const char* name, std::size_t count, double least = 0) {
  auto numbers = archive.read<Numbers>(name);
  const auto is_sound = [least](double number) { return number >= least && number <= largest_number; };
  archive.require(numbers.size() == count && std::ranges::all_of(numbers, is_sound),
                  "its popularity, strengths or neighbours do not fit its columns");
  return numbers;
}

Neighbours read_neighbours(const ArchiveReader& archive, std::size_t columns) {
  Lines sources{archive.read<Buffer<std::size_t>>("neighbour_starts"),
                archive.read<Buffer<Index>>("neighbour_columns")};
  archive.require(sources.starts.size() == columns + 1 && sources.starts[0] == 0 &&
                      std::ranges::is_sorted(sources.starts) && sources.entries() == sources.others.size(),
                  "its neighbours do not fit its columns");
  for (std::size_t j = 0; j < columns; ++j) {
    archive.require(std::ranges::is_sorted(sources[j]) && (sources[j].empty() || sources[j].back() < columns),
                    "a neighbour is none of its columns");
  }
  auto weights =
      read_numbers<Buffer<float>>(archive, "neighbour_weights", sources.entries(), -largest_number);
  return {std::move(sources), std::move(weights)};
}

}  // namespace

void write_choices(ArchiveWriter& archive, const Model& model) {
  const ChoiceModel& choices = model.choices;
  archive.manifest()["latest_time"] = choices.latest_time;
  archive.add("held_out_ndcg", choices.held_out_ndcg);
  archive.add("popularity", choices.parts.popularity);
  archive.add("trends", choices.parts.trends);
  if (std::ranges::any_of(choices.strengths, [](float strength) { return strength != 1; }))
    archive.add("seen_strengths", choices.strengths);
  const Neighbours& neighbours = choices.parts.neighbours;
  if (neighbours.empty()) return;
  const Lines& sources = neighbours.lines(Neighbours::by_target);
  archive.add("neighbour_starts", sources.starts);
  archive.add("neighbour_columns", std::span(sources.others).first(sources.entries()));
  archive.add("neighbour_weights", neighbours.weights(Neighbours::by_target));
}

void read_choices(const ArchiveReader& archive, Model& model) {
  ChoiceModel& choices = model.choices;
  ChoiceParts& parts = choices.parts;
  const std::size_t columns = model.size(by_column);
  if (archive.has("popularity")) {
    archive.require(!model.options.blend.empty(), "it has no blend");
    choices.latest_time = archive.manifest().at("latest_time").number();
    choices.held_out_ndcg = archive.read<std::vector<double>>("held_out_ndcg");
    archive.require(choices.held_out_ndcg.empty() || choices.held_out_ndcg.size() == 2,
                    "its held-out scores are no pair");
    parts.popularity = read_numbers<std::vector<double>>(archive, "popularity", columns);
    parts.trends = read_numbers<std::vector<float>>(archive, "trends", columns);
  } else {
    model.options.neighbours = 0;
    model.options.blend = {1, 0, 0};
    for (const Index count : model.column_counts)
      parts.popularity.push_back(count / static_cast<double>(model.size(by_row)));
    parts.trends.assign(columns, 1);
  }
  if (archive.has("neighbour_starts")) parts.neighbours = read_neighbours(archive, columns);
  choices.strengths = archive.has("seen_strengths")
                          ? read_numbers<Buffer<float>>(archive, "seen_strengths", model.seen.entries())
                          : Buffer<float>(model.seen.entries(), 1);
  choices.summarize_rows(model.seen);
}

}  // namespace foursplit::detail::completion
