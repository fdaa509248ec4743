#include "foursplit/any_model.hpp"

#include "archive/archive.hpp"
#include "core/fail.hpp"
#include "core/text.hpp"

namespace foursplit {
namespace {

using namespace detail;

AnyModel model_in(const ArchiveReader& archive) {
  if (archive.kind() == "regression") return SparseRegression::load(archive);
  if (archive.kind() == "completion") return MatrixCompletion::load(archive);
  if (archive.kind() == "feasibility") return Feasibility::load(archive);
  fail("{}: this release knows no {} model", archive.name(), quote(archive.kind()));
}

}  // namespace

AnyModel load_model(const std::filesystem::path& path) { return model_in(ArchiveReader(path)); }
AnyModel load_model(std::istream& stream) { return model_in(ArchiveReader(stream)); }

}  // namespace foursplit
