
#include "commands/registry.hpp"
#include "commands/saved_model.hpp"
#include "core/fail.hpp"
#include "core/parallel.hpp"
#include "core/text.hpp"
#include "frame/console.hpp"
#include "report/sections.hpp"

namespace foursplit::cli {
namespace {

struct Kind {
  std::string_view title;
  void (*report)(const ArchiveReader& archive, const Query& query, Page& page);
};

Kind kind_of(const ArchiveReader& archive) {
  if (archive.kind() == "regression") return {"Sparse regression", report_regression};
  if (archive.kind() == "completion") return {"Matrix completion", report_completion};
  if (archive.kind() == "feasibility") return {"Feasibility", report_feasibility};
  fail("{}: this release knows no {} model", archive.name(), quote(archive.kind()));
}

class Report final : public Command {
 public:
  OptionTable options() override {
    return OptionTable{{"output", &output_, "FILE.html", "where to write the report"},
                       {"top", &query_.top, "N", "completion: also score the best N columns of each row",
                        at_least(1)}} +
           query_.prediction_flags() + query_.data_flags();
  }

  Exit run(const Invocation& call) override {
    check_outputs({output_}, query_.inputs(call));
    const ArchiveReader archive(call.operands[0]);
    const Kind kind = kind_of(archive);
    query_.prepare(call, archive.kind());
    const ThreadScope threads(query_.run.threads);

    Page page(kind.title, std::filesystem::path(call.operands[0]).filename().string());
    kind.report(archive, query_, page);
    const Facts& manifest = archive.manifest();
    page.section("Options");
    page.facts(manifest.get("options"));
    page.section("Origin");
    page.facts({{"foursplit version", manifest.get("version")}, {"data checksum", manifest.get("checksum")}});

    write_output(output_, page.finish());
    console::clear_progress();
    return Exit::done;
  }

 private:
  Query query_;
  std::string output_;
};

}  // namespace

CommandInfo report_command() {
  return {.name = "report",
          .operands = {"MODEL", "[DATA]"},
          .required = {"output"},
          .summary = "Draw a model, and its errors on DATA, in one HTML file.",
          .example = "foursplit report model.fsm test.csv --output report.html",
          .make = make_command<Report>};
}

}  // namespace foursplit::cli
