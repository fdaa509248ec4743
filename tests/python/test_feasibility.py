import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.exceptions import ConvergenceWarning

from foursplit import Feasibility, nearest_correlation


def test_the_least_variance_is_found_from_a_frame_in_any_order():
    names = ["oil", "gold", "bonds"]
    covariance = pd.DataFrame([[4, 1, 0], [1, 3, 0.5], [0, 0.5, 1]], names, names)
    budget = {"type": "affine", "matrix": np.ones((1, 3)), "rhs": 1}
    cost = {"quadratic": covariance.iloc[[2, 0, 1], [1, 2, 0]]}
    model = Feasibility({"names": names, "minimize": cost, "sets": [budget]}).fit()
    shares = np.linalg.solve(covariance, np.ones(3))
    assert_allclose(model.point_, shares / shares.sum(), atol=1e-5)
    assert model.cost_ == pytest.approx(0.5 / shares.sum(), rel=1e-5)


def test_points_are_projected():
    model = Feasibility({"shape": [3], "sets": [{"type": "simplex"}]}).fit(near=[1, 1, -1])
    assert_allclose(model.point_, [0.5, 0.5, 0], atol=1e-6)
    assert_allclose(model.predict([[2, 0, 0], [1, 1, 1]]), [[1, 0, 0], [1 / 3] * 3], atol=1e-6)
    assert_allclose(model.predict([0.2, 0.3, np.nan], keep_given=True), [0.2, 0.3, 0.5], atol=1e-6)
    assert model.evaluate([[1, 0, 0], [1, 1, 0]])["feasible"] == 1


def test_sets_that_clash_are_named():
    sets = [{"name": "budget", "type": "simplex"}, {"name": "floor", "type": "box", "lower": 0.6}]
    with pytest.warns(ConvergenceWarning):
        model = Feasibility({"shape": [2], "sets": sets}).fit()
    assert sorted(model.facts_["clash"]) == ["budget", "floor"]


def test_a_problem_that_holds_itself_is_refused():
    sets = []
    sets.append(sets)
    with pytest.raises(ValueError, match="nested"):
        Feasibility({"shape": [2], "sets": sets}).fit()


def test_nearest_correlation_matches_a_closed_form():
    """With rows (1, a, b), (a, 1, a) and (b, a, 1), the nearest singular one has b = 2a² − 1."""
    broken = pd.DataFrame([[1, 1, 0], [1, 1, 1], [0, 1, 1]], list("abc"), list("abc"))
    a = min(np.roots([4, 0, -1, -1]), key=lambda root: abs(root.imag)).real
    nearest = [[1, a, 2 * a * a - 1], [a, 1, a], [2 * a * a - 1, a, 1]]
    assert_allclose(nearest_correlation(broken.to_numpy()), nearest, atol=1e-4)
    shuffled = nearest_correlation(broken.iloc[[1, 0, 2]])
    assert_allclose(shuffled.loc[list("abc")], nearest, atol=1e-4)
    hole = [[1, 0.8, np.nan], [0.8, 1, 0.8], [np.nan, 0.8, 1]]
    assert nearest_correlation(hole, fill="determinant")[0, 2] == pytest.approx(0.64, abs=1e-4)


def test_a_named_point_and_its_weights_go_by_name():
    budget = {"type": "affine", "matrix": 1, "rhs": 1}
    model = Feasibility({"names": ["a", "b", "c"], "sets": [budget]}).fit()
    point = pd.Series({"c": 0.9, "a": 0.1, "b": 0.3})
    assert_allclose(model.predict(point), [0.8, 0, 0.2], atol=1e-5)
    held = model.predict(point, near_weights=pd.Series({"b": 1, "c": 1e6, "a": 1}))
    assert_allclose(held, [0.9, -0.05, 0.15], atol=1e-4)
    with pytest.raises(ValueError, match="near_weights"):
        model.predict(point, near_weights=pd.Series({"b": 1, "c": 1, "d": 1}))


def test_a_correlation_matrix_may_list_its_rows_in_another_order():
    names = ["a", "b", "c"]
    broken = pd.DataFrame([[1, 0.9, 0.7], [0.9, 1, -0.5], [0.7, -0.5, 1]], names, names)
    shuffled = nearest_correlation(broken.loc[["c", "a", "b"]])
    assert_allclose(shuffled.loc[names], nearest_correlation(broken.to_numpy()), atol=1e-6)
