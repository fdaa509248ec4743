#include "commands/train.hpp"

#include "completion/commands.hpp"
#include "completion/options.hpp"
#include "completion/reading.hpp"
#include "completion/serve/model_file.hpp"
#include "completion/train.hpp"
#include "frame/console.hpp"

namespace foursplit::cli {
namespace {

class TrainCompletion final : public TrainCommand {
 public:
  TrainCompletion() : TrainCommand(std::string(completion::kind)) {}

 private:
  OptionTable model_options() override {
    return OptionTable{
               {"columns", &columns_, "ROW,COLUMN,VALUE",
                "by name or number (default: the usual names, else the first three)"},
               {"warm-start", &warm_start_, "MODEL", "go on from an earlier model, and keep its settings"}} +
           completion::option_table(options_);
  }
  RunOptions& run_options() override { return options_.run; }

  void check(const Invocation& /*call*/) override {
    if (warm_start_.empty()) completion::check(options_);
  }

  // The earlier model is not among the protected inputs: replacing it with today's is the usual thing.
  void read(const Invocation& call, const ReadOptions& options) override {
    if (!warm_start_.empty()) take_earlier_settings(call);
    if (earlier_ && columns_.empty() && options.format != Format::grid) columns_ = earlier_->input_columns;
    const std::filesystem::path path = call.operands[0];
    const ValueColumn values = options_.implicit ? ValueColumn::optional : ValueColumn::required;
    data_ = read_rating_data(
        path, earlier_ ? reading_for(*earlier_, path, columns_, options, values)
                       : TripletOptions{.columns = columns_, .values = values, .read = options});
    console::warn(data_.entries.warnings);
  }

  /// Of the model's own options, those that were not typed. Typing `auto` asks for a new search, which starts
  /// from nothing.
  void take_earlier_settings(const Invocation& call) {
    earlier_ = completion::read_model(ArchiveReader(warm_start_));
    CompletionOptions earlier = earlier_->options;
    earlier.run = options_.run;
    OptionTable untyped = completion::option_table(earlier);
    std::erase_if(untyped, [&](const Option& option) { return call.given.contains(option.name); });
    set_values(values_of(untyped), completion::option_table(options_));
    completion::check(options_);
    const auto typed_auto = [&](const char* name, const auto& value) {
      return call.given.contains(name) && !value;
    };
    searches_ = typed_auto("lambda", options_.lambda) || typed_auto("offset-ridge", options_.offset_ridge) ||
                typed_auto("unobserved-weight", options_.unobserved_weight) ||
                typed_auto("max-rank", options_.max_rank);
  }

  FitReport fit(const Invocation& /*call*/) override {
    completion::Trained trained = completion::train(
        data_, options_, {.earlier = searches_ ? nullptr : earlier_.get(), .input_columns = columns_});
    model_ = std::move(trained.model);
    data_ = {};
    earlier_.reset();
    return std::move(trained.report);
  }

  void save(const std::filesystem::path& path) override {
    ArchiveWriter archive(completion::kind);
    completion::write_model(archive, *model_);
    archive.save(path);
  }

  void describe(Facts& result) const override { completion::describe(*model_, result); }

  CompletionOptions options_;
  std::vector<std::string> columns_;
  std::string warm_start_;
  bool searches_ = false;
  RatingData data_;
  std::shared_ptr<const completion::Model> earlier_;
  std::shared_ptr<const completion::Model> model_;
};

}  // namespace

CommandInfo train_completion_command() {
  return {.name = "train completion",
          .operands = {"DATA"},
          .required = {"model"},
          .summary = "Fit a low-rank matrix to ratings, to a grid with holes, or to who chose what.",
          .example = "foursplit train completion ratings.csv --model ratings.fsm",
          .make = make_command<TrainCompletion>};
}

}  // namespace foursplit::cli
