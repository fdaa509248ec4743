#include <fmt/format.h>

#include <cstring>
#include <sstream>

#include "archive/npy.hpp"
#include "archive/zip.hpp"
#include "formats/detect.hpp"
#include "formats/grid.hpp"
#include "formats/matrix_file.hpp"
#include "formats/triplets.hpp"
#include "reading.hpp"
#include "samples/prediction/batches.hpp"
#include "table/cell_table.hpp"
#include "write/matrices.hpp"

BOOST_AUTO_TEST_SUITE(matrices)
using namespace foursplit;
using namespace foursplit::detail;
using namespace foursplit::test;

Rows read_rows(std::string_view bytes) {
  return rows_in(view_of(read_matrix(Scratch().write("data", bytes)).matrix));
}
void check_unread(std::string_view bytes, const Texts& parts) {
  check_message(error_of([&] { read_rows(bytes); }), parts);
}
std::string market(std::string_view rest) { return fmt::format("%%MatrixMarket matrix {}", rest); }

template <class Number>
std::string npy(std::vector<std::size_t> shape, const std::vector<Number>& numbers, bool by_columns = false) {
  return format_npy_header(npy_header_of<Number>(std::move(shape), by_columns)) +
         std::string(reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number));
}

std::string npz(const std::string& format, std::vector<ZipEntry> entries) {
  entries.push_back({"format.npy", format_npy_header({.kind = 'S', .item_bytes = 3}) + format});
  entries.push_back({"shape.npy", npy<std::int64_t>({2}, {2, 3})});
  entries.push_back({"data.npy", npy<float>({3}, {1, 2, 3})});
  std::string bytes;
  write_zip(entries, [&](std::string_view piece) { bytes += piece; });
  return bytes;
}

BOOST_AUTO_TEST_CASE(matrix_market_storage) {
  BOOST_TEST((read_rows(market("coordinate real general\n% c\n\n2 2 3\n2 1 4\n1 2 3\n2 1 .5")) ==
              Rows{{0, 3}, {4.5, 0}}));
  BOOST_TEST((read_rows(market("coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n")) == Rows{{1, 1}, {1, 0}}));
  BOOST_TEST((read_rows(market("array integer skew-symmetric\n3 3\n1\n2\n3\n")) ==
              Rows{{0, -1, -2}, {1, 0, -3}, {2, 3, 0}}));
  BOOST_TEST((read_rows(market("array real symmetric\n2 2\n1\n2\n3\n")) == Rows{{1, 2}, {2, 3}}));
  check_unread(market("coordinate real general\n2 2 1\n3 1 1\n"), {"line 3", "'3'"});
  check_unread(market("coordinate real general\n2 2 1\n1 1 nan\n"), {"line 3"});
  check_unread(market("coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n"), {"one triangle"});
  check_unread(market("coordinate real skew-symmetric\n2 2 1\n1 1 1\n"), {"diagonal"});
}

BOOST_AUTO_TEST_CASE(the_line_of_sizes_is_no_triplet_and_no_row_of_a_grid) {
  const Scratch scratch;
  const auto path = scratch.write("m", market("coordinate real general\n2 3 2\n1 2 4\n2 1 5\n"));
  const Triplets triplets = read_triplets(path, {.read = {.format = Format::triplets}});
  BOOST_TEST(Numbers(triplets.values.begin(), triplets.values.end()) == (Numbers{4, 5}));
  BOOST_TEST(read_grid(path).values == (Numbers{0, 4, 0, 5, 0, 0}));
  Numbers cells = read_grid(path, {.format = Format::grid}).values;
  std::ranges::replace_if(cells, is_missing, -1);
  BOOST_TEST(cells == (Numbers{-1, 4, -1, 5, -1, -1}));
  const auto vast = scratch.write("vast", market("coordinate real general\n10000 5001 1\n1 1 1\n"));
  check_message(error_of([&] { read_grid(vast, {.format = Format::grid}); }), {"vast", "limit"});
}

BOOST_AUTO_TEST_CASE(numpy_layouts) {
  const Rows expected = {{1, 0, 2}, {0, 3, 0}};
  const auto indices = [](const std::vector<int>& numbers) { return npy<int>({numbers.size()}, numbers); };
  BOOST_TEST((read_rows(npy<std::int16_t>({2, 3}, {1, 0, 2, 0, 3, 0})) == expected));
  BOOST_TEST((read_rows(npy<float>({2, 3}, {1, 0, 0, 3, 2, 0}, true)) == expected));
  BOOST_TEST(
      (read_rows(replaced(npy<std::uint16_t>({2}, {0x0100, 0x0001}), "<u2", ">u2")) == Rows{{1}, {256}}));
  BOOST_TEST(
      (read_rows(replaced(npy<std::uint16_t>({2}, {0x3C00, 0xC100}), "<u2", "<f2")) == Rows{{1}, {-2.5}}));
  BOOST_TEST((read_rows(npz("csr", {{"indptr.npy", indices({0, 2, 3})},
                                    {"indices.npy", indices({0, 2, 1})}})) == expected));
  BOOST_TEST((read_rows(npz("coo", {{"row.npy", indices({0, 0, 1})}, {"col.npy", indices({0, 2, 1})}})) ==
              expected));
  check_unread(npz("csr", {{"indptr.npy", indices({0, 3, 2})}, {"indices.npy", indices({0, 2, 1})}}),
               {"indptr"});
  check_unread(npz("csc", {{"indptr.npy", indices({0, 1, 2, 3})}, {"indices.npy", indices({0, 2, 1})}}),
               {"indices"});
  check_unread(npy<double>({2, 2}, {1, 2, NAN, 4}), {"row 2, column 1", "NaN"});
  check_unread(npy<double>({1}, {1, 2}), {"follows"});
}

BOOST_AUTO_TEST_CASE(an_array_is_predicted_in_batches_whatever_its_order) {
  constexpr std::size_t rows = 200000;
  const Trained trained("1,2,3,4\n4,3,5,1\n");
  const Schema schema = trained.set.schema(std::vector<Index>{2, 0});
  std::vector<float> by_rows(3 * rows), by_columns(3 * rows);
  Rows expected;
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < 3; ++j)
      by_rows[3 * i + j] = by_columns[j * rows + i] = static_cast<float>(3 * i + j);
    expected.push_back({by_rows[3 * i + 2], by_rows[3 * i]});
  }
  const auto check = [&](const std::string& bytes, bool transpose, bool streams) {
    Rows found;
    std::size_t batches = 0;
    stream_samples(Scratch().write("new", bytes), {.transpose = transpose}, schema, {},
                   [&](const Batch& batch) {
                     std::ranges::move(rows_in(view_of(batch.features)), std::back_inserter(found));
                     ++batches;
                   });
    BOOST_TEST((found == expected));
    BOOST_TEST((batches > 1) == streams);
  };
  check(npy({rows, 3}, by_rows), false, true);
  check(npy({rows, 3}, by_columns, true), false, true);
  check(npy({3, rows}, by_columns), true, true);
  check(npy({3, rows}, by_rows, true), true, true);
  const Scratch scratch;
  scratch.write("a", npy({3, rows}, by_columns));
  check(scratch.run("gzip -1c a").out, true, false);
  by_columns[rows + 6] = NAN;
  check_message(error_of([&] { check(npy({3, rows}, by_columns), true, true); }), {"row 2, column 7", "NaN"});
}

BOOST_AUTO_TEST_CASE(a_boastful_header_is_refused_without_allocating) {
  check_unread(market("coordinate real general\n4 4 1999999999\n1 1 1\n"), {"only 1"});
  check_unread(market("array real general\n1000000000 1000000000\n1\n"), {"only 1"});
  check_unread(market("coordinate real general\n1000000000 1000000000 1\n1 1 1\n"), {"limit"});
  const std::string boastful = npy<double>({1000000000, 1000}, {1});
  check_unread(boastful, {"cut short"});
  const Scratch scratch;
  scratch.write("a", boastful);
  check_unread(scratch.run("gzip -c a").out, {"cut short"});
  check_unread(std::string(2000001, ',') + "1\n", {"line 1", "limit"});
}

BOOST_AUTO_TEST_CASE(what_is_written_reads_back) {
  const SparseMatrix sparse{3, 3, {0, 2, 2, 3}, {0, 2, 1}, {0.1, -1e-300, 3e20}};
  const DenseMatrix dense{2, 3, {1.0 / 3, 0, -2, 5e-324, 7, 1e5}};
  for (const MatrixView& matrix : {MatrixView(sparse.view()), MatrixView(dense.view())}) {
    std::ostringstream table, mtx, svm;
    write_table(table, matrix, {}, Texts{"a", "b,c", "d"});
    write_matrix_market(mtx, matrix);
    write_libsvm(svm, matrix, {});
    for (const std::string& bytes : {table.str(), mtx.str(), svm.str()})
      BOOST_TEST((read_rows(bytes) == rows_in(matrix)), bytes);
  }
  std::ostringstream array, vector;
  write_npy(array, dense.view());
  write_npy(vector, dense.values);
  BOOST_TEST((read_rows(array.str()) == rows_in(dense.view())));
  BOOST_TEST(read_vector(Scratch().write("v", vector.str())) ==
             Numbers(dense.values.begin(), dense.values.end()));
  check_unread("a,b\n1,2\n3,\n", {"line 3", "'b'", "missing"});
}

/// A table's cells that are numbers, with 0 for the others.
Rows numbers_in_table(const std::filesystem::path& path) {
  Input input = open_input(path, {});
  const Layout layout = open_table(*input.text, {});
  CellPlan plan;
  for (std::size_t j = 0; j < layout.width; ++j) plan.kept.push_back(j);
  CellCollector collector(layout, plan);
  collector.read(*input.text);
  DenseMatrix cells = collector.finish().cells;
  for (double& cell : cells.values) cell = is_number(cell) ? cell : 0;
  return rows_in(cells.view());
}

/// The folder's README has a row for each file: whether to read it, its shape, its nonzeros and their sum.
BOOST_AUTO_TEST_CASE(other_projects_files_are_read_as_their_own_readers_do, *needs_real_data()) {
  std::istringstream readme(read_file(real_data("formats/README.md")));
  int files = 0;
  for (std::string line; std::getline(readme, line);) {
    if (!contains(line, "| read |") && !contains(line, "| refused |")) continue;
    std::istringstream fields(replaced(replaced(line, "|", " "), "`", ""));
    std::string name, result, shape;
    double nonzeros = 0, sum = 0;
    fields >> name >> result >> shape >> nonzeros >> sum;
    const auto path = real_data("formats/" + name);
    ++files;
    BOOST_TEST_CONTEXT(name) {
      if (result == "refused") {
        check_message(error_of([&] { read_matrix(path); }), {name});
        continue;
      }
      const Rows rows =
          name.starts_with("csv") ? numbers_in_table(path) : rows_in(view_of(read_matrix(path).matrix));
      BOOST_TEST(fmt::format("{}×{}", rows.size(), rows[0].size()) ==
                 (contains(shape, "×") ? shape : shape + "×1"));
      double found_nonzeros = 0, found_sum = 0;
      for (const Numbers& row : rows) {
        for (const double value : row) {
          found_nonzeros += value != 0 ? 1 : 0;
          found_sum += value;
        }
      }
      BOOST_TEST(found_nonzeros == nonzeros);
      BOOST_TEST(std::abs(found_sum - sum) <= 1e-11 * std::max(1.0, sum));
    }
  }
  BOOST_TEST(files >= 40);
}

BOOST_AUTO_TEST_SUITE_END()
