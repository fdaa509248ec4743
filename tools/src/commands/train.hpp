#pragma once

#include <filesystem>

#include "foursplit/read_options.hpp"
#include "frame/command.hpp"
#include "frame/output.hpp"

namespace foursplit::cli {

/// What every `train` does: check the outputs, read, fit under a trace and signals, save, and print.
/// A model supplies the steps, which are called in the order below.
class TrainCommand : public Command {
 public:
  OptionTable options() final;
  Exit run(const Invocation& call) final;

 protected:
  /// The model's flags, those of run_options() included.
  virtual OptionTable model_options() = 0;
  /// The frame sets its callbacks and stop flag.
  virtual RunOptions& run_options() = 0;
  /// Throws an OptionError for flags that do not go together.
  virtual void check(const Invocation& /*call*/) {}
  /// Files besides the operands that are read, and besides the model and the trace that are written.
  virtual Paths other_inputs() const { return {}; }
  virtual Paths other_outputs() const { return {}; }
  /// Files that are read, and that the new model may replace.
  virtual Paths earlier_models() const { return {}; }
  /// Timed as `read_seconds`. A file that only reading reveals goes through protect().
  virtual void read(const Invocation& call, const ReadOptions& options) = 0;
  /// Timed as `fit_seconds`. The frame prints the report's warnings.
  virtual FitReport fit(const Invocation& call) = 0;
  /// Writes the model to `path`, and each other output to its destination().
  virtual void save(const std::filesystem::path& path) = 0;
  /// Adds the model's own keys to the printed result.
  virtual void describe(Facts& result) const = 0;

  /// Throws if an output would replace one of these inputs.
  void protect(const Paths& inputs) const;
  /// After a signal an existing file is kept, and its output goes to NAME.partial.
  std::string destination(const std::string& name) const;

  explicit TrainCommand(std::string kind) : kind_(std::move(kind)) {}

 private:
  Paths outputs() const;

  std::string kind_;
  std::string model_file_;
  std::string trace_file_;
  bool as_json_ = false;
  bool interrupted_ = false;
  ReadOptions read_options_;
};

}  // namespace foursplit::cli
