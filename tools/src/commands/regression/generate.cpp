
#include "commands/regression/commands.hpp"
#include "core/fail.hpp"
#include "frame/result.hpp"
#include "generate/regression.hpp"
#include "write/csv.hpp"
#include "write/matrices.hpp"

namespace foursplit::cli {
namespace {

namespace fs = std::filesystem;

constexpr Option::Range count_range = {.least = 1, .most = 2e9};

/// Where the targets of a matrix format go: data.npy has them in data-targets.npy. Empty for other formats.
fs::path targets_beside(const fs::path& path) {
  if (path.extension() != ".npy" && path.extension() != ".mtx") return {};
  return path.parent_path() / (path.stem().string() + "-targets.npy");
}

void write_sample(const fs::path& path, const RegressionSample& sample) {
  const MatrixView features = view_of(sample.features);
  Output output(path);
  if (path.extension() == ".npy") {
    write_npy(output.stream(), std::get<DenseView>(features));
  } else if (path.extension() == ".mtx") {
    write_matrix_market(output.stream(), features);
  } else if (path.extension() == ".csv") {
    std::vector<std::string> names(columns_of(features) + 1, "y");
    for (std::size_t j = 1; j < names.size(); ++j) names[j - 1] = fmt::format("x{}", j);
    write_table(output.stream(), features, sample.targets, names);
  } else {
    write_libsvm(output.stream(), features, sample.targets);
  }
  if (!targets_beside(path).empty()) {
    Output targets(targets_beside(path));
    write_npy(targets.stream(), sample.targets);
    targets.commit();
  }
  output.commit();
}

class GenerateRegression final : public Command {
 public:
  OptionTable options() override {
    return {
        {"output", &output_, "FILE",
         "a table if it ends in .csv; a matrix beside NAME-targets.npy if in .npy or .mtx; else LIBSVM text"},
        {"samples", &samples_, "N", "rows (default: 200)", count_range},
        {"features", &recipe_.features, "N", "columns (default: 100)", count_range},
        {"k", &recipe_.k, "N", "features that matter; 0 gives pure noise (default: 5)", at_least(0)},
        {"correlation",
         &recipe_.correlation,
         "X",
         "of neighbouring columns (default: 0)",
         {.least = -1, .most = 1}},
        {"entries-per-row", &recipe_.entries_per_row, "N", "make sparse rows with this many entries",
         count_range},
        {"snr", &recipe_.snr, "X", "the signal's variance over the noise's (default: 10)", above(0)},
        {"mixed", Switch{&recipe_.mixed}, "",
         "coefficients of random place, sign and size, not equally spaced ones"},
        {"response", choice(recipe_.targets, {"numbers", "labels", "counts"}), "",
         "the kind of target (default: numbers)"},
        {"test-output", &test_output_, "FILE", "also write fresh rows from the same model"},
        {"test-samples", &test_samples_, "N", "how many (default: as --samples)", count_range},
        {"seed", &recipe_.seed, "N", "seed of the draw (default: 0)"},
        json_option(as_json_),
    };
  }

  Exit run(const Invocation& /*call*/) override {
    const bool prints_result = !takes_standard_output({output_, test_output_}, as_json_);
    const std::vector<double> coefficients = planted_coefficients(recipe_);
    for (const fs::path path : {output_, test_output_}) {
      if (recipe_.entries_per_row && path.extension() == ".npy")
        fail_option("a .npy file cannot hold sparse rows; use .mtx or .svm");
    }
    check_outputs({output_, targets_beside(output_), test_output_, targets_beside(test_output_)}, {});
    write_sample(output_, generate_regression(recipe_, samples_));
    if (!test_output_.empty())
      write_sample(test_output_, generate_regression(recipe_, test_samples_.value_or(samples_), 1));
    if (!prints_result) return Exit::done;

    Facts planted = Facts::object();
    const char* prefix = output_.ends_with(".csv") ? "x" : "";
    for (std::size_t j = 0; j < coefficients.size(); ++j) {
      if (coefficients[j] != 0) planted[fmt::format("{}{}", prefix, j + 1)] = coefficients[j];
    }
    print_result({{"output", output_},
                  {"samples", samples_},
                  {"features", recipe_.features},
                  {"coefficients", planted}},
                 as_json_);
    return Exit::done;
  }

 private:
  RegressionRecipe recipe_;
  std::int64_t samples_ = 200;
  std::optional<std::int64_t> test_samples_;
  std::string output_;
  std::string test_output_;
  bool as_json_ = false;
};

}  // namespace

CommandInfo generate_regression_command() {
  return {.name = "generate regression",
          .required = {"output"},
          .summary = "Write samples from a planted sparse model, and print its coefficients.",
          .example = "foursplit generate regression --samples 500 --features 5000 --k 20 --output data.csv",
          .make = make_command<GenerateRegression>};
}

}  // namespace foursplit::cli
