import html
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from sklearn.linear_model import Lasso, LinearRegression, LogisticRegression

from foursplit import SparseClassifier, SparseCox, SparseRegressor, load


@pytest.mark.parametrize(
    "container",
    [
        np.ascontiguousarray,
        np.asfortranarray,
        lambda X: X.astype(np.float32),
        lambda X: X.astype(np.int16),
        lambda X: np.repeat(X, 2, axis=1)[:, ::2],
        lambda X: X.tolist(),
        pd.DataFrame,
        scipy.sparse.csc_matrix,
        scipy.sparse.csr_array,
        scipy.sparse.coo_matrix,
        scipy.sparse.lil_matrix,
    ],
)
def test_any_container_gives_weighted_least_squares_on_the_planted_columns(planted, container):
    X, y = np.round(10 * planted[0]), planted[1]
    weights = np.linspace(0.5, 2, len(y))
    model = SparseRegressor(k=3).fit(container(X), y, weights)
    peer = LinearRegression().fit(X[:, [1, 4, 9]], y, weights)
    assert model.get_support(indices=True).tolist() == [1, 4, 9]
    assert_allclose(model.coef_[[1, 4, 9]], peer.coef_)
    assert_allclose(model.intercept_, peer.intercept_)
    assert_allclose(model.predict(container(X)), peer.predict(X[:, [1, 4, 9]]))


@pytest.mark.parametrize(
    ("container", "copies"), [(np.asfortranarray, 0), (scipy.sparse.csc_matrix, 0), (np.ascontiguousarray, 1)]
)
def test_copies_of_the_features(container, copies):
    X = np.random.default_rng(0).standard_normal((2000, 200))
    features = container(X)
    tracemalloc.start()
    SparseRegressor(k=2).fit(features, X[:, 0])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < (copies + 0.2) * X.nbytes


@pytest.mark.filterwarnings("ignore:.*missing")
def test_a_frame_means_what_its_file_does(command, customers):
    X, y = customers
    model = SparseRegressor(k=4).fit(X, y)
    assert set(model.selected_) == {"age", "income", "plan=plus", "plan=pro", "region=20", "region=30"}
    assert model.get_feature_names_out().tolist() == ["age", "plan", "region", "income"]
    assert model.feature_importances_[-1] == 0
    X.assign(spend=y).to_csv("data.csv", index=False)
    command("train", "regression", "data.csv", "--k", 4, "--categorical", "region", "--model", "m.fsm")
    assert_allclose(model.predict(X), np.array(command("predict", "m.fsm", "data.csv").split(), float))
    assert np.array_equal(model.predict(X[X.columns[::-1]]), model.predict(X))
    with pytest.raises(ValueError, match="'plan'"):
        model.predict(X.drop(columns="plan"))


@pytest.mark.filterwarnings("ignore:.*missing")
def test_polars_agrees_with_pandas(customers):
    polars = pytest.importorskip("polars")
    X, y = customers
    frame = polars.DataFrame({name: X[name].tolist() for name in X})
    frame = frame.with_columns(polars.col("region").cast(str).cast(polars.Categorical))
    expected = SparseRegressor(k=4).fit(X, y).predict(X)
    assert_allclose(SparseRegressor(k=4).fit(frame, polars.Series(y.tolist())).predict(frame), expected)


def test_a_column_of_truth_values_has_a_coefficient(planted):
    X = pd.DataFrame(planted[0][:, [1, 4]], columns=["size", "flag"]).assign(
        flag=lambda frame: frame.flag > 0
    )
    assert_allclose(
        SparseRegressor(k=2).fit(X, planted[1]).coef_, LinearRegression().fit(X, planted[1]).coef_
    )


def test_columns_go_by_name_or_by_position_from_zero(planted):
    X, y = planted
    assert SparseRegressor(k=1, always=[0]).fit(X, y).get_support(indices=True).tolist() == [0, 1]
    without = SparseRegressor(k=1, ignore=[1]).fit(X, y)
    assert without.get_support(indices=True).tolist() == [4]
    assert_allclose(without.predict(X), X @ without.coef_ + without.intercept_)
    grouped = SparseRegressor(k=1, groups=np.arange(12) // 3).fit(X, y)
    assert grouped.get_support(indices=True).tolist() == [0, 1, 2]
    frame = pd.DataFrame(X, columns=list("abcdefghijkl"))
    assert SparseRegressor(k=3, bounds={"b": (None, 1.5)}).fit(frame, y).coef_[1] == pytest.approx(1.5)
    assert SparseRegressor(k=3, bounds=(0, None)).fit(frame, y).coef_.min() == 0


@pytest.mark.parametrize(
    "labels", [[0, 1], ["no", "yes"], [True, False], ["9", "10"], [2.0, -1.0], ["b", "c", "a"]]
)
def test_a_classifier_matches_a_peer_on_its_columns(planted, labels):
    X, y = planted
    noisy = y + np.random.default_rng(0).normal(0, 1.5, len(y))
    classes = np.array(labels)[np.argsort(np.argsort(noisy)) * len(labels) // len(y)]
    model = SparseClassifier(k=2, ridge=1, standardize=False, tolerance=1e-10).fit(X, classes)
    chosen = model.transform(X)
    peer = LogisticRegression(C=1, tol=1e-10, max_iter=1000).fit(chosen, classes)
    assert model.classes_.tolist() == peer.classes_.tolist()
    assert_allclose(model.coef_[:, model.get_support()], peer.coef_, atol=1e-4)
    assert_allclose(model.predict_proba(X), peer.predict_proba(chosen), atol=1e-4)
    assert model.predict(X).tolist() == peer.predict(chosen).tolist()


def test_l1_is_the_rows_times_lasso_s_alpha(planted):
    model = SparseRegressor(k=12, l1=120 * 0.3, standardize=False).fit(*planted)
    assert_allclose(model.coef_, Lasso(alpha=0.3, tol=1e-12).fit(*planted).coef_, atol=1e-7)


def test_cox_maximises_the_partial_likelihood(planted):
    X, risk = planted[0], planted[0][:, 1] - planted[0][:, 4]
    random = np.random.default_rng(0)
    y = np.rec.fromarrays([random.random(120) < 0.8, random.exponential(np.exp(-risk))], names="event,time")
    model = SparseCox(k=2, ridge=0).fit(X, y)

    def loss(coefficients):
        eta = X[:, [1, 4]] @ coefficients
        return sum(np.log(np.exp(eta[y.time >= y.time[i]]).sum()) - eta[i] for i in np.flatnonzero(y.event))

    assert_allclose(model.coef_[[1, 4]], minimize(loss, [0, 0]).x, atol=1e-4)
    eta = model.predict(X)
    comparable = y.event[:, None] & (y.time[:, None] < y.time)
    assert model.score(X, y) == pytest.approx((eta[:, None] > eta)[comparable].mean())


def test_several_targets_share_their_columns(planted):
    X, y = planted
    targets = np.column_stack([y, X[:, 4] - X[:, 9]])
    model = SparseRegressor(k=3).fit(X, targets)
    peer = LinearRegression().fit(X[:, [1, 4, 9]], targets)
    assert_allclose(model.coef_[:, [1, 4, 9]], peer.coef_, atol=1e-9)
    assert_allclose(model.predict(X), peer.predict(X[:, [1, 4, 9]]), atol=1e-9)


def test_the_evidence_comes_as_arrays(planted):
    X, y = planted
    model = SparseRegressor(held_out=True).fit(X, y)
    path = pd.DataFrame(model.path_).set_index("k")
    assert path.cv_error[1] > 10 * path.cv_error.min()
    assert np.mean((model.held_out_ - y) ** 2) == pytest.approx(model.facts_["cv_error"], rel=0.05)
    lower, upper = model.predict_interval(X, 0.9).T
    assert 0.8 < np.mean((lower <= y) & (y <= upper)) < 1
    assert model.evaluate(X, y)["rmse"] == pytest.approx(np.sqrt(np.mean((model.predict(X) - y) ** 2)))


def test_the_report_keeps_names_as_text(planted):
    X = pd.DataFrame(planted[0]).rename(columns=lambda place: f"<b>{place}")
    report = SparseRegressor(k=2).fit(X, planted[1]).report(X, planted[1])
    assert "<b>1" in html.unescape(report)
    assert "<b>1" not in report
    assert report._repr_html_().count("<") == 2


def test_the_exported_formula_predicts_alike(customers):
    X, y = customers[0].dropna(), customers[1][customers[0].income.notna()]
    model = SparseRegressor(terms="curves").fit(X, y)
    exported = {}
    exec(model.export("python"), exported)
    assert_allclose([exported["predict"](row) for row in X.to_dict("records")], model.predict(X))


def test_codes_are_levels_at_predict_as_in_the_fit():
    random = np.random.default_rng(0)
    X = np.column_stack([random.integers(1, 4, 90), random.standard_normal(90)])
    y = np.array([0, 5, -2, 1])[X[:, 0].astype(int)] + X[:, 1]
    assert_allclose(SparseRegressor(categorical=[0]).fit(X, y).predict(X), y, atol=0.05)


def test_a_sparse_frame_whose_gaps_are_not_zeros_is_read_whole(planted):
    X, y = planted
    X = np.where(X > 1, X, 1)
    gappy = pd.DataFrame(X).astype(pd.SparseDtype(float, 1))
    assert_allclose(SparseRegressor(k=2).fit(gappy, y).coef_, SparseRegressor(k=2).fit(X, y).coef_)


@pytest.mark.parametrize("labels", [["1_0", "10"], np.float32([1, 16777216])])
def test_classes_keep_their_spelling(planted, labels):
    X = planted[0]
    y = np.asarray(labels)[(X[:, 0] > 0).astype(int)]
    assert (SparseClassifier(k=1).fit(X, y).predict(X) == y).mean() > 0.95


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"always": [True] + [False] * 11}, "mask"), ({"bounds": {0: 1}}, "lower"), ({"groups": 3}, "groups")],
)
def test_options_of_the_wrong_shape_are_refused(planted, options, cause):
    with pytest.raises(ValueError, match=cause):
        SparseRegressor(**options).fit(*planted)


def test_a_loaded_selector_refuses_columns_out_of_order(planted, tmp_path):
    X = pd.DataFrame(planted[0], columns=list("abcdefghijkl"))
    SparseRegressor(k=3).fit(X, planted[1]).save(tmp_path / "model.fsm")
    with pytest.raises(ValueError, match="position"):
        load(tmp_path / "model.fsm").transform(X.iloc[:, ::-1])
