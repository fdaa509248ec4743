#include <barrier>
#include <numeric>
#include <thread>

#include "models/regression/cases.hpp"

BOOST_AUTO_TEST_SUITE(invariance)

using namespace foursplit;
using namespace foursplit::test::fitter;

constexpr std::array all_losses = {Loss::squared, Loss::logistic, Loss::huber, Loss::poisson};

/// Half zeros, with a copy and a complement among the columns, as in one-hot data.
Case awkward(std::uint64_t seed, std::size_t rows, std::size_t columns, Loss loss, std::size_t classes = 2) {
  Case data = planted(seed, rows, columns, 5, loss, 0.5, 4, classes);
  for (std::size_t j = 0; j < columns; ++j) {
    Column copy;
    for (double& value : data.columns[j]) {
      value = j % 2 == 0 ? std::max(value, 0.0) : value > 0 ? 1 : 0;
      copy.push_back(j % 2 == 0 ? 3 * value : 1 - value);
    }
    data.columns.push_back(copy);
  }
  return data;
}

BOOST_AUTO_TEST_CASE(weights_are_repeated_rows) {
  for (const Loss loss : all_losses) {
    Case weighted = planted(3, 90, 25, 4, loss);
    std::vector<std::size_t> rows;
    for (std::size_t i = 0; i < weighted.rows(); ++i) rows.insert(rows.end(), i % 3, i);
    const Case repeated = weighted.with_rows(rows);
    for (std::size_t i = 0; i < weighted.rows(); ++i) weighted.weights.push_back(static_cast<double>(i % 3));
    for (Column& column : weighted.columns) column[0] = 1e30;
    const RegressionOptions options{.k = 4, .ridge = 2, .l1 = 1, .loss = loss};
    check_same_model(weighted.fit(options).model, repeated.fit(options).model, 1e-7);
  }
}

BOOST_AUTO_TEST_CASE(a_weight_of_zero_leaves_the_folds_as_they_are) {
  const Case plain = planted(4, 80, 25, 4);
  std::vector<std::size_t> rows(80);
  std::iota(rows.begin(), rows.end(), 0);
  rows.insert(rows.begin() + 7, 0);
  Case padded = plain.with_rows(rows);
  padded.weights.assign(81, 1);
  padded.weights[7] = 0;
  padded.targets[7] = 1e9;
  BOOST_TEST(padded.fit({}).cv_error->mean == plain.fit({}).cv_error->mean,
             boost::test_tools::tolerance(1e-9));
}

BOOST_AUTO_TEST_CASE(dense_equals_sparse_and_the_lowest_twin_wins) {
  for (const Loss loss : all_losses) {
    for (const std::size_t columns : {20, 300}) {
      Case data = awkward(5, 200, columns, loss);
      const RegressionOptions options{.k = 5, .ridge = 0, .loss = loss};
      const Fit dense = data.fit(options);
      data.sparse = true;
      check_same_model(dense.model, data.fit(options).model, 1e-8);
      BOOST_TEST(dense.model.columns.back() < columns);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_columns_unit_and_origin_change_only_its_coefficient) {
  for (const Loss loss : all_losses) {
    for (const bool sparse : {false, true}) {
      Case data = planted(6, 150, 30, 4, loss);
      data.sparse = sparse;
      for (Column& column : data.columns) {
        for (double& value : column) value = std::round(value * 64);
      }
      const RegressionOptions options{.loss = loss};
      Linear expected = data.fit(options).model;
      for (double& value : data.columns[expected.columns[0]]) value *= 1e-12;
      for (double& value : data.columns[expected.columns[1]]) value += 1.7e12;
      Linear found = data.fit(options).model;
      found.coefficients[0] *= 1e-12;
      expected.intercepts[0] -= 1.7e12 * expected.coefficients[1];
      check_same_model(found, expected, 1e-8);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_faint_feature_is_found_beside_a_huge_one) {
  Case data = planted(7, 60, 12, 0);
  for (std::size_t i = 0; i < 60; ++i) data.targets[i] = 1e9 * data.columns[2][i] + data.columns[8][i];
  const Linear model = data.fit({.k = 5}).model;
  BOOST_TEST(model.columns == (std::vector<Index>{2, 8}), boost::test_tools::per_element());
  BOOST_TEST(coefficient(model, 8) == 1, boost::test_tools::tolerance(1e-6));
}

BOOST_AUTO_TEST_CASE(threads_change_no_bit) {
  Case data = awkward(8, 9000, 12, Loss::logistic);
  for (const bool sparse : {false, true}) {
    data.sparse = sparse;
    check_same_model(data.fit({.loss = Loss::logistic, .max_k = 4}).model,
                     data.fit({.loss = Loss::logistic, .max_k = 4, .run = {.threads = 3}}).model, 0);
  }
}

/// Threads that stand in for processes.
struct Exchange {
  explicit Exchange(std::size_t size) : gate(static_cast<std::ptrdiff_t>(size)), offered(size) {}

  std::barrier<> gate;
  std::vector<Column> offered;
  std::size_t largest_message = 0;
};

class ThreadReducer : public detail::Reducer {
 public:
  ThreadReducer(Exchange& exchange, std::size_t rank) : exchange_(exchange), rank_(rank) {}

  std::size_t rank() const override { return rank_; }
  std::size_t size() const override { return exchange_.offered.size(); }
  void sum(std::span<double> values) const override {
    reduce(values, [](double a, double b) { return a + b; });
  }
  void max(std::span<double> values) const override {
    reduce(values, [](double a, double b) { return std::max(a, b); });
  }

 private:
  void reduce(std::span<double> values, double (*join)(double, double)) const {
    exchange_.offered[rank_].assign(values.begin(), values.end());
    if (rank_ == 0) exchange_.largest_message = std::max(exchange_.largest_message, values.size());
    exchange_.gate.arrive_and_wait();
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = exchange_.offered[0].at(i);
      for (std::size_t other = 1; other < size(); ++other)
        values[i] = join(values[i], exchange_.offered[other].at(i));
    }
    exchange_.gate.arrive_and_wait();
  }

  Exchange& exchange_;
  std::size_t rank_;
};

/// Every shard's result, for the rows between these cuts. The last shard alone sees `last_stop`.
std::vector<Fit> fit_in_shards(const Case& data, const RegressionOptions& options,
                               const std::vector<std::size_t>& cuts, Exchange& exchange,
                               std::int64_t last_stop = -1) {
  std::vector<Fit> fits(cuts.size() - 1);
  std::vector<std::jthread> shards;
  shards.reserve(fits.size());
  for (std::size_t rank = 0; rank < fits.size(); ++rank) {
    shards.emplace_back([&, rank] {
      std::vector<std::size_t> rows(cuts[rank + 1] - cuts[rank]);
      std::iota(rows.begin(), rows.end(), cuts[rank]);
      RegressionOptions own = options;
      if (last_stop >= 0 && rank + 1 == fits.size()) {
        own.run.callback = [&](const Iteration& step) { return step.iteration < last_stop; };
      }
      fits[rank] = data.with_rows(rows).fit(own, ThreadReducer(exchange, rank));
    });
  }
  shards.clear();
  return fits;
}

void check_shards(const Case& data, const RegressionOptions& options) {
  const Fit whole = data.fit(options);
  Exchange exchange(3);
  const std::vector<Fit> fits = fit_in_shards(data, options, {0, 0, data.rows() / 7, data.rows()}, exchange);
  for (const Fit& fit : fits) check_same_model(fit.model, fits.front().model, 0);
  check_same_model(fits.front().model, whole.model, 1e-8);
  BOOST_TEST(fits.front().stability == whole.stability, boost::test_tools::per_element());
  if (whole.cv_error)
    BOOST_TEST(fits.front().cv_error->mean == whole.cv_error->mean, boost::test_tools::tolerance(1e-8));
}

BOOST_AUTO_TEST_CASE(uneven_and_empty_shards_give_the_same_model) {
  for (const Loss loss : all_losses) {
    Case data = awkward(9, 300, 200, loss);
    data.sparse = loss != Loss::huber;
    check_shards(data, {.k = 8, .loss = loss});
  }
  Case positive = awkward(12, 150, 20, Loss::poisson);
  for (double& target : positive.targets) target += 1;
  check_shards(positive, {.k = 3, .loss = Loss::gamma});
  check_shards(awkward(10, 200, 150, Loss::squared), {.path = true, .stability = 2});
  check_shards(awkward(11, 150, 6, Loss::logistic, 3), {.loss = Loss::logistic, .folds = 3, .max_k = 3});
}

BOOST_AUTO_TEST_CASE(messages_do_not_grow_with_the_rows) {
  Exchange exchange(2);
  fit_in_shards(planted(12, 4000, 8, 3), {}, {0, 1000, 4000}, exchange);
  BOOST_TEST(exchange.largest_message < 100U);
}

BOOST_AUTO_TEST_CASE(one_shards_stop_is_everyones) {
  for (const std::optional<double> lambda : {std::optional<double>(), std::optional(5.0)}) {
    Exchange exchange(2);
    const std::vector<Fit> fits =
        fit_in_shards(planted(13, 100, 400, 5), {.k = 5, .lambda = lambda}, {0, 30, 100}, exchange, 3);
    check_same_model(fits[0].model, fits[1].model, 0);
    for (const Fit& fit : fits) BOOST_TEST(to_string(fit.status) == "interrupted");
  }
}

BOOST_AUTO_TEST_SUITE_END()
