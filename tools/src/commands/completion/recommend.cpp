#include "commands/completion/commands.hpp"
#include "commands/completion/list_writer.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "foursplit/completion.hpp"
#include "frame/console.hpp"
#include "frame/read_flags.hpp"
#include "frame/result.hpp"
#include "input/options.hpp"

namespace foursplit::cli {
namespace {

void append_ids(const std::string& path, std::vector<std::string>& ids) {
  for (std::string& id : read_id_list(path)) ids.push_back(std::move(id));
}

class Recommend final : public Command {
 public:
  OptionTable options() override {
    return OptionTable{
               {"row", &row_, "ID", "the row to recommend to"},
               {"rows", &rows_, "A,B", "several rows"},
               {"all", Switch{&all_}, "", "every row of the model"},
               {"new", &new_rows_, "FILE", "every row of this file, folded in"},
               {"similar", &similar_, "ID", "list the columns most like this one"},
           } +
           option_table(options_) +
           OptionTable{
               {"exclude-file", &exclude_file_, "FILE", "leave out the columns in this file, one id a line"},
               {"candidates-file", &candidates_file_, "FILE", "rank the columns in this file alone"},
               {"labels", &labels_file_, "FILE",
                "also print each column's title, from a table of id and title"},
               json_option(as_json_),
               {"output", &output_, "FILE", "where to write (default: standard output)"},
               {"columns", &reading_.columns, "ROW,COLUMN,VALUE", "those of --new, by name or number"},
           } +
           read_flags(reading_.read) + OptionTable{threads_option(reading_.read.threads)} +
           console::options();
  }

  Exit run(const Invocation& call) override {
    const auto given = [&](const char* flag) { return call.given.count(flag); };
    if (given("row") + given("rows") + given("all") + given("new") + given("similar") != 1) {
      fail_option("recommend needs exactly one of --row, --rows, --all, --new and --similar");
    }
    if (given("similar") > 0 && (options_.explain || options_.add_history))
      fail_option("--explain and --add-history are for rows, not for --similar");
    check_options(reading_.read);
    check_outputs({output_}, {call.operands[0], new_rows_, exclude_file_, candidates_file_, labels_file_});
    const ThreadScope threads(reading_.read.threads);
    const auto model = MatrixCompletion::load(call.operands[0]);
    if (!model.options().implicit && given("similar") == 0) {
      console::note("this ranks by predicted value; a model trained with --implicit ranks much better");
    }
    ListWriter::Style style{.as_json = as_json_};
    if (given("row") + given("similar") > 0) style.single = given("row") > 0 ? "row" : "similar";
    if (given("labels") > 0) style.labels = read_labels(labels_file_);
    RecommendOptions& request = options_.request;
    if (given("exclude-file") > 0) append_ids(exclude_file_, request.exclude);
    if (given("candidates-file") > 0) append_ids(candidates_file_, request.candidates);
    request.only_candidates = given("candidates-file") > 0;

    Output output(output_);
    ListWriter writer(output, std::move(style));
    if (given("similar") > 0) {
      writer.write({{similar_, model.similar(similar_, request)}});
      console::warn(model.review(request));
    } else if (given("new") > 0) {
      write_new_rows(model, writer);
    } else {
      if (given("row") > 0) rows_ = {row_};
      if (all_) rows_ = model.row_ids();
      console::warn(model.recommend_rows(rows_, with_progress(writer, rows_.size()), options_));
    }
    writer.finish();
    console::clear_progress();
    return Exit::done;
  }

 private:
  static ListConsumer with_progress(ListWriter& writer, std::size_t rows) {
    return [&writer, rows, done = std::size_t{0}](const std::vector<RankedList>& lists) mutable {
      writer.write(lists);
      done += lists.size();
      console::progress("recommending", static_cast<double>(done) / static_cast<double>(rows));
    };
  }

  void write_new_rows(const MatrixCompletion& model, ListWriter& writer) {
    reading_.read.progress = console::progress;
    const Ratings entries = model.read(new_rows_, Purpose::folding_in, reading_);
    console::warn(entries.warnings());
    console::warn(model.recommend_new(entries, with_progress(writer, entries.row_count()), options_));
  }

  std::string row_;
  std::vector<std::string> rows_;
  bool all_ = false;
  std::string new_rows_;
  std::string similar_;
  ListOptions options_;
  std::string exclude_file_;
  std::string candidates_file_;
  std::string labels_file_;
  bool as_json_ = false;
  std::string output_;
  RatingOptions reading_;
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
