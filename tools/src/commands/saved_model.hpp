#pragma once

#include <filesystem>
#include <memory>

#include "foursplit/any_model.hpp"
#include "foursplit/samples.hpp"
#include "frame/command.hpp"
#include "frame/output.hpp"
#include "report/report.hpp"

namespace foursplit::cli {

/// The data and flags that `predict`, `evaluate` and `report` put to a model of any kind.
struct Query {
  std::filesystem::path data;
  SampleOptions samples;  ///< Its member `read` serves every kind, with threads and progress set.
  RunOptions run;
  std::vector<std::string> columns;
  bool probabilities = false;
  bool with_ids = false;
  bool with_status = false;
  bool keep_given = false;
  std::string near_weights;
  std::optional<std::int64_t> top;
  bool keep_seen = false;
  bool round = false;
  std::string holes;
  std::optional<double> threshold;
  std::optional<double> interval;
  bool clip = false;

  /// The flags that say how to read the data, and --threads.
  OptionTable data_flags();
  /// The flags that change a prediction, and so its scores.
  OptionTable prediction_flags();
  /// Completes the query from the command line. Refuses a flag that means nothing to this kind of model.
  void prepare(const Invocation& call, const std::string& kind);
  /// Every file that may be read.
  Paths inputs(const Invocation& call) const;
  /// "On test.csv".
  std::string data_heading() const;
};

/// A model file as the commands see it. A ThreadScope is open during each call.
class SavedModel {
 public:
  virtual ~SavedModel() = default;
  /// "regression", "completion" or "feasibility".
  virtual std::string kind() const = 0;
  /// One line for each row of the data. The caller commits the output.
  virtual Exit predict(const Query& query, Output& output) const = 0;
  virtual Facts evaluate(const Query& query) const = 0;
  virtual Facts facts() const = 0;
  /// With a section on the query's data, if it names any.
  virtual HtmlReport report(const Query& query, std::string_view subtitle) const = 0;
};

std::unique_ptr<SavedModel> saved_model_of(const AnyModel& model);

}  // namespace foursplit::cli
