#include "formats/triplets.hpp"

#include <fmt/format.h>

#include "core/random.hpp"
#include "formats/grid.hpp"
#include "reading.hpp"
#include "write/grid.hpp"

BOOST_AUTO_TEST_SUITE(triplets_and_grids)
using namespace foursplit;
using namespace foursplit::detail;
using namespace foursplit::test;

Triplets triplets_in(std::string_view bytes, const TripletOptions& options = {}) {
  return read_triplets(Scratch().write("data", bytes), options);
}

std::string listed(const Triplets& triplets) {
  std::string list;
  for (std::size_t k = 0; k < triplets.values.size(); ++k) {
    list += fmt::format("{} {} {};", triplets.row_ids[triplets.rows[k]],
                        triplets.column_ids[triplets.columns[k]], triplets.values[k]);
  }
  return list;
}

/// Reading and streaming must give the same.
std::string entries_in(std::string_view bytes, const TripletOptions& options = {}) {
  std::string list;
  stream_triplets(Scratch().write("data", bytes), options, [&](std::span<const Triplet> batch) {
    for (const Triplet& entry : batch) list += fmt::format("{} {} {};", entry.row, entry.column, entry.value);
  });
  BOOST_TEST((list == listed(triplets_in(bytes, options))));
  return list;
}

BOOST_AUTO_TEST_CASE(triplet_forms) {
  for (const char* form :
       {"7,07,4.5\n7.0,NA,0\n", "7::07::4.5::99\n7.0::NA::0::99\n", "  7  07  4.5\r\n7.0\tNA 0",
        "u;i;r\n7;07;4,5\n7.0;NA;0,0\n", "Rating,movieId,user_id\n4.5,07,7\n0,NA,7.0\n",
        "Title\n\n,a,b,c\n0,7,07,4.5\n1,7.0,NA,0\n"}) {
    BOOST_TEST(entries_in(form) == "7 07 4.5;7.0 NA 0;");
  }
  BOOST_TEST(entries_in("a,b,c,d\n1,x,y,2\n", {.columns = {"c", "2", "D"}}) == "y x 2;");
  BOOST_TEST(entries_in("user,item,timestamp\na,b,99\n", {.values = ValueColumn::optional}) == "a b 1;");
  BOOST_TEST(
      entries_in(
          "%%MatrixMarket matrix coordinate real symmetric\n2000000000 2000000000 1\n2000000000 1 0\n") ==
      "2000000000 1 0;1 2000000000 0;");
  for (const char* line : {"a,b,high", "a,b,", "a,b,NaN", "a,b", ",b,3", "a,b,4,5", "Total,,9"}) {
    check_message(error_of([&] { triplets_in(fmt::format("a,b,1\nc,d,2\n{}\ne,f,3\n", line)); }),
                  {"data, line 3"});
  }
}

BOOST_AUTO_TEST_CASE(a_first_pair_is_no_header_unless_it_plainly_is) {
  const TripletOptions pairs{.values = ValueColumn::unused, .known_names = {"who", "what", "stars"}};
  BOOST_TEST(entries_in("ann,dune\nbob,emma\ncy,ulysses\n", pairs) == "ann dune 1;bob emma 1;cy ulysses 1;");
  BOOST_TEST(entries_in("new,7\n1,7\n2,8\n", pairs) == "new 7 1;1 7 1;2 8 1;");
  BOOST_TEST(entries_in("What,Who\ndune,ann\n", pairs) == "ann dune 1;");
  BOOST_TEST(entries_in("item,user\ndune,ann\n", pairs) == "ann dune 1;");
  BOOST_TEST(entries_in("left,right\n1,2\n", pairs) == "1 2 1;");
}

BOOST_AUTO_TEST_CASE(what_may_not_be_meant_gets_a_warning) {
  check_message(joined(triplets_in("ann,x,1\nAnn,x,2\n").warnings), {"'ann' and 'Ann'"});
  check_message(joined(triplets_in("ann,x,1\nbob,x,2\nTotal,all,3\n").warnings), {"line 3", "totals"});
  check_message(joined(read_grid(Scratch().write("g", ",a,b,\nr,1,2,\ns,3,4,\n,,,\n")).warnings),
                {"trailing separator", "line 4"});
}

BOOST_AUTO_TEST_CASE(repeated_pairs_are_kept_with_their_lines) {
  const Triplets triplets = triplets_in("a,x,1\nb,x,2\n\na,x,4\n");
  BOOST_TEST(listed(triplets) == "a x 1;b x 2;a x 4;");
  BOOST_TEST(triplets.places.line(2) == 4U);
}

BOOST_AUTO_TEST_CASE(ids_are_numbered_alike_on_any_threads) {
  Random random(6);
  std::string text;
  for (int i = 0; i < 100000; ++i) {
    const std::pair pair{random.below(i / 8 + 1), random.below(50)};
    text += fmt::format("customer-{} {} {}\n", pair.first, pair.second, i % 5);
  }
  const Triplets serial = triplets_in(text, {.read = {.threads = 1}});
  const Triplets parallel = triplets_in(text, {.read = {.threads = 3}});
  BOOST_TEST((listed(parallel) == replaced(text, "\n", ";")));
  BOOST_TEST((serial.rows == parallel.rows));
}

Grid grid_in(std::string_view bytes) { return read_grid(Scratch().write("data", bytes)); }

BOOST_AUTO_TEST_CASE(a_grid_prints_back_as_it_was) {
  for (const char* text : {",,\n1,,3\n,,\n4,5,\n", ";a;b\nr;1,5;\ns;;2\n",
                           "name\ta\tb\n\"r\"\"\"\t1\t2\ns\t\t3\n", "a b\nr 1 NA\ns 2 3\n", "1\t2\n\t\n3\t\n",
                           "1,2,3\n4,5,7\n", "country,2019,2020\nPeru,1.5,\nChad,2,3\n", ",,,\n"}) {
    std::string printed;
    append_grid(printed, grid_in(text));
    BOOST_TEST(printed == text);
  }
  const Grid holes = grid_in(",,\n1,,3\n\n,,\n4,5,\n");
  BOOST_TEST(holes.rows == 4U);
  BOOST_TEST(holes.columns == 3U);
  BOOST_TEST(holes.places.line(3) == 5U);
  const Grid years = grid_in("Output\n\ncountry,2019,2020\nPeru,1.5,\nChad,2,3\n");
  BOOST_TEST(years.column_names == (Texts{"2019", "2020"}));
  BOOST_TEST(years.row_names == (Texts{"Peru", "Chad"}));
  BOOST_TEST(grid_in("1,2,3\n4,5,7\n").rows == 2U);
  BOOST_TEST(contains(joined(grid_in("1,2\n3,4\n5,6\n1,1\n10,13\n").warnings), "totals"));
  check_message(error_of([] { grid_in("a,b\n1,2\n3,x\n4,5\n"); }), {"line 3", "'b'"});
}

BOOST_AUTO_TEST_SUITE_END()
