#include <fmt/format.h>

#include "core/random.hpp"
#include "datasets/readers/reading.hpp"
#include "formats/triplets.hpp"
#include "foursplit/borrow_samples.hpp"
#include "foursplit/error.hpp"
#include "samples/prediction/batches.hpp"

namespace foursplit::test {
namespace {

BOOST_AUTO_TEST_SUITE(columns)

BOOST_AUTO_TEST_CASE(further_missing_cells_match_by_value_or_in_any_case) {
  const Trained read("a,b,y\n.,1,1\n2,-999.0,2\n4,Lost,3\n-999,5,4\n7,7,-999\n",
                     {.read = {.missing = {"-999", ".", "lost"}}});
  BOOST_TEST((read.rows() == Rows{{3, 1}, {2, 3}, {4, 3}, {3, 5}}));
  check_refused("1 1:-999\n2 1:3\n", {"`missing`", "tables"}, {.read = {.missing = {"-999"}}});

  const Scratch scratch;
  const auto log = scratch.write("log", "user,item,rating\na,x,4\nb,x,-999\nb,y,None\n");
  detail::TripletOptions options{.read = {.missing = {"-999"}}};
  check_message(error_of([&] { detail::read_triplets(log, options); }), {"line 3", "missing"});
  options.skip_bad_lines = true;
  BOOST_TEST(detail::read_triplets(log, options).values.size() == 1U);
}

BOOST_AUTO_TEST_CASE(none_is_missing_among_numbers_and_a_level_among_words) {
  const Trained read("a,wall,y\nNone,None,1\n2,Brick,2\n\\N,None,3\n4,Brick,4\nNone,None,5\n9,None,None\n");
  BOOST_TEST(read.names() == (Texts{"a", "wall=None"}));
  BOOST_TEST((read.rows() == Rows{{3, 1}, {2, 0}, {3, 1}, {4, 0}, {3, 1}}));
  const Samples later = read_samples(Scratch().write("new", "a,wall\nNone,Brick\n"));
  BOOST_TEST((rows_in(view_of(match_samples(later, read.schema()).features)) == Rows{{3, 0}}));
  check_refused("a,y\n1,1\nNone,2\n3,3\n4,4\noops,5\n", {"line 6", "'oops'"});
}

BOOST_AUTO_TEST_CASE(features_too_small_to_square_are_named) {
  const Trained table("p,zero,mixed,y\n1e-160,0,1e-200,1\n0,0,0.5,2\n-3e-170,0,0,4\n");
  BOOST_TEST(table.warns("rescale 'p'\n"), joined(table.set.warnings));
  BOOST_TEST(Trained("1 1:2 7:1e-160\n2 1:3\n").warns("rescale '7'\n"));
}

BOOST_AUTO_TEST_CASE(named_numbers_are_categories) {
  const Trained read("zone,x,y\n10,1,1\n2,2,2\n10.0,3,3\n7,4,5\n", {.categorical = {"zone"}});
  BOOST_TEST(read.names() == (Texts{"zone=7", "zone=10", "x"}));
  BOOST_TEST((read.rows() == Rows{{0, 1, 1}, {0, 0, 2}, {0, 1, 3}, {1, 0, 4}}));
  check_refused("zone,y\n1,2\n", {"'zome'", "'zone'"}, {.categorical = {"zome"}});
}

BOOST_AUTO_TEST_CASE(codes_that_are_mostly_digits_are_no_slips) {
  const auto table = [](int every, int kinds) {
    std::string text = "x,ticket,y\n";
    for (int i = 0; i < 120; ++i)
      text += fmt::format("{},{}{},{}\n", i % 7, i % every == 0 ? "PC " : "", 100 + i % kinds, i % 5);
    return text;
  };
  const Trained tickets(table(4, 80));
  BOOST_TEST(tickets.names() == Texts{"x"});
  check_message(joined(tickets.set.warnings), {"identifier", "'ticket'"});
  BOOST_TEST(Trained(table(4, 12)).names().size() == 12U);
  check_refused(table(30, 80), {"line 2", "'PC 100'"});
}

BOOST_AUTO_TEST_CASE(a_table_in_memory_means_what_its_file_does) {
  detail::Random random(3);
  for (int round = 0; round < 20; ++round) {
    Table table{.columns = {{"x"}, {"soil"}, {"code"}, {"w"}, {"y"}}};
    table.columns[1].levels = {"sand", "NA", " clay ", "unused", "7"};
    std::string text = ",x,soil,code,w,y\n";
    for (int i = 0; i < 30; ++i) {
      const Numbers x = {random.normal(), random.normal(), NAN, -999};
      const std::vector<int> soils = {-1, 0, 0, 0, 1, 2, 2, 4};
      const Numbers row = {x[random.below(4)], 0, 1.0 * i * i, 1.0 + i % 3, i == 7 ? NAN : random.normal()};
      const int soil = soils[random.below(8)];
      for (const int j : {0, 2, 3, 4}) table.columns[j].numbers.push_back(row[j]);
      table.columns[1].codes.push_back(soil);
      table.row_names.push_back(fmt::format("r{}", i));
      text += fmt::format("r{},{},{},{},{},{}\n", i, row[0], soil < 0 ? "" : table.columns[1].levels[soil],
                          row[2], row[3], row[4]);
    }
    SampleOptions options{.weights = "w", .read = {.missing = {"-999"}}};
    (round % 2 == 0 ? options.categorical : options.ignore) = {"code"};
    const Trained file(text, options);
    const detail::TrainingSet set(make_samples(table, options), file.alone);
    BOOST_TEST((rows_in(set.features) == file.rows()));
    BOOST_TEST(set.checksum() == file.set.checksum());
    BOOST_TEST(set.warnings.size() == file.set.warnings.size());
  }
}

BOOST_AUTO_TEST_CASE(a_malformed_table_is_refused) {
  const auto refused = [](const TableColumn& column, const Texts& parts) {
    const Table table{.columns = {column, {"y", {1, 2, 4}}}, .name = "frame"};
    const detail::Reducer alone;
    check_message(error_of([&] { detail::TrainingSet(make_samples(table), alone); }), parts);
  };
  refused({"x", {1, 2}}, {"frame", "'y'", "3 cells"});
  refused({"x", {}, {0, 1, 0}, {"a"}}, {"'x'", "code 1"});
  refused({"x", {1}, {0, 0}, {"a"}}, {"not both"});
  refused({"x", {1, INFINITY, 2}}, {"frame, row 2, column 'x'", "infinite"});
  refused(text_column("x", {"1", "2", "two"}), {"row 3", "'two'"});
}

BOOST_AUTO_TEST_CASE(borrowed_arrays_are_not_copied_and_keep_their_owner) {
  auto values = std::make_shared<Numbers>(Numbers{1, 2, 3, 4});
  const std::vector<std::int32_t> indices = {0, 2, 0, 1};
  const double* first = values->data();
  const std::weak_ptr<Numbers> watch = values;
  {
    const Samples dense = borrow_samples(DenseArray{2, 2, first, values}, {1, 2});
    const Samples sparse =
        borrow_samples(SparseArray{3, 2, {0, 2, 4}, indices.data(), first, values}, {1, 2, 3});
    for (const SparseArray& bad :
         {SparseArray{3, 2, {0, 3, 4}, indices.data(), first},
          SparseArray{2, 2, {0, 2, 4}, indices.data(), first},
          SparseArray{3, 2, {0, 4}, indices.data(), first}, SparseArray{-1, 0, {0}}}) {
      BOOST_CHECK_THROW(borrow_samples(bad), Error);
    }
    values.reset();
    const detail::Reducer alone;
    BOOST_TEST(std::get<detail::DenseView>(detail::TrainingSet(dense, alone).features).values == first);
    const detail::TrainingSet set(sparse, alone);
    BOOST_TEST(std::get<detail::SparseView>(set.features).values == first);
    BOOST_TEST((rows_in(set.features) == Rows{{1, 3}, {0, 4}, {2, 0}}));
  }
  BOOST_TEST(watch.expired());
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace
}  // namespace foursplit::test
