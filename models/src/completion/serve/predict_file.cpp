#include "completion/serve/predict_file.hpp"

#include <atomic>

#include "completion/serve/intervals.hpp"
#include "completion/serve/reading.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"

namespace foursplit::detail::completion {

FilePredictions predict_pairs(const Model& model, const std::filesystem::path& path,
                              const RatingOptions& options, std::optional<double> level,
                              const PredictionConsumer& consume) {
  if (options.read.format == Format::grid)
    fail_option("`format=grid` has no pairs to predict; fill the grid in");
  RatingOptions as_pairs{.columns = options.columns, .read = options.read};
  if (model.layout.is_grid) as_pairs.read.format = options.read.format.value_or(Format::triplets);
  const std::optional<Intervals> intervals = level ? std::optional(Intervals(model, *level)) : std::nullopt;
  FilePredictions result;
  std::atomic<std::int64_t> unseen = 0;
  const auto predict = [&](std::span<const Triplet> pairs) {
    std::vector<double> predictions(pairs.size() * (intervals ? 3 : 1));
    parallel_blocks(pairs.size(), 4096, [&](std::size_t begin, std::size_t end) {
      for (std::size_t e = begin; e < end; ++e) {
        const Known row = model.ids[by_row].find(pairs[e].row);
        const Known column = model.ids[by_column].find(pairs[e].column);
        if (!row || !column) ++unseen;
        if (intervals) {
          std::ranges::copy(intervals->at(row, column), &predictions[3 * e]);
        } else {
          predictions[e] = model.predict(model.row(row), column);
        }
      }
    });
    consume(predictions);
    result.samples += std::ssize(pairs);
  };
  result.warnings = stream_triplets(path, reading_for(model, path, as_pairs, ValueColumn::unused), predict);
  result.unseen = unseen;
  return result;
}

}  // namespace foursplit::detail::completion
