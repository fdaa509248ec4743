#include "input/foreign.hpp"

#include "core/fail.hpp"

namespace foursplit::detail {
namespace {

using namespace std::string_view_literals;

[[noreturn]] void refuse(const std::string& name, std::string_view what, std::string_view reader) {
  if (reader.empty()) fail("{}: {} is not read; save the data as CSV", name, what);
  fail("{}: {} is not read; save the data as CSV, or use foursplit from Python on what {} gives", name, what,
       reader);
}

}  // namespace

void refuse_foreign(std::string_view start, const std::string& name) {
  if (start.starts_with("\xD0\xCF\x11\xE0")) refuse(name, "an Excel workbook", "pandas.read_excel");
  if (start.starts_with("PAR1\x15")) refuse(name, "Parquet", "pandas.read_parquet");
  if (start.starts_with("ARROW1\0"sv)) refuse(name, "an Arrow or Feather file", "pandas.read_feather");
  if (start.starts_with("\x89HDF")) refuse(name, "HDF5", "pandas.read_hdf or h5py");
  if (start.starts_with("MATLAB 5.0")) refuse(name, "a MATLAB file", "scipy.io.loadmat");
  if (start.starts_with("SQLite format 3\0"sv)) refuse(name, "an SQLite database", "pandas.read_sql");
  if (start.starts_with("<stata_dta>")) refuse(name, "a Stata file", "pandas.read_stata");
  if (start.starts_with("%PDF-")) refuse(name, "PDF", "");
  if (start.starts_with("RDX3\n") || start.starts_with("RDX2\n") || start.starts_with("X\n\0\0\0"sv))
    refuse(name, "an R data file", "");
  if (start.starts_with("7z\xBC\xAF") || start.starts_with("Rar!\x1A"))
    fail("{}: a 7z or RAR archive is not read; unpack it first", name);
}

void refuse_foreign_member(std::string_view member, const std::string& name) {
  if (member == "[Content_Types].xml" || member == "content.xml")
    refuse(name, "a spreadsheet's workbook", "pandas.read_excel");
}

}  // namespace foursplit::detail
