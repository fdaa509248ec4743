import inspect
import pickle
import re
import signal
import threading
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning, NotFittedError
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

import foursplit
from foursplit import LowRankImputer, SparseClassifier, SparseCox, SparseRegressor

# The folds of cross-validation part the copies of a row, and keep a weighted row whole.
NEED_A_FIXED_K = ("check_sample_weight_equivalence", "check_sample_weights_invariance")


@parametrize_with_checks([SparseRegressor(), SparseClassifier(), SparseCox(), LowRankImputer()])
@pytest.mark.filterwarnings("ignore")
def test_scikit_learn_checks(estimator, check):
    if check.func.__name__.startswith("check_sample_weight_equivalence") and isinstance(estimator, SparseCox):
        pytest.xfail("Efron's rule takes the copies of a row for tied events")
    if check.func.__name__.startswith(NEED_A_FIXED_K):
        estimator = clone(estimator).set_params(k=2, ridge=1, l1=0)
    check(estimator)


RENAMED = {
    "threads": "n_jobs",
    "seed": "random_state",
    "no_intercept": "fit_intercept",
    "no_standardize": "standardize",
    "lambda": "penalty",
}
OF_FILES = {"model", "json", "quiet", "trace", "help", "output", "format", "delimiter", "decimal", "header"}
OF_FILES |= {"no_header", "encoding", "transpose", "targets"}


@pytest.mark.parametrize(
    ("kind", "classes", "in_calls"),
    [
        ("regression", [SparseRegressor, SparseClassifier, SparseCox], {"target", "event"}),
        ("completion", [foursplit.MatrixCompletion, LowRankImputer], {"warm_start"}),
        ("feasibility", [foursplit.Feasibility], {"near", "near_weights", "missing"}),
    ],
)
def test_every_flag_is_a_parameter(command, kind, classes, in_calls):
    flags = re.findall(r"^ +(?:-\w, )?--([\w-]+)", command("train", kind, "--help"), re.M)
    keys = {flag.replace("-", "_") for flag in flags} - OF_FILES - in_calls
    assert len(keys) > 8
    parameters = {name for estimator in classes for name in inspect.signature(estimator).parameters}
    assert {RENAMED.get(key, key) for key in keys} - parameters == set()


def test_docstrings_and_stubs_follow_the_options():
    assert "max_k : int | None, default=None" in SparseRegressor.__doc__
    assert "--" not in SparseRegressor.__doc__.replace("----------", "")
    folder = Path(foursplit.__file__).parent
    assert "k: int | Literal['auto'] = ..." in (folder / "_parameters.pyi").read_text()
    for module in ("terms", "sets"):
        typed = set(re.findall(r"^def (\w+)", (folder / f"{module}.pyi").read_text(), re.M))
        bound = {name for name, value in vars(getattr(foursplit, module)).items() if inspect.isroutine(value)}
        assert typed == bound


def test_search_over_a_pipeline_in_worker_processes(planted):
    pipeline = make_pipeline(SparseRegressor(), LinearRegression())
    search = GridSearchCV(pipeline, {"sparseregressor__k": [1, 2, 3]}, cv=3, n_jobs=2).fit(*planted)
    assert search.best_estimator_[0].get_support(indices=True).tolist() == [1, 4, 9]


def test_a_fitted_model_serves_many_threads(planted):
    model = SparseRegressor(k=3).fit(*planted)
    jobs = (joblib.delayed(model.predict)(planted[0]) for _ in range(16))
    for predictions in joblib.Parallel(4, prefer="threads")(jobs):
        assert np.array_equal(predictions, model.predict(planted[0]))


def test_set_output_keeps_the_chosen_columns(planted):
    X = pd.DataFrame(planted[0], columns=list("abcdefghijkl"))
    chosen = SparseRegressor(k=3).set_output(transform="pandas").fit_transform(X, planted[1])
    pd.testing.assert_frame_equal(chosen, X[["b", "e", "j"]])


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"k": 0}, "`k` must be at least 1"),
        ({"n_jobs": 0}, "`n_jobs` must be at least 1"),
        ({"penalty": "much"}, "`penalty` needs a number"),
        ({"fit_intercept": "no"}, "`fit_intercept` must be true or false"),
        ({"huber_delta": 1}, "`huber_delta` needs loss='huber'"),
        ({"loss": "logistic"}, "SparseClassifier"),
        ({"max_k": object()}, "`max_k`"),
    ],
)
def test_messages_name_the_argument(planted, parameters, message):
    with pytest.raises(ValueError, match=message):
        SparseRegressor(**parameters).fit(*planted)


def test_bad_input_raises(planted):
    X, y = planted
    model = SparseRegressor(k=2)
    with pytest.raises(NotFittedError):
        model.predict(X)
    for features, targets, message in [
        (X, y[1:], "y has 119 rows"),
        (X[:, 0], y, "2D array"),
        (X.reshape(120, 3, 4), y, "dim 3"),
        (np.where(X > 2.5, np.inf, X), y, "infinite"),
        (np.where(X > 2.5, np.inf, np.where(X < -2, np.nan, X)), y, "infinit"),
        (X.astype(str), y, "array of text"),
        (pd.DataFrame(X, columns=list("abcdefghijka")), y, "several columns named 'a'"),
    ]:
        with pytest.raises(ValueError, match=message):
            model.fit(features, targets)
    with pytest.raises(ValueError, match="expecting 12 features"):
        model.fit(X, y).predict(X[:, 1:])


def test_a_damaged_pickle_raises(planted):
    pickled = pickle.dumps(SparseRegressor(k=2).fit(*planted))
    with pytest.raises(ValueError, match="damaged"):
        pickle.loads(pickled.replace(b'"regression"', b'"regressiom"'))


def test_stopping_early_is_a_convergence_warning(planted):
    with pytest.warns(ConvergenceWarning, match="max_iterations"):
        SparseRegressor(k=2, penalty=1, max_iterations=1).fit(*planted)


def test_verbose_shows_the_stages(planted, capsys):
    SparseRegressor(verbose=True).fit(*planted).predict(planted[0])
    assert capsys.readouterr().err != ""
    SparseRegressor().fit(*planted)
    assert capsys.readouterr().err == ""


def test_ctrl_c_stops_a_fit_that_has_released_the_gil(request):
    # A shell's background job inherits an ignored SIGINT, and the fit would never end.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))
    sets = [{"type": "binary"}, {"type": "affine", "matrix": [[2] * 40], "rhs": 1}]
    endless = foursplit.Feasibility({"shape": [40], "sets": sets}, max_iterations=10**15, n_jobs=1)
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        endless.fit()
    assert not endless.__sklearn_is_fitted__()
