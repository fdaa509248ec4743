import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose
from sklearn.linear_model import Lasso

from foursplit import sets, solve, terms


def soft_threshold(x, step):
    return np.sign(x) * np.maximum(np.abs(x) - step, 0)


@pytest.mark.parametrize("container", [np.array, scipy.sparse.csr_matrix])
@pytest.mark.parametrize(
    "norm",
    [terms.l1_norm(), terms.make_term(lambda x: abs(x).sum(), prox=soft_threshold, curvature=(0, np.inf))],
)
def test_the_lasso_matches_a_peer(planted, container, norm):
    X, y = planted
    solution = solve(f=terms.least_squares(container(X), y), g=30 * norm, start=np.zeros(12), tolerance=1e-9)
    peer = Lasso(alpha=30 / len(y), fit_intercept=False, tol=1e-12).fit(X, y)
    assert solution.status == "converged"
    assert_allclose(solution.point, peer.coef_, atol=1e-6)


@pytest.mark.parametrize("box", [sets.box(0, 1), sets.Set(lambda x: np.clip(x, 0, 1), convex=True)])
def test_a_matrix_keeps_its_shape(box):
    target = np.array([[2, 0.5, -1], [0.25, 3, 0.75]])
    solution = solve(h=terms.squared_norm(target), g=terms.indicator(box), start=np.zeros((2, 3)))
    assert_allclose(solution.point, np.clip(target, 0, 1), atol=1e-5)


def test_faults_of_a_term_reach_the_caller():
    def run(gradient):
        return solve(h=terms.make_term(np.sum, gradient=gradient, curvature=(0, 1)), start=np.ones(3))

    with pytest.raises(ZeroDivisionError):
        run(lambda x: 1 / 0)
    with pytest.raises(ValueError, match="2 x 1"):
        run(lambda x: x[1:])
    wrong = terms.make_term(lambda x: x @ x, gradient=lambda x: x, curvature=(0, 2))
    assert any("gradient" in fault for fault in terms.check_term(wrong, np.ones(3)))
