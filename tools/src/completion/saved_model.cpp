#include <fmt/core.h>

#include <atomic>

#include "completion/commands.hpp"
#include "completion/evaluation.hpp"
#include "completion/reading.hpp"
#include "completion/serve/fold_in.hpp"
#include "completion/serve/model_file.hpp"
#include "core/parallel.hpp"
#include "frame/console.hpp"
#include "write/csv.hpp"
#include "write/grid.hpp"

namespace foursplit::cli {
namespace {

using completion::by_column;
using completion::by_row;

class SavedCompletion final : public SavedModel {
 public:
  explicit SavedCompletion(const ArchiveReader& archive) : model_(completion::read_model(archive)) {}

  Exit predict(const Query& query, Output& output) const override {
    const TripletOptions options =
        reading_for(*model_, query.data, query.columns, query.samples.read, ValueColumn::unused);
    if (options.read.format == Format::grid) {
      fill(query.data, options.read, output);
    } else {
      predict_pairs(query.data, options, output);
    }
    return Exit::done;
  }

  Facts evaluate(const Query& query) const override { return to_json(evaluate_file(*model_, query)); }

  void inspect(Facts& result) const override {
    completion::describe(*model_, result);
    result["mean"] = model_->mean;
    result["singular_values"] = model_->singular_values;
    const completion::Curve& curve = model_->curve;
    if (curve.lambdas.empty()) return;
    Facts& tried = result["tried"] = {{"lambda", curve.lambdas}};
    if (model_->form.implicit) tried["unobserved_weight"] = curve.unobserved_weights;
    tried[model_->form.implicit ? "ndcg" : "rmse"] = curve.scores;
  }

 private:
  void fill(const std::filesystem::path& path, const ReadOptions& options, Output& output) const {
    std::size_t rows = 0;
    console::warn(stream_grid(path, options, [&](Grid& grid) {
      completion::fill_grid(*model_, grid, rows);
      std::string text;
      append_grid(text, grid, rows == 0);
      output.write(text);
      rows += grid.rows;
    }));
  }

  void predict_pairs(const std::filesystem::path& path, const TripletOptions& options, Output& output) const {
    constexpr std::size_t block = 4096;
    std::size_t total = 0;
    std::atomic<std::size_t> unseen = 0;
    console::warn(stream_triplets(path, options, [&](std::span<const Triplet> pairs) {
      std::vector<std::string> texts(pairs.size() / block + 1);
      parallel_blocks(pairs.size(), block, [&](std::size_t begin, std::size_t end) {
        std::string text;
        for (const Triplet& pair : pairs.subspan(begin, end - begin)) {
          const completion::Known row = model_->ids[by_row].find(pair.row);
          const completion::Known column = model_->ids[by_column].find(pair.column);
          if (!row || !column) ++unseen;
          append_number(text, model_->predict(model_->row(row), column));
          text += '\n';
        }
        texts[begin / block] = std::move(text);
      });
      for (const std::string& text : texts) output.write(text);
      total += pairs.size();
    }));
    if (unseen > 0)
      console::note(
          fmt::format("{} of {} pairs have an id that the model does not know", unseen.load(), total));
  }

  std::shared_ptr<const completion::Model> model_;
};

}  // namespace

std::unique_ptr<SavedModel> open_completion(const ArchiveReader& archive) {
  return std::make_unique<SavedCompletion>(archive);
}

}  // namespace foursplit::cli
