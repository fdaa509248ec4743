
#include "commands/completion/commands.hpp"
#include "core/fail.hpp"
#include "frame/result.hpp"
#include "generate/completion.hpp"

namespace foursplit::cli {
namespace {

/// Triplets with a header or, in a .mtx file, Matrix Market. Ids count from 1.
class EntryFile {
 public:
  EntryFile(const std::string& path, const CompletionRecipe& recipe, std::int64_t count)
      : output_(path), separator_(path.ends_with(".mtx") ? ' ' : ','), implicit_(recipe.implicit) {
    if (separator_ == ',') {
      output_.write(implicit_ ? "user,item\n" : "user,item,rating\n");
    } else {
      output_.write(fmt::format("%%MatrixMarket matrix coordinate {} general\n{} {} {}\n",
                                implicit_ ? "pattern" : "real", recipe.rows, recipe.columns, count));
    }
  }

  void add(const GeneratedEntry& entry) {
    line_.clear();
    line_ += fmt::format("{}{}{}", entry.row + 1, separator_, entry.column + 1);
    // Single precision holds more than a fit recovers, in half the digits.
    if (!implicit_) line_ += fmt::format("{}{}", separator_, static_cast<float>(entry.value));
    output_.write(line_ += '\n');
  }
  void commit() { output_.commit(); }

 private:
  Output output_;
  char separator_;
  bool implicit_;
  std::string line_;
};

class GenerateCompletion final : public Command {
 public:
  OptionTable options() override {
    constexpr Option::Range side = {.least = 1, .most = 1e8};
    constexpr Option::Range count = {.least = 1, .most = 4e9};
    return {
        {"output", &output_, "FILE", "Matrix Market if it ends in .mtx; else triplets with a header"},
        {"rows", &recipe_.rows, "N", "rows of the matrix (default: 300)", side},
        {"columns", &recipe_.columns, "N", "columns of the matrix (default: 200)", side},
        {"rank", &recipe_.rank, "N", "its rank (default: 5)", {.least = 1, .most = 1000}},
        {"entries", &entries_, "N", "entries to write (default: a fifth, and at most 100 a row)", count},
        {"noise", &recipe_.noise, "X", "the deviation of the noise (default: 0)", {.least = 0, .most = 1e6}},
        {"skew",
         &recipe_.skew,
         "X",
         "the deviation of the log-counts of rows and columns (default: 0)",
         {.least = 0, .most = 10}},
        {"implicit", Switch{&recipe_.implicit}, "", "write who chose what, without values"},
        {"test-output", &test_output_, "FILE", "also write other entries of the same matrix"},
        {"test-entries", &test_entries_, "N", "how many (default: a tenth of --entries)", count},
        {"seed", &recipe_.seed, "N", "seed of the draw (default: 0)"},
        json_option(as_json_),
    };
  }

  Exit run(const Invocation& /*call*/) override {
    const bool prints_result = !takes_standard_output({output_, test_output_}, as_json_);
    if (test_entries_ && test_output_.empty()) fail_option("--test-entries needs --test-output");
    recipe_.entries = entries_.value_or(
        std::clamp<std::int64_t>(recipe_.rows * recipe_.columns / 5, 1, 100 * recipe_.rows));
    if (!test_output_.empty()) recipe_.test_entries = test_entries_.value_or((recipe_.entries + 9) / 10);
    check_recipe(recipe_);
    check_outputs({output_, test_output_}, {});
    EntryFile file(output_, recipe_, recipe_.entries);
    std::optional<EntryFile> test;
    if (!test_output_.empty()) test.emplace(test_output_, recipe_, recipe_.test_entries);
    generate_completion(recipe_,
                        [&](const GeneratedEntry& entry) { (entry.is_test ? *test : file).add(entry); });
    if (test) test->commit();
    file.commit();
    if (!prints_result) return Exit::done;
    print_result({{"output", output_},
                  {"rows", recipe_.rows},
                  {"columns", recipe_.columns},
                  {"rank", recipe_.rank},
                  {"entries", recipe_.entries},
                  {"test_entries", recipe_.test_entries}},
                 as_json_);
    return Exit::done;
  }

 private:
  CompletionRecipe recipe_;
  std::optional<std::int64_t> entries_;
  std::optional<std::int64_t> test_entries_;
  std::string output_;
  std::string test_output_;
  bool as_json_ = false;
};

}  // namespace

CommandInfo generate_completion_command() {
  return {
      .name = "generate completion",
      .required = {"output"},
      .summary = "Write entries of a planted nonnegative matrix of low rank.",
      .example = "foursplit generate completion --rows 1000 --columns 1000 --rank 10 --output ratings.csv",
      .make = make_command<GenerateCompletion>};
}

}  // namespace foursplit::cli
