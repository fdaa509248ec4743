"""A model predicts the same bits in Python and on the command line, wherever it was trained."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest

import foursplit

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def read(source, **options):
    return pd.read_csv(source, float_precision="round_trip", **options)


def assert_same_bits(command, model, path, data):
    headed = not isinstance(model, foursplit.MatrixCompletion | foursplit.Feasibility)
    frame = read(data, header=0 if headed else None)
    is_grid = isinstance(model, foursplit.LowRankImputer)
    printed = read(io.StringIO(command("predict", path, data)), header=0 if is_grid else None).to_numpy()
    for copy in (model, pickle.loads(pickle.dumps(model))):
        if isinstance(copy, foursplit.MatrixCompletion):
            found = copy.predict(frame[0], frame[1])
        else:
            found = copy.transform(frame) if is_grid else copy.predict(frame)
        assert np.ravel(found).tolist() == printed.ravel().tolist()


@pytest.mark.parametrize("name", ["table", "classifier", "ratings", "choices", "grid", "shares"])
def test_models_of_the_first_release(command, checkout, name):
    stem = checkout / "tests/compatibility/format-1" / name
    assert_same_bits(command, foursplit.load(f"{stem}.fsm"), f"{stem}.fsm", f"{stem}.in")


def test_models_from_python(command, customers, ratings):
    X, y = customers
    X.to_csv("customers.csv", index=False)
    ratings[0][["user", "item"]].to_csv("pairs.csv", index=False, header=False)
    np.savetxt("points.csv", [[0.3, 2, 1], [1, 1, 0.1]], delimiter=",")
    for model, data in [
        (foursplit.SparseRegressor().fit(X, y), "customers.csv"),
        (foursplit.SparseClassifier(k=2).fit(X, np.where(y > 14, "high", "low")), "customers.csv"),
        (foursplit.MatrixCompletion().fit(ratings[0]), "pairs.csv"),
        (foursplit.Feasibility({"shape": [3], "sets": [{"type": "simplex"}]}).fit(), "points.csv"),
    ]:
        model.save("m.fsm")
        loaded = foursplit.load("m.fsm")
        assert type(loaded) is type(model)
        assert_same_bits(command, model, "m.fsm", data)
        assert_same_bits(command, loaded, "m.fsm", data)


def test_a_model_from_the_command_line(command, checkout):
    data = checkout / "datasets/samples/diabetes.csv"
    command("train", "regression", data, "--max-k", 6, "--no-standardize", "--model", "m.fsm")
    model = foursplit.load("m.fsm")
    assert model.get_params() == foursplit.SparseRegressor(max_k=6, standardize=False).get_params()
    assert_same_bits(command, model, "m.fsm", data)
    X = read(data).to_numpy()[:, :-1]
    np.testing.assert_allclose(model.predict(X), X @ model.coef_ + model.intercept_)
