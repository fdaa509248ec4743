"""These tests use whichever foursplit Python imports, and whichever command is on PATH."""

import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def checkout():
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs the command line in a new working folder, and returns its output."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: subprocess.check_output(["foursplit", *map(str, words)], text=True)


@pytest.fixture
def planted():
    random = np.random.default_rng(1)
    X = random.standard_normal((120, 12))
    return X, 3 + X[:, [1, 4, 9]] @ [2, -1, 0.5] + 0.05 * random.standard_normal(120)


@pytest.fixture
def customers():
    """A frame with text, a category and missing cells, and a target that depends on each."""
    random = np.random.default_rng(2)
    X = pd.DataFrame(
        {
            "age": random.integers(18, 80, 200),
            "plan": random.choice(["basic", "plus", "pro"], 200),
            "region": pd.Categorical(random.choice([10, 20, 30], 200)),
            "income": random.normal(50, 10, 200),
            "noise": random.standard_normal(200),
        }
    )
    y = (
        0.1 * X.age
        + 4 * (X.plan == "pro")
        - 3 * (X.region == 20)
        + 0.2 * X.income
        + random.normal(0, 0.1, 200)
    )
    X.loc[::17, "income"] = np.nan
    return X, y.rename("spend")


@pytest.fixture
def ratings():
    """Half of a matrix of rank 2 as triplets, and that matrix."""
    random = np.random.default_rng(3)
    matrix = random.uniform(0.5, 1.5, (60, 2)) @ random.uniform(0.5, 1.5, (2, 40))
    rows, columns = np.nonzero(random.random(matrix.shape) < 0.5)
    return pd.DataFrame({"user": rows, "item": columns, "rating": matrix[rows, columns]}), matrix
