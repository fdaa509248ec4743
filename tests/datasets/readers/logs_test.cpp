#include <fmt/format.h>

#include "cells/time.hpp"
#include "formats/triplets.hpp"
#include "foursplit/id_lists.hpp"
#include "ratings/rating_data.hpp"
#include "reading.hpp"

BOOST_AUTO_TEST_SUITE(logs)
using namespace foursplit;
using namespace foursplit::detail;
using namespace foursplit::test;

Triplets log_in(std::string_view bytes, const TripletOptions& options = {.values = ValueColumn::optional}) {
  return read_triplets(Scratch().write("data", bytes), options);
}

// The seconds are those of `date -u -d TEXT +%s`.
BOOST_AUTO_TEST_CASE(times_in_their_usual_spellings) {
  for (const char* text :
       {"2024-07-25T10:30", "2024/7/25 10:30:00", "2024-07-25T10:30:00.000Z", "2024-07-25T12:30:00+02:00",
        "2024-07-25 05:00:00 -0530", "2024-07-25 10:30:00 UTC"}) {
    BOOST_TEST(parse_iso_time(text).value_or(0) == 1721903400, text);
  }
  BOOST_TEST(parse_iso_time("1969-12-31").value_or(0) == -86400);
  for (const char* text :
       {"", "2023-02-29", "25/07/2024", "2024-07-25T", "2024-07-25 10:61", "2024-07-25 10:30 PM"})
    BOOST_TEST(!parse_iso_time(text).has_value(), text);
  for (const double unit : {1.0, 1e3, 1e6, 1e9})
    BOOST_TEST(std::abs(unix_time_of(1721903400 * unit) - 1721903400) < 1e-5);
  BOOST_TEST(unix_time_of(20240725) == 1721865600);
}

BOOST_AUTO_TEST_CASE(weights_and_times_are_not_taken_for_ids_or_counts) {
  const Triplets log = log_in("when,who,w,what\n1970-01-02,a,0.5,x\n100,b,2,y\n",
                              {.values = ValueColumn::optional, .weights = "w", .time = "when"});
  BOOST_TEST(log.use.names == (Texts{"who", "what"}));
  BOOST_TEST(log.times == (Buffer<double>{86400, 100}));
  BOOST_TEST(log.weights == (Buffer<float>{0.5, 2}));
  check_message(error_of([] { log_in("user,item,r,w\na,x,1,1\nb,y,1,-1\n", {.weights = "w"}); }),
                {"line 3", "'w'", "-1"});
  check_message(error_of([] { log_in("user,item,r,t\na,x,1,5\nb,y,1,soon\n", {.time = "t"}); }),
                {"line 3", "'soon'"});
}

BOOST_AUTO_TEST_CASE(bad_lines_are_counted_and_leave_no_id_behind) {
  std::string text = "user,item,count\n";
  for (int line = 0; line < 200; ++line) {
    text += line % 4 == 1   ? fmt::format(",guest{},1\n", line)
            : line % 4 == 2 ? fmt::format("odd{},x,\n", line)
                            : fmt::format("u{},i{},{}\n", line, line % 3, line);
  }
  const Triplets log = log_in(text, {.skip_bad_lines = true});
  BOOST_TEST(log.row_ids.size() == 100U);
  BOOST_TEST(log.column_ids.size() == 3U);
  for (std::size_t e = 0; e < log.values.size(); ++e) {
    BOOST_TEST(log.row_ids[log.rows[e]] == fmt::format("u{}", log.values[e]));
    BOOST_TEST(log.places.line(e) == log.values[e] + 2);
  }
  check_message(joined(log.warnings), {"line 3", "100 of 200"});
  check_message(error_of([&] { log_in(text); }), {"line 3", "`skip_bad_lines`"});
}

BOOST_AUTO_TEST_CASE(times_and_codes_are_passed_over_where_that_is_plain) {
  BOOST_TEST(log_in("who,day,what\n1,2024-07-25,eggs\n2,2024-07-26,jam\n").use.names ==
             (Texts{"who", "what"}));
  BOOST_TEST(log_in("who,what,when_time,mark\na,x,1562933737,5\nb,y,1521515521,2\n", {}).use.names ==
             (Texts{"who", "what", "mark"}));
  const Triplets shop = log_in(
      "InvoiceNo,StockCode,Description,Quantity,InvoiceDate,CustomerID\n"
      "5363,85A,lamp,6,2010-12-01 08:26,178\n5364,71,mug,2,2010-12-01 08:28,179\n");
  BOOST_TEST(shop.use.names == (Texts{"CustomerID", "StockCode", "Quantity"}));
  BOOST_TEST(shop.use.unused_time == "InvoiceDate");
  BOOST_TEST(!log_in("1,7,1562933737\n2,8,1521515521\n").has_values);
}

BOOST_AUTO_TEST_CASE(three_plausible_first_columns_are_kept) {
  for (const Texts& names :
       {Texts{"customer", "product", "paid", "quantity"}, Texts{"patient", "visit", "lipid", "age"},
        Texts{"user", "item", "time_spent", "clicks"}, Texts{"student", "course", "grade", "overall"},
        Texts{"sku", "store", "sales", "week"}, Texts{"business", "member", "mark", "week"}}) {
    const std::string header = names[0] + "," + names[1] + "," + names[2] + "," + names[3];
    BOOST_TEST(log_in(header + "\na,x,3,1\nb,y,4,2\n", {}).use.names ==
               Texts(names.begin(), names.end() - 1));
  }
  BOOST_TEST(log_in("date,product\n2024-07-25,eggs\n2024-07-26,jam\n").use.doubt_as_choices == "");
}

BOOST_AUTO_TEST_CASE(unlikely_columns_raise_a_doubt) {
  const Triplets sensors = log_in("station,day,heat\na,2024-07-25,3\nb,2024-07-26,4\n", {});
  BOOST_TEST(sensors.use.doubt == "");
  check_message(sensors.use.doubt_as_choices, {"'day'", "`columns`"});
  check_message(log_in("user,item,timestamp\na,x,1562933737\n", {}).use.doubt, {"'timestamp'", "`implicit`"});
  check_message(log_in("a,b,c,d\n1.5,2.5,3,4\n2.5,3.5,4,5\n").use.doubt, {"`format=grid`"});
  std::string numbered = "line,who,what,mark\n";
  for (int line = 0; line < 12; ++line) numbered += fmt::format("{},{},{},3\n", line, line % 3, line % 4);
  check_message(log_in(numbered).use.doubt, {"'line'", "`columns`"});
  BOOST_TEST(log_in(numbered, {.columns = {"line", "who", "mark"}}).use.doubt == "");
}

BOOST_AUTO_TEST_CASE(lists_of_ids_and_labels) {
  BOOST_TEST(read_id_list(Scratch().write("l", "a, b\r\n\n \"c\"\"d\" \n7\t0.5")) ==
             (Texts{"a, b", "c\"d", "7"}));
  BOOST_TEST(read_id_list(Scratch().write("l", "")).empty());
  auto labels = read_labels(Scratch().write("l", "1,\"Heat, The\",x\n2,Up,y\n"));
  BOOST_TEST(labels["1"] == "Heat, The");
  BOOST_TEST(labels["2"] == "Up");
}

BOOST_AUTO_TEST_CASE(arrays_in_memory_are_checked) {
  RatingArrays arrays{{"a", "b"}, {"x"}, {1, 0}, {0, 0}, {3, 4}};
  BOOST_TEST(make_ratings(arrays).at(0).row == "b");
  BOOST_TEST(make_ratings(arrays).at(1).value == 4);
  arrays.columns[1] = 1;
  check_message(error_of([&] { make_ratings(arrays); }), {"entry 2"});
  arrays.columns = {0};
  check_message(error_of([&] { make_ratings(arrays); }), {"length"});
}

BOOST_AUTO_TEST_SUITE_END()
