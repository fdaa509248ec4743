#include <map>

#include "commands/saved_model.hpp"
#include "core/fail.hpp"
#include "frame/console.hpp"
#include "frame/read_flags.hpp"
#include "input/options.hpp"

namespace foursplit::cli {

OptionTable Query::data_flags() {
  const auto targets = [this](std::string_view path) { samples.targets = path; };
  return OptionTable{
             {"target", &samples.target, "NAME",
              "regression: the column of targets (default: as in training)"},
             {"targets", Parser(targets), "FILE", "regression: targets from another file"},
             {"event", &samples.event, "NAME|FILE",
              "regression: which times were observed (default: as in training)"},
             {"id", &samples.id, "NAME",
              "regression: the column that names the rows (default: as in training)"},
             {"weights", &samples.weights, "NAME|FILE", "regression: weigh the rows' errors; or balanced"},
             {"offset", &samples.offset, "NAME|FILE",
              "regression: the known term (default: the training column)"},
             {"transpose", Switch{&samples.transpose}, "", "regression: samples are columns"},
             {"columns", &columns, "ROW,COLUMN,VALUE", "completion: the columns to read, by name or number"},
         } +
         read_flags(samples.read) + OptionTable{threads_option(run.threads)} + console::options();
}

OptionTable Query::prediction_flags() {
  return {{"threshold",
           &threshold,
           "X",
           "two classes: predict the positive one from this probability on",
           {0, 1}},
          {"interval",
           &interval,
           "LEVEL",
           "a prediction interval's ends too, or its coverage; such as 0.9",
           {0, 1, true}},
          {"clip", Switch{&clip}, "", "regression: hold each input within its training range"}};
}

Paths Query::inputs(const Invocation& call) const {
  Paths files = {samples.targets, samples.weights, samples.offset, samples.event, near_weights};
  files.insert(files.end(), call.operands.begin(), call.operands.end());
  return files;
}

std::string Query::data_heading() const { return "On " + source_name(data.filename()); }

void Query::prepare(const Invocation& call, const std::string& kind) {
  static const std::map<std::string, std::vector<std::string>> only_for = {
      {"regression",
       {"target", "event", "threshold", "clip", "targets", "id", "weights", "offset", "transpose",
        "probabilities"}},
      {"completion", {"columns", "top", "keep-seen", "round", "draws", "holes"}},
      {"feasibility",
       {"keep-given", "with-status", "near-weights", "tolerance", "max-iterations", "time-limit"}},
      {"regression and completion", {"interval"}},
      {"regression and feasibility", {"with-ids"}},
  };
  for (const auto& [owners, flags] : only_for) {
    for (const std::string& flag : flags) {
      if (owners.find(kind) == std::string::npos && call.given.contains(flag)) {
        fail_option("--{} is for {} models, and {} is a {} model", flag, owners, call.operands[0], kind);
      }
    }
  }
  if (call.operands.size() > 1) data = call.operands[1];
  samples.read.threads = run.threads;
  samples.read.progress = run.progress = console::progress;
  check_options(samples.read);
}

}  // namespace foursplit::cli
