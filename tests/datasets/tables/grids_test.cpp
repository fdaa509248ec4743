#include <fmt/format.h>

#include "datasets/readers/reading.hpp"
#include "formats/grid.hpp"
#include "ratings/feature_table.hpp"
#include "ratings/rating_data.hpp"
#include "write/grid.hpp"

namespace foursplit::test {
namespace {

BOOST_AUTO_TEST_SUITE(grids)

using detail::Grid;
using detail::GridOptions;

Grid mixed(std::string_view text, const GridOptions& options = {}) {
  return detail::read_mixed_grid(Scratch().write("data", text), options);
}

std::string roles_of(const Grid& grid) {
  std::string roles;
  for (std::size_t j = 0; j < grid.columns; ++j) roles += "ncp"[static_cast<int>(grid.role_of(j))];
  return roles;
}

std::string written(const Grid& grid) {
  std::string text;
  detail::append_grid(text, grid);
  return text;
}

const std::string birds =
    "species,ring,seen,zip,site,mass,eggs\n"
    "Adelie,A-1,2024-01-05,01234,007,3.5,\nGentoo,B-2,2024-01-06,,1.50,,\n,C-3,,01234,,4,\n"
    "Adelie,D-4,2024-02-01,7,3,-999,\nGentoo,,2024-02-02,7.0,4,5,\nAdelie,F-6,2024-02-03,NA,5,None,\n"
    "Gentoo,G-7,2024-02-04,7,6,6,\n";
const GridOptions bird_options{{"site"}, {"zip"}, nullptr, {.missing = {"-999"}}};

BOOST_AUTO_TEST_CASE(a_table_is_taken_as_it_comes) {
  const Grid grid = mixed(birds, bird_options);
  BOOST_TEST(roles_of(grid) == "cppcpnn");
  BOOST_TEST(grid.kinds[0].levels == (Texts{"Adelie", "Gentoo"}));
  BOOST_TEST(grid.kinds[3].levels == (Texts{"01234", "7"}));
  check_message(joined(grid.warnings), {"'ring'", "'seen'", "'eggs'"});
  const std::string tidy =
      replaced(replaced(replaced(replaced(birds, "7.0", "7"), "NA", ""), "-999", ""), "None", "");
  BOOST_TEST(written(grid) == tidy);
  BOOST_TEST(written(grid_of(table_of(grid), bird_options)) == tidy);
}

BOOST_AUTO_TEST_CASE(a_model_settles_the_columns_of_later_rows) {
  const Grid trained = mixed(birds, bird_options);
  const detail::KnownColumns known{trained.column_names, trained.kinds};
  const std::string later = "species,mass,zip,ring,note\nGentoo,,1234,0012,late\n,,01234,,\n";
  std::string text;
  detail::stream_mixed_grid(Scratch().write("later", later), {.known = &known}, [&](const Grid& part) {
    BOOST_TEST(roles_of(part) == "cncpp");
    text += written(part);
  });
  BOOST_TEST(text == later);
  check_message(error_of([&] { mixed("species,mass\nAdelie,heavy\n", {.known = &known}); }),
                {"line 2", "'heavy'"});
}

BOOST_AUTO_TEST_CASE(distinct_first_words_label_the_rows_and_a_stray_word_is_an_error) {
  const Grid grid = mixed("name,a,b\nann,1,2\nbob,,3\ncy,4,\n");
  BOOST_TEST(grid.row_names == (Texts{"ann", "bob", "cy"}));
  BOOST_TEST(grid.kinds.empty());
  check_message(error_of([] { mixed("a,b\n1,2\n3,x\n4,5\n"); }), {"line 3", "'b'", "'x'"});
}

BOOST_AUTO_TEST_CASE(any_nan_in_an_array_is_a_hole) {
  const std::string header = "{'descr': '<f8', 'fortran_order': False, 'shape': (2, 2), }";
  const Numbers cells = {1, -NAN, std::nan("7"), 4};
  const std::string bytes = std::string("\x93NUMPY\1\0\x76\0", 10) + header +
                            std::string(117 - header.size(), ' ') + "\n" +
                            std::string(reinterpret_cast<const char*>(cells.data()), 32);
  BOOST_TEST(written(mixed(bytes)) == "1,\n,4\n");
  BOOST_TEST(written(mixed(bytes, {.read = {.missing = {"4"}}})) == "1,\n,\n");
}

Texts listed(const Ratings& ratings) {
  Texts lines;
  for (std::int64_t e = 0; e < ratings.size(); ++e)
    lines.push_back(fmt::format("{} {} {}", ratings.at(e).row, ratings.at(e).column, ratings.at(e).value));
  return lines;
}

BOOST_AUTO_TEST_CASE(a_category_becomes_indicators_of_its_common_levels) {
  const Table table{
      {{"x", {1, NAN, 3, 4, 5, 6}}, text_column("soil", {"peat", "clay", "sand", "", "sand", "clay"})}};
  const Texts entries = {"1 x 1",         "2 soil=clay 1", "2 soil=sand 0", "3 x 3",         "3 soil=clay 0",
                         "3 soil=sand 1", "4 x 4",         "5 x 5",         "5 soil=clay 0", "5 soil=sand 1",
                         "6 x 6",         "6 soil=clay 1", "6 soil=sand 0"};
  BOOST_TEST(listed(make_ratings(table, {.read = {.format = Format::grid}})) == entries,
             boost::test_tools::per_element());
  check_message(joined(make_ratings(table, {.read = {.format = Format::grid}}).warnings()),
                {"'peat'", "'soil'"});
  check_message(error_of([&] { make_ratings(table, {.ignore = {"x"}}); }), {"`ignore`", "grid"});
}

BOOST_AUTO_TEST_CASE(an_empty_column_in_memory_is_named) {
  const Table table{{{"", {1, 2, 3}}, {"", {NAN, NAN, NAN}}}};
  check_message(joined(make_ratings(table, {.read = {.format = Format::grid}}).warnings()),
                {"no value", "'2'"});
}

BOOST_AUTO_TEST_CASE(triplets_in_memory_mean_what_their_file_does) {
  Table table{{{"rating", {4, 0.25, NAN, 1e20}},
               text_column("item", {"a,\"b", "#c", "d", "007"}),
               {"user", {7, 1e6, 7, 8}}}};
  const std::string text = "rating,item,user\n4,\"a,\"\"b\",7\n0.25,#c,1000000\n,d,7\n1e20,007,8\n";
  const RatingOptions options{.skip_bad_lines = true};
  const Texts entries = listed(make_ratings(table, options));
  BOOST_TEST(entries == (Texts{"7 a,\"b 4", "1000000 #c 0.25", "8 007 1e+20"}));
  BOOST_TEST(entries == listed(read_ratings(Scratch().write("log", text), options)));
  check_message(error_of([&] { make_ratings(table); }), {"the table, row 3", "missing"});
}

BOOST_AUTO_TEST_CASE(side_features_are_numbers_words_and_tags) {
  const SideFeatures features = read_side_features(Scratch().write(
      "films",
      "id,title,year,genres,kind\n007,A,1e300,war|drama,film\n2,B,3e300,drama| war|war,\n3,C,,noir,film\n"));
  BOOST_TEST(features.names() == (Texts{"year", "genres=war", "genres=drama", "kind=film"}));
  check_message(joined(features.warnings()), {"identifier", "'title'"});
  const detail::FeatureTable& table = data_of(features);
  BOOST_TEST(table.ids[0] == "007");
  BOOST_TEST(table.starts == (std::vector<std::size_t>{0, 4, 7, 8}));
  BOOST_TEST(table.features == (std::vector<detail::Index>{0, 1, 2, 3, 0, 1, 2, 3}));
  BOOST_TEST(table.values == (std::vector<float>{-1, 1, 1, 1, 1, 1, 1, 1}));

  const auto error_with = [](const Numbers& ids, const Texts& cells) {
    return error_of([&] { SideFeatures(Table{{{"id", ids}, text_column("x", cells)}}); });
  };
  BOOST_TEST(error_with({1, 2, 3}, {"1", "2", "4"}) == "");
  check_message(error_with({1, 2, 1}, {"1", "2", "4"}), {"row 3", "'1'", "row 1"});
  check_message(error_with({1, 2, 3}, {"1", "2", "x"}), {"row 3", "'x'"});
  check_message(error_with({1, 2, 3}, {"1", "1", "1"}), {"no feature"});
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace foursplit::test
