// The swept Hessian against minima that are found afresh, by plain coordinate descent.
#include "regression/search/swept_hessian.hpp"

#include <limits>

#include "models/regression/cases.hpp"

BOOST_AUTO_TEST_SUITE(swept_hessian)

using namespace foursplit;
using namespace foursplit::test::fitter;
using boost::test_tools::tolerance;
using detail::Vector;
using detail::regression::Penalty;
using detail::regression::Quadratic;
using detail::regression::SweptHessian;
using Blocks = std::vector<std::size_t>;

constexpr double unbounded = std::numeric_limits<double>::infinity();

/// ½‖Ax − b‖² around 0. The first column stands for the intercept, and the rest form blocks of this width.
Quadratic least_squares(const Case& data, std::size_t width, double bound = unbounded) {
  const std::size_t size = data.columns.size();
  Quadratic model{.starts = {0},
                  .intercepts = 1,
                  .centre = Vector(size, 0.0),
                  .lower = Vector(size, -bound),
                  .upper = Vector(size, bound),
                  .loss = detail::dot(data.targets, data.targets) / 2};
  for (std::size_t start = 1; start <= size; start += width) model.starts.push_back(start);
  model.groups.resize(model.blocks() - 1);
  std::iota(model.groups.begin(), model.groups.end(), 0);
  for (const Column& column : data.columns) {
    model.slope.push_back(detail::dot(column, data.targets));
    for (const Column& other : data.columns) model.hessian.push_back(detail::dot(column, other));
  }
  return model;
}

double minimum_on(const Quadratic& model, const Penalty& penalty, Blocks blocks) {
  blocks.push_back(0);
  Vector x(model.size(), 0.0);
  for (int sweep = 0; sweep < 150; ++sweep) {
    for (const std::size_t block : blocks) {
      for (std::size_t j = model.starts[block]; j < model.starts[block + 1]; ++j) {
        const Penalty own = block == 0 ? Penalty{} : penalty;
        x[j] = 0;
        const double pull = model.slope[j] - detail::dot(model.row(j), x);
        const double shrunk = std::copysign(std::max(std::abs(pull) - own.l1, 0.0), pull);
        x[j] = std::clamp(shrunk / (model.row(j)[j] + own.ridge), model.lower[j], model.upper[j]);
      }
    }
  }
  double objective = model.loss;
  for (std::size_t j = 0; j < x.size(); ++j) {
    objective += x[j] * (detail::dot(model.row(j), x) / 2 - model.slope[j]);
    if (j > 0) objective += penalty.ridge / 2 * x[j] * x[j] + penalty.l1 * std::abs(x[j]);
  }
  return objective;
}

Blocks toggled(Blocks blocks, std::size_t block) {
  if (std::erase(blocks, block) == 0) blocks.push_back(block);
  return blocks;
}

BOOST_AUTO_TEST_CASE(it_stays_at_the_minimum_as_blocks_come_and_go) {
  for (std::uint64_t seed = 0; seed < 16; ++seed) {
    const Quadratic model =
        least_squares(planted(seed, 60, 13, 6), seed % 2 == 0 ? 1 : 3, seed / 2 % 2 == 0 ? unbounded : 0.3);
    const Penalty penalty{.ridge = seed / 4 % 2 == 0 ? 0.0 : 9.0, .l1 = seed / 8 == 0 ? 0.0 : 12.0};
    SweptHessian swept(model, penalty, model.centre);
    Random random(seed);
    for (int move = 0; move < 30; ++move) {
      const std::size_t block = 1 + random.below(model.blocks() - 1);
      if (std::ranges::binary_search(swept.chosen(), block)) {
        swept.remove(block);
      } else {
        swept.add(block);
      }
      BOOST_TEST_INFO("seed " << seed << ", move " << move);
      BOOST_TEST(swept.objective() == minimum_on(model, penalty, swept.chosen()), tolerance(1e-10));
    }
  }
}

BOOST_AUTO_TEST_CASE(its_offers_are_what_the_moves_gain) {
  for (const std::size_t width : {1, 3}) {
    const Quadratic model = least_squares(planted(width, 80, 19, 8), width);
    const Penalty penalty{.ridge = 4};
    SweptHessian swept(model, penalty, model.centre);
    const Blocks chosen = {2, 3, 5};
    for (const std::size_t block : chosen) swept.add(block);

    const auto best_to_add = [&](const Blocks& kept) {
      SweptHessian::Offer best;
      const double before = minimum_on(model, penalty, kept);
      for (std::size_t block = 1; block < model.blocks(); ++block) {
        if (std::ranges::count(chosen, block) > 0) continue;
        const double gain = before - minimum_on(model, penalty, toggled(kept, block));
        if (gain > best.gain) best = {block, gain};
      }
      return best;
    };
    BOOST_TEST(swept.best_addition().block == best_to_add(chosen).block);
    BOOST_TEST(swept.best_addition().gain == best_to_add(chosen).gain, tolerance(1e-8));
    for (const std::size_t block : chosen) {
      const Blocks rest = toggled(chosen, block);
      BOOST_TEST(swept.removal_cost(block) == minimum_on(model, penalty, rest) - swept.objective(),
                 tolerance(1e-8));
      if (width > 1) continue;
      BOOST_TEST(swept.best_replacement(block, 0).block == best_to_add(rest).block);
      BOOST_TEST(swept.best_replacement(block, 0).gain == best_to_add(rest).gain, tolerance(1e-8));
    }
  }
}

BOOST_AUTO_TEST_CASE(one_factorisation_equals_an_update_for_each_variable) {
  const Quadratic model = least_squares(planted(3, 200, 50, 20), 1);
  SweptHessian updated(model, {}, model.centre);
  for (std::size_t block = 1; block <= 40; ++block) updated.add(block);
  const SweptHessian factored(model, {}, updated.x());
  BOOST_TEST(factored.objective() == updated.objective(), tolerance(1e-12));
  BOOST_TEST(factored.best_addition().gain == updated.best_addition().gain, tolerance(1e-9));
  BOOST_TEST(factored.removal_cost(7) == updated.removal_cost(7), tolerance(1e-9));
}

BOOST_AUTO_TEST_CASE(a_dependent_variable_stays_out_unless_it_saves_l1) {
  Case data = planted(4, 50, 4, 0);
  for (std::size_t i = 0; i < 50; ++i) {
    data.columns[3][i] = data.columns[1][i] + data.columns[2][i];
    data.targets[i] += 5 * data.columns[3][i];
  }
  const Quadratic model = least_squares(data, 1);
  for (const Penalty penalty : {Penalty{}, Penalty{.l1 = 10}}) {
    SweptHessian swept(model, penalty, model.centre);
    for (const std::size_t block : {1, 2, 3}) swept.add(block);
    BOOST_TEST(swept.is_dependent(3) == (penalty.l1 == 0));
    BOOST_TEST((swept.x()[3] > 4) == (penalty.l1 > 0));
    BOOST_TEST(std::ranges::count(swept.x(), 0.0) >= 1);
  }
}

BOOST_AUTO_TEST_SUITE_END()
