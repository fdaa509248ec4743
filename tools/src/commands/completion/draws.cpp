#include <fmt/format.h>

#include <deque>

#include "commands/completion/commands.hpp"
#include "core/fail.hpp"
#include "foursplit/completion.hpp"
#include "frame/console.hpp"

namespace foursplit::cli {

Paths draw_files(const std::filesystem::path& output, std::int64_t count) {
  if (output.empty() || output == "-")
    fail_option("--draws writes several files, and needs --output FILE.csv");
  Paths files;
  for (std::int64_t draw = 1; draw <= count; ++draw) {
    files.push_back(output.parent_path() /
                    fmt::format("{}-{}{}", output.stem().string(), draw, output.extension().string()));
  }
  return files;
}

void write_draws(const MatrixCompletion& model, const Query& query, const Paths& files) {
  if (!model.holds_grid(query.data, {.columns = query.columns, .read = query.samples.read}))
    fail_option("--draws is for a grid, and this is read as pairs; --interval gives their spread");
  if (query.interval) fail_option("--interval is for pairs, and --draws for a grid");
  std::deque<Output> outputs;
  std::vector<std::ostream*> streams;
  for (const std::filesystem::path& file : files) streams.push_back(&outputs.emplace_back(file).stream());
  console::warn(
      model.fill_file(query.data, streams, {query.round, true, query.run.seed, query.samples.read}));
  for (Output& output : outputs) output.commit();
}

}  // namespace foursplit::cli
