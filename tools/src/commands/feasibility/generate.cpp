
#include "commands/feasibility/commands.hpp"
#include "core/fail.hpp"
#include "frame/result.hpp"
#include "generate/feasibility.hpp"
#include "generate/feasibility_sudoku.hpp"

namespace foursplit::cli {
namespace {

class GenerateFeasibility final : public Command {
 public:
  OptionTable options() override {
    constexpr Option::Range count_range = {.least = 1, .most = 1e6};
    return {
        {"output", &output_, "FILE", "the problem file; its data goes beside it, in NAME-*"},
        {"problem", choice(recipe_.family, problem_family_names()), "", "which problem (default: sudoku)"},
        {"size", &recipe_.size, "N", "the queens, entries, assets or points, or the matrix's order",
         count_range},
        {"measurements", &recipe_.measurements, "N", "the equations, magnitudes or known distances",
         count_range},
        {"k", &recipe_.k, "N", "the nonzeros, the assets held, or the rank of a correlation matrix",
         count_range},
        {"puzzle", &recipe_.puzzle, "LINE", "sudoku: fix these clues, 81 characters with . or 0 for a blank"},
        {"puzzles", &puzzles_, "FILE", "sudoku: turn such lines into rows for predict --keep-given"},
        {"answers", &answers_, "FILE", "sudoku: turn the rows that predict printed into such lines"},
        {"seed", &recipe_.seed, "N", "seed of the draw (default: 0)"},
        json_option(as_json_),
    };
  }

  Exit run(const Invocation& call) override {
    const bool prints_result = !takes_standard_output({output_}, as_json_);
    if (puzzles_.empty() && answers_.empty()) {
      const Facts files = write_problem();
      if (prints_result) print_result(files, as_json_);
      return Exit::done;
    }
    if (recipe_.family != ProblemFamily::sudoku ||
        call.given.count("puzzle") + call.given.count("puzzles") + call.given.count("answers") > 1) {
      fail_option("--puzzle, --puzzles and --answers are for sudoku, one at a time");
    }
    check_outputs({output_}, {puzzles_, answers_});
    write_output(output_, puzzles_.empty() ? sudoku_lines(answers_) : sudoku_rows(puzzles_));
    if (as_json_) print_result({{"output", output_}}, true);
    return Exit::done;
  }

 private:
  /// Returns the files' names by their roles.
  Facts write_problem() const {
    const std::filesystem::path path = output_;
    const GeneratedProblem problem = generate_problem(recipe_, path.stem().string());
    if (output_ == "-" && !problem.files.empty())
      fail_option("this problem has data files, so --output must be a file");
    Paths outputs = {path};
    Facts result = {{"output", output_}};
    for (const GeneratedProblem::File& file : problem.files) {
      result[file.role] = outputs.emplace_back(path.parent_path() / file.name).string();
    }
    check_outputs(outputs, {});
    for (const GeneratedProblem::File& file : problem.files)
      write_output(path.parent_path() / file.name, file.bytes);
    write_output(path, problem.text);
    return result;
  }

  ProblemRecipe recipe_;
  std::string output_;
  std::string puzzles_;
  std::string answers_;
  bool as_json_ = false;
};

}  // namespace

CommandInfo generate_feasibility_command() {
  return {.name = "generate feasibility",
          .required = {"output"},
          .summary = "Write a problem file that has a solution, or convert sudokus to rows and back.",
          .example = "foursplit generate feasibility --problem queens --size 20 --output queens.json",
          .make = make_command<GenerateFeasibility>};
}

}  // namespace foursplit::cli
