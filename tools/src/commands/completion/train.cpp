#include "commands/train.hpp"

#include "commands/completion/commands.hpp"
#include "foursplit/completion.hpp"
#include "frame/console.hpp"

namespace foursplit::cli {
namespace {

/// The flags for the data's format and dialect say nothing of this file.
void read_features(const std::string& path, const ReadOptions& of_data,
                   std::optional<SideFeatures>& features) {
  if (path.empty()) return;
  features = read_side_features(path, {.threads = of_data.threads, .missing = of_data.missing});
  console::warn(features->warnings());
}

class TrainCompletion final : public TrainCommand {
 public:
  TrainCompletion() : TrainCommand("completion") {}

 private:
  OptionTable model_options() override {
    return option_table(reading_) +
           OptionTable{
               {"row-features", &row_features_, "FILE",
                "a table of the rows' ids, then numbers, words or tags"},
               {"column-features", &column_features_, "FILE", "the same for the columns"},
               {"warm-start", &warm_start_, "MODEL", "go on from an earlier model, and keep its settings"}} +
           option_table(options_);
  }
  RunOptions& run_options() override { return options_.run; }

  void check(const Invocation& /*call*/) override {
    if (warm_start_.empty()) model_ = MatrixCompletion(options_);
  }

  Paths other_inputs() const override { return {row_features_, column_features_}; }
  Paths earlier_models() const override { return {warm_start_}; }

  void read(const Invocation& call, const ReadOptions& options) override {
    if (!warm_start_.empty()) take_earlier_settings(call);
    read_features(row_features_, options, options_.row_features);
    read_features(column_features_, options, options_.column_features);
    if (!call.given.contains("bounds-by-column")) {
      const bool is_usual = earlier_ ? options_.bounds_by_column : options.format == Format::grid;
      options_.bounds_by_column = is_usual && !call.given.contains("bounds");
    }
    reading_.read = options;
    data_ = (earlier_ ? *earlier_ : model_).read(call.operands[0], Purpose::fitting, reading_);
    console::warn(data_->warnings());
  }

  /// Of the model's own options, those that were not typed. Typing `auto` asks for a new search, which starts
  /// from nothing.
  void take_earlier_settings(const Invocation& call) {
    earlier_ = MatrixCompletion::load(warm_start_);
    CompletionOptions earlier = earlier_->options();
    earlier.run = options_.run;
    options_.row_features = earlier.row_features;
    options_.column_features = earlier.column_features;
    const auto is_typed = [&](const Option& option) { return call.given.contains(option.name); };
    // These three must agree. If one is typed, the fit keeps what still applies of the others.
    const auto is_part = [](const Option& option) {
      return option.name == "blend" || option.name == "neighbours" || option.name == "neighbour-ridge";
    };
    bool changes_parts = false;
    for (const Option& option : option_table(options_)) {
      if (!is_typed(option)) continue;
      changes_parts = changes_parts || is_part(option);
      const bool is_auto = option.value().is_null() || option.value() == "auto";
      searches_ = searches_ || (is_auto && option.name != "column-scaling");
    }
    OptionTable untyped = option_table(earlier);
    std::erase_if(untyped, [&](const Option& option) {
      return is_typed(option) || (changes_parts && is_part(option));
    });
    set_values(values_of(untyped), option_table(options_));
    if (changes_parts && searches_) options_.auto_blend = options_.blend.empty();
    model_ = MatrixCompletion(options_);
  }

  FitReport fit(const Invocation& /*call*/) override {
    model_ = MatrixCompletion(options_);
    FitReport report = earlier_ && !searches_ ? model_.fit(*data_, *earlier_) : model_.fit(*data_);
    data_.reset();
    earlier_.reset();
    return report;
  }

  void save(const std::filesystem::path& path) override { model_.save(path); }

  void describe(Facts& result) const override { result.update(model_.summary()); }

  CompletionOptions options_;
  RatingOptions reading_;
  std::string row_features_;
  std::string column_features_;
  std::string warm_start_;
  bool searches_ = false;
  std::optional<Ratings> data_;
  std::optional<MatrixCompletion> earlier_;
  MatrixCompletion model_;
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
