// A program on the whole public API, as it was released. Add to it; never change what is here to make it
// compile.
#include <foursplit/foursplit.hpp>
#include <sstream>

#include "support/support.hpp"

BOOST_AUTO_TEST_SUITE(public_api)

using namespace foursplit;

template <class Model>
Model through_a_file_and_a_stream(const Model& model) {
  const test::Scratch scratch;
  model.save(scratch / "model.fsm");
  std::stringstream stream;
  Model::load(scratch / "model.fsm").save(stream);
  return Model::load(stream);
}

bool near(const arma::mat& found, const arma::mat& expected, double tolerance = 1e-4) {
  return arma::approx_equal(found, expected, "absdiff", tolerance);
}

ReadOptions read_options(Format format) {
  return {.format = format,
          .delimiter = ";",
          .decimal = ',',
          .header = true,
          .encoding = "utf-8",
          .threads = 1,
          .progress = nullptr,
          .stop = nullptr};
}

BOOST_AUTO_TEST_CASE(common_types) {
  BOOST_TEST(!version().empty());
  static_assert(std::is_base_of_v<std::exception, Error> && std::is_base_of_v<Error, OptionError>);
  std::string names;
  for (const Status status : {Status::converged, Status::max_iterations, Status::time_limit,
                              Status::interrupted, Status::diverged, Status::feasible, Status::not_found}) {
    (names += to_string(status)) += ' ';
  }
  BOOST_TEST(names == "converged max_iterations time_limit interrupted diverged feasible not_found ");
  [[maybe_unused]] constexpr std::tuple words = {
      Format::libsvm,         Format::mtx,       Format::npy,         Format::npz,
      Format::grid,           Steps::proven,     Loss::huber,         Loss::poisson,
      Criterion::ebic,        Duplicates::error, Duplicates::mean,    Strategy::direct,
      StoppingTest::proximal, sets::Norm::two,   sets::Norm::infinity};
}

BOOST_AUTO_TEST_CASE(options_keep_their_names_and_defaults) {
  const ProgressCallback progress = RunOptions().progress;
  BOOST_TEST(
      (!progress && !SampleOptions().transpose && RatingOptions().columns.empty() && Rating().value == 1));
  BOOST_TEST((!RegressionOptions().k && RegressionOptions().intercept && std::isinf(Bounds().lower)));
  const CompletionOptions completion;
  BOOST_TEST((completion.bounds.lower == 0 && completion.offsets && completion.weighting &&
              !completion.max_rank && !completion.column_scaling.has_value() &&
              RecommendOptions().top == 10));
  BOOST_TEST((FeasibilityOptions().strategy == Strategy::lifted && !RepairOptions().keep_given));
}

BOOST_AUTO_TEST_CASE(arguments_with_defaults_may_be_left_out) {
  const test::Scratch scratch;
  Feasibility point;
  point.fit_file(scratch.write("p.json", R"({"shape": [1], "sets": [{"type": "simplex"}]})"));
  BOOST_TEST(near(point.predict(arma::vec{5}).points, arma::vec{1}));
  const Ratings ratings = read_ratings(scratch.write("r.csv", "a,x,2\na,y,2\nb,x,2\n"));
  MatrixCompletion matrix;
  matrix.fit(ratings);
  BOOST_TEST((matrix.evaluate(ratings).rmse == 0 && matrix.recommend("b").at(0).column == "y"));
  BOOST_TEST(read_samples(scratch.write("s.csv", "a,y\n1,2\n3,4\n")).rows() == 2);
  BOOST_TEST((check_term(terms::mcp(1), arma::ones(2)).empty() &&
              check_term(terms::scad(1), arma::ones(2)).empty()));
  const Problem problem{.f = terms::squared_norm(arma::vec{3}), .g = terms::indicator(sets::sphere(1))};
  BOOST_TEST(
      (near(solve(problem, arma::ones(1)).point, arma::vec{1}) && proven_step_interval(problem).upper == 1));
}

BOOST_AUTO_TEST_CASE(regression) {
  const test::Scratch scratch;
  const Samples samples = read_samples(
      scratch.write("rows.csv",
                    "id;a;b;junk;w;o;fold;y\np;1;0;9;1;0;1;2,5\nq;2;1;9;2;1;2;5,5\nr;4;0;8;1;0;1;8,5\n"
                    "s;3;2;7;1;0;2;6,5\nt;0;5;1;1;0;1;0,5\nu;6;1;1;1;2;2;14,5\n"),
      {.target = "y",
       .targets = {},
       .ignore = {"junk"},
       .id = "id",
       .transpose = false,
       .weights = "w",
       .offset = "o",
       .fold_column = "fold",
       .read = read_options(Format::table)});
  BOOST_TEST((samples.rows() == 6 && samples.warnings().empty()));

  const std::atomic<bool> stop = false;
  std::int64_t steps = 0;
  const RunOptions run{.steps = Steps::adaptive,
                       .tau = std::nullopt,
                       .tolerance = 1e-8,
                       .max_iterations = 1000,
                       .time_limit = 1e6,
                       .threads = 2,
                       .seed = 1,
                       .callback = [&steps](const Iteration& step) { return ++steps == step.iteration; },
                       .progress = [](std::string_view, double) {},
                       .stop = &stop};
  SparseRegression model({.k = 1,
                          .ridge = 0,
                          .l1 = 0,
                          .lambda = std::nullopt,
                          .intercept = true,
                          .standardize = true,
                          .loss = Loss::squared,
                          .huber_delta = std::nullopt,
                          .positive = {},
                          .always = {},
                          .nonnegative = true,
                          .bounds = {.lower = -9, .upper = 9},
                          .groups = {{"b", "g"}},
                          .folds = std::nullopt,
                          .criterion = Criterion::cv,
                          .max_k = 2,
                          .path = true,
                          .stability = 2,
                          .tune_ridge = false,
                          .tune_l1 = false,
                          .run = run});
  const FitReport report = model.fit(samples);
  BOOST_TEST((report.status == Status::converged && report.objective < 1e-12 && report.residual < 1e-6 &&
              report.iterations == steps && report.seconds > 0 && report.warnings.empty()));
  model = through_a_file_and_a_stream(model);
  BOOST_TEST(near(model.predict(samples), arma::vec{2.5, 5.5, 8.5, 6.5, 0.5, 14.5}));
  BOOST_TEST(near(arma::vec{model.intercept(), model.coefficients()[0], model.selected().at("a")},
                  arma::vec{0.5, 2, 2}));
  const Selection& selection = model.selection();
  const PathStep& step = selection.path.at(0);
  BOOST_TEST((model.options().k == 1 && selection.cv_error && selection.cv_standard_error &&
              !selection.stability.empty()));
  BOOST_TEST((step.k == 1 && step.ridge + step.l1 == 0 && step.objective + step.loss < 1e-12 && step.ebic &&
              step.cv_error.has_value() == step.cv_standard_error.has_value() &&
              step.intercepts.size() == 1 && step.coefficients.contains("a")));
}

BOOST_AUTO_TEST_CASE(classification) {
  const arma::mat x = arma::vec{0, 0, 0, 0, 1, 1, 1, 1};
  const arma::sp_mat sparse(x);
  const arma::vec y = {0, 0, 0, 1, 1, 1, 1, 0};
  const SampleDetails details{.names = {"x"},
                              .labels = {"0", "0", "0", "1", "1", "1", "1", "0"},
                              .weights = {},
                              .offsets = {},
                              .folds = {}};
  SparseRegression model({.k = 1, .ridge = 0, .loss = Loss::logistic});
  model.fit(x, y);
  BOOST_TEST((near(model.predict(x), x) && near(model.probabilities(x).col(1), 0.25 + x / 2)));
  model.fit(sparse, y);
  BOOST_TEST((near(model.predict(sparse), x) && near(model.probabilities(sparse).col(1), 0.25 + x / 2)));
  model.fit(make_samples(sparse, {}, details));
  BOOST_TEST(near(model.probabilities(make_samples(x)).col(1), 0.25 + x / 2));
  BOOST_TEST((model.predict_labels(make_samples(x)).back() == "1" && model.classes().size() == 2));
  BOOST_TEST(near(model.intercept(0) + model.coefficients(0) / 2, arma::vec{0}));
}

BOOST_AUTO_TEST_CASE(completion) {
  const test::Scratch scratch;
  const Ratings ratings = read_ratings(scratch.write("r.csv", "u;i;v\n1;1;3\n1;2;3\n2;1;4\n2;2;4\n"),
                                       {.columns = {"u", "i", "v"}, .read = read_options(Format::triplets)});
  BOOST_TEST((ratings.size() == 4 && ratings.warnings().empty()));
  MatrixCompletion model({.lambda = 1,
                          .offset_ridge = std::nullopt,
                          .bounds = {},
                          .bounds_weight = 1,
                          .max_rank = 2,
                          .offsets = false,
                          .weighting = false,
                          .column_scaling = false,
                          .duplicates = Duplicates::last,
                          .implicit = false,
                          .unobserved_weight = std::nullopt,
                          .run = {.tolerance = 1e-7}});
  const arma::mat full = {{3, 3}, {4, 4}};
  const arma::mat shrunk = full * (1 - 1 / std::sqrt(50.0));
  const auto factored = [&model] { return arma::mat(model.row_factors() * model.column_factors().t()); };
  model.fit(full);
  BOOST_TEST((near(factored(), shrunk, 1e-2) && near(model.predict(full), full)));
  model.fit(arma::sp_mat(full));
  BOOST_TEST(near(factored(), shrunk, 1e-2));
  model.fit(ratings);
  model.fit(ratings, model);
  model = through_a_file_and_a_stream(model);
  BOOST_TEST((model.rank() == 1 && model.gap() < 1e-5 && model.options().lambda == 1 &&
              model.row_ids() == model.column_ids()));
  BOOST_TEST(model.mean() + arma::norm(model.row_offsets()) + arma::norm(model.column_offsets()) == 0);
  BOOST_TEST(model.predict(Ratings({Rating{.row = "2", .column = "1", .value = 0}}))[0] ==
             model.predict("2", "1"));

  const std::vector<Recommendation> best = model.recommend(
      "2", {.top = 5, .exclude = {"1"}, .candidates = {"1", "2"}, .keep_seen = true, .min_count = 1});
  BOOST_TEST((best.size() == 1 && best[0].column == "2" && std::abs(best[0].score - shrunk(1, 1)) < 1e-2));
  BOOST_TEST(model.similar("1").at(0).column == "2");
  const FoldedRow row = model.fold_in({{"1", 4.0}});
  BOOST_TEST(std::abs(row.recommend().at(0).score - row.predict("2")) < 1e-5);
  const CompletionScores scores = model.evaluate(ratings, 1);
  BOOST_TEST((scores.samples == 4 && scores.unseen == 0 && std::abs(scores.rmse - 0.5) < 1e-2 &&
              scores.mae <= scores.rmse));
  BOOST_TEST((scores.ranked_rows <= 2 &&
              scores.recall + scores.ndcg + scores.popular_recall + scores.popular_ndcg <= 4));
}

class Origin final : public Set {
  void project(const arma::mat& /*point*/, arma::mat& nearest) const override { nearest.zeros(); }
  bool is_convex() const override { return true; }
  void check_shape(arma::uword /*rows*/, arma::uword /*columns*/) const override {}
};

BOOST_AUTO_TEST_CASE(ranking) {
  MatrixCompletion model({.lambda = 0.1,
                          .implicit = true,
                          .neighbours = 2,
                          .neighbour_ridge = 1,
                          .blend = {1, 1, 0.1},
                          .half_life = std::nullopt,
                          .auto_neighbours = false,
                          .auto_blend = false});
  model.fit(Ratings({{"ann", "tea"}, {"ann", "milk"}, {"bob", "tea"}, {"cy", "beer"}}));
  BOOST_TEST(model.explain("bob", "milk").at(0).column == "tea");
  BOOST_TEST(model.add_history("cy", {{"tea", 1}}).explain("milk").at(0).column == "tea");
  BOOST_TEST(model
                 .score(Ratings(std::vector<Rating>{{"bob", "tea"}, {"bob", "milk"}}),
                        {.top = 1, .keep_seen = false})
                 .repeats == 1);

  const test::Scratch folder;
  const Labels labels = read_labels(folder.write("titles.csv", "milk,Whole milk\n"));
  const ListOptions options{.request = {.candidates = read_id_list(folder.write("ids.txt", "milk\nrum\n")),
                                        .only_candidates = true},
                            .explain = true,
                            .add_history = false};
  BOOST_TEST(model.review(options.request).size() == 1);
  std::vector<RankedList> lists;
  const ListConsumer keep = [&](const std::vector<RankedList>& batch) { lists.push_back(batch.at(0)); };
  model.recommend_rows({"bob"}, keep, options);
  model.recommend_new(Ratings(std::vector<Rating>{{"dee", "tea"}}), keep, options);
  BOOST_TEST(lists.at(1).reasons.at(0).at(0).column == "tea");
  BOOST_TEST(to_facts(lists.at(0), labels).at("recommendations").at(0).at("label").text() == "Whole milk");
}

BOOST_AUTO_TEST_CASE(feasibility) {
  Feasibility model({.strategy = Strategy::lifted, .run = {}});
  model.fit(FeasibilityProblem{
      .rows = 2,
      .columns = 1,
      .sets = {Constraint{.set = sets::simplex(), .name = "shares", .weight = std::nullopt}},
      .near = arma::vec{1, 1}});
  model = through_a_file_and_a_stream(model);
  BOOST_TEST((near(model.point(), arma::vec{0.5, 0.5}) &&
              model.distances().at("shares") <= model.options().run.tolerance));
  BOOST_TEST(std::abs(model.distances(arma::vec{2, 0}).at("shares") - 1) < 1e-9);
  const Repairs repairs =
      model.predict(arma::rowvec{0.25, arma::datum::nan}, RepairOptions{.keep_given = true, .run = {}});
  BOOST_TEST((near(repairs.points, arma::rowvec{0.25, 0.75}) && repairs.statuses.at(0) == Status::feasible));

  const test::Scratch scratch;
  model.fit_file(scratch.write("p.json", R"({"shape": [2], "sets": [{"type": "nonnegative"}]})"),
                 scratch.write("near.csv", "-1,2\n"));
  BOOST_TEST(near(model.point(), arma::vec{0, 2}));
  model.fit({.rows = 2, .sets = {{.set = std::make_shared<Origin>()}}});
  BOOST_TEST(near(model.point(), arma::vec{0, 0}));
}

BOOST_AUTO_TEST_CASE(feasibility_with_a_cost) {
  const arma::mat sum = arma::ones(1, 2);
  Feasibility model({.fill = Fill::nearest});
  model.fit(
      {.sets = {{sets::linear(sum, arma::vec{1}, {})}, {sets::zero_or_between(0.5, 2)}, {sets::ball(sum, 3)}},
       .minimize = QuadraticCost{.linear = arma::vec{2, 3}},
       .names = {"a", "b"}});
  BOOST_TEST(near(model.point(), arma::vec{1, 0}));
  BOOST_TEST(model.summary().at("cost").number() == model.cost().value());
  BOOST_TEST(model.clash().empty());

  const test::Scratch scratch;
  const auto path = scratch.write("p.json", R"({"names": ["a", "b"], "sets": [{"type": "nonnegative"}]})");
  const StatedProblem problem = StatedProblem::read(ProblemFiles{.problem = path});
  model.fit_stated(problem);
  BOOST_TEST(model.score(model.points_of(problem.table({1, 2}))).feasible == 1);
  const auto rows = scratch.write("rows.csv", problem.text({-3, 2}));
  BOOST_TEST(to_facts(model.score_file(rows)).at("max_distance").number() == 3);
  std::ostringstream lines;
  BOOST_TEST(model.predict_file(rows, lines, RepairFileOptions{.with_status = true}) == 0);
  BOOST_TEST(lines.str() == "0,2,feasible,3\n");
}

BOOST_AUTO_TEST_CASE(every_set) {
  using namespace sets;
  const arma::mat eye = arma::eye(2, 2);
  const arma::mat sum = arma::ones(1, 4);
  const arma::vec two = {2};
  const std::vector<SetPtr> all_hold_eye = {box(0, 1),
                                            box(eye - 1, eye),
                                            nonnegative(),
                                            affine(sum, two),
                                            affine(arma::sp_mat(sum), two),
                                            halfspaces(sum, two),
                                            halfspaces(arma::sp_mat(sum), two),
                                            fixed(eye),
                                            ball(2),
                                            ball(1, eye, Norm::one),
                                            sphere(2, eye - 1),
                                            simplex(2),
                                            symmetric(),
                                            diagonal(1),
                                            diagonal(arma::vec{1, 1}),
                                            psd(),
                                            psd(PsdOptions{.rank = 2, .min_eigenvalue = 0.5}),
                                            sparse(2),
                                            low_rank(2),
                                            binary(),
                                            integer(),
                                            finite(arma::vec{0, 1, 5}),
                                            one_hot({Entries{0, 1}, Entries{2, 3}}),
                                            orthogonal(),
                                            magnitudes(sum, two),
                                            any_of({sparse(1), binary()}),
                                            on({1, 2}, box(0, 0)),
                                            on({0}, {0, 1}, simplex())};
  for (const SetPtr& set : all_hold_eye) {
    arma::mat nearest(2, 2);
    set->check_shape(2, 2);
    set->project(eye, nearest);
    BOOST_TEST(near(nearest, eye));
  }
}

class HalfSquare final : public Term {
  TermTraits traits() const override {
    return {.name = "half square", .curvature = {1, 1}, .has_gradient = true, .has_prox = true};
  }
  double value(const arma::mat& x) override { return arma::dot(x, x) / 2; }
  void gradient(const arma::mat& x, arma::mat& out) override { out = x; }
  void prox(const arma::mat& x, double step, arma::mat& out) override { out = x / (1 + step); }
  void check_shape(arma::uword /*rows*/, arma::uword /*columns*/) const override {}
  double value_after_gradient(const arma::mat& x, const arma::mat& gradient) override {
    return arma::dot(x, gradient) / 2;
  }
  double value_after_prox(const arma::mat& y) override { return value(y); }
};

BOOST_AUTO_TEST_CASE(solver) {
  const Problem problem{.f = terms::squared_norm(arma::vec{5, 0.5}),
                        .g = terms::l1_norm(),
                        .h = std::make_shared<HalfSquare>(),
                        .p = -terms::ky_fan_norm(1)};
  const Solution solution =
      solve(problem, arma::zeros(2),
            SolveOptions{.run = {}, .alpha = 0.4, .stopping_test = StoppingTest::subgradient, .trace = true});
  const Iteration& last = solution.trace.back();
  BOOST_TEST((solution.status == Status::converged && near(solution.point, arma::vec{2.5, 0}) &&
              solution.alpha > 0));
  BOOST_TEST((std::abs(last.objective - 6.375) + std::abs(last.merit - 6.375) + last.residual < 1e-3 &&
              last.step > 0));
  BOOST_TEST((proven_step_interval(problem, 1).upper == 0.5 &&
              bian_zhang_step_bound({.f = problem.f, .h = problem.h}) < 0.5));
}

BOOST_AUTO_TEST_CASE(every_term) {
  using namespace terms;
  const arma::mat a = {{1, 2}, {0, -1}};
  const arma::sp_mat s(a);
  const arma::vec b = {1, -1};
  const TermPtr own =
      make_term(TermFunctions{.name = "sum",
                              .curvature = {0, 0},
                              .value = [](const arma::mat& x) { return arma::accu(x); },
                              .gradient = [](const arma::mat& x) { return arma::mat(x * 0 + 1); },
                              .prox = [](const arma::mat& x, double step) { return arma::mat(x - step); }});
  for (const TermPtr& term : {least_squares(a, b),
                              least_squares(s, b),
                              quadratic(a.t() * a, b),
                              squared_norm(),
                              logistic(a, b),
                              logistic(s, b),
                              huber(a, b, 1),
                              huber(s, b, 1),
                              masked_squares(b + 1, b),
                              squared_distance(sets::nonnegative()),
                              l1_norm(b + 2),
                              group_l1_norm({arma::uvec{0, 1}}),
                              l2_norm(),
                              l0_norm(),
                              mcp(1, 3),
                              scad(1, 3.7),
                              capped_l1(1),
                              trimmed_l1(1),
                              nuclear_norm(),
                              total_variation(),
                              indicator(sets::box(-1, 1)),
                              matrix_ky_fan_norm(1),
                              moreau_envelope(l1_norm(), 1),
                              moreau_envelope(l1_norm(), 1, a),
                              moreau_envelope(l1_norm(), 1, s),
                              2 * own + squared_norm() - own}) {
    BOOST_TEST(check_term(term, b, 1).empty(), term->traits().name);
  }
}

BOOST_AUTO_TEST_SUITE_END()
