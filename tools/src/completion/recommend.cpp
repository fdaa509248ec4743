#include "completion/serve/recommend.hpp"

#include "completion/commands.hpp"
#include "completion/reading.hpp"
#include "completion/serve/fold_in.hpp"
#include "completion/serve/model_file.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "frame/console.hpp"
#include "frame/read_flags.hpp"
#include "input/options.hpp"
#include "write/csv.hpp"

namespace foursplit::cli {
namespace {

using namespace completion;

/// Lines of `prefix`, a column and its score. An id stays as it was written, but for control characters.
void append_list(std::string& text, const Model& model, std::string_view prefix,
                 const std::vector<Scored>& list) {
  for (const auto& [column, score] : list) {
    text += prefix;
    text += printable(model.ids[by_column][column]);
    text += '\t';
    append_number(text, score);
    text += '\n';
  }
}

class Recommend final : public Command {
 public:
  OptionTable options() override {
    return OptionTable{
               {"row", &row_, "ID", "the row to recommend to"},
               {"all", Switch{&all_}, "", "every row of the model"},
               {"new", &new_rows_, "FILE", "every row of this file, folded in"},
               {"similar", &similar_, "ID", "list the columns most like this one"},
           } +
           option_table(request_) +
           OptionTable{
               {"output", &output_, "FILE", "where to write (default: standard output)"},
               {"columns", &columns_, "ROW,COLUMN,VALUE", "those of --new, by name or number"},
           } +
           read_flags(read_) + OptionTable{threads_option(read_.threads)} + console::options();
  }

  Exit run(const Invocation& call) override {
    const auto given = [&](const char* flag) { return call.given.count(flag); };
    if (given("row") + given("all") + given("new") + given("similar") != 1) {
      fail_option("recommend needs exactly one of --row, --all, --new and --similar");
    }
    check_options(read_);
    check_outputs({output_}, {call.operands[0], new_rows_});
    const ThreadScope threads(read_.threads);
    const std::shared_ptr<const Model> model = read_model(ArchiveReader(call.operands[0]));
    if (!model->form.implicit && given("similar") == 0) {
      console::note("this ranks by predicted value; a model trained with --implicit ranks much better");
    }
    const Recommender recommender(*model, request_);
    Output output(output_);
    if (all_) {
      write_rows(*model, recommender, model->ids[by_row], nullptr, output);
    } else if (given("new") > 0) {
      write_new_rows(*model, recommender, output);
    } else {
      std::string text;
      append_list(text, *model, "",
                  given("row") > 0 ? rank_row(*model, recommender) : recommender.similar(similar_));
      output.write(text);
    }
    output.commit();
    console::clear_progress();
    return Exit::done;
  }

 private:
  std::vector<Scored> rank_row(const Model& model, const Recommender& recommender) const {
    const Known row = model.ids[by_row].find(row_);
    if (!row)
      console::warn(
          fmt::format("the model has no row {}; this is the ranking for a row with no data", quote(row_)));
    return recommender.rank({model.row(row)})[0];
  }

  void write_new_rows(const Model& model, const Recommender& recommender, Output& output) {
    read_.progress = console::progress;
    // Where training left a third column out, it is no count here either.
    const bool has_no_counts = columns_.empty() && model.input_columns.size() == 2;
    const ValueColumn values = !model.form.implicit ? ValueColumn::required
                               : has_no_counts      ? ValueColumn::unused
                                                    : ValueColumn::optional;
    const RatingData data =
        read_rating_data(new_rows_, reading_for(model, new_rows_, columns_, read_, values));
    console::warn(data.entries.warnings);
    const NewRows rows(model, data);
    console::warn(rows.warnings());
    write_rows(model, recommender, data.entries.row_ids, &rows, output);
  }

  /// The model's own rows, or else the new ones. A few batches at a time bound the memory.
  void write_rows(const Model& model, const Recommender& recommender, const Dictionary& ids,
                  const NewRows* new_rows, Output& output) const {
    constexpr std::size_t batch = Recommender::batch;
    const std::size_t stretch = batch * thread_count() * (request_.top > 100 ? 1 : 16);
    for (std::size_t first = 0; first < ids.size(); first += stretch) {
      console::progress("recommending", static_cast<double>(first) / static_cast<double>(ids.size()));
      std::vector<std::string> texts(stretch / batch);
      parallel_blocks(std::min(stretch, ids.size() - first), batch, [&](std::size_t begin, std::size_t end) {
        std::vector<NewRow> folded(end - begin);
        std::vector<RowView> views;
        for (std::size_t i = begin; i < end; ++i) {
          if (new_rows != nullptr) folded[i - begin] = new_rows->fold_in(first + i);
          views.push_back(new_rows != nullptr ? folded[i - begin].view()
                                              : model.row(static_cast<Index>(first + i)));
        }
        const auto lists = recommender.rank(std::move(views));
        std::string text;
        for (std::size_t i = begin; i < end; ++i)
          append_list(text, model, printable(ids[first + i]) + '\t', lists[i - begin]);
        texts[begin / batch] = std::move(text);
      });
      for (const std::string& text : texts) output.write(text);
    }
  }

  std::string row_;
  bool all_ = false;
  std::string new_rows_;
  std::string similar_;
  RecommendOptions request_;
  std::string output_;
  std::vector<std::string> columns_;
  ReadOptions read_;
};

}  // namespace

CommandInfo recommend_command() {
  return {.name = "recommend",
          .operands = {"MODEL"},
          .summary = "Print the best columns for rows of a completion model.",
          .example = "foursplit recommend model.fsm --row alice --top 5",
          .make = make_command<Recommend>};
}

}  // namespace foursplit::cli
