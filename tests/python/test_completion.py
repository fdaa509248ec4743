import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from numpy.testing import assert_allclose

from foursplit import LowRankImputer, MatrixCompletion


def sparse(frame):
    return scipy.sparse.coo_matrix((frame.rating, (frame.user, frame.item)))


@pytest.mark.parametrize(
    "container",
    [
        lambda frame: frame,
        lambda frame: frame[["rating", "item", "user"]],
        pd.DataFrame.to_numpy,
        sparse,
        lambda frame: frame.pivot(index="user", columns="item", values="rating").to_numpy(),
    ],
)
def test_a_low_rank_matrix_is_recovered(ratings, container):
    frame, matrix = ratings
    model = MatrixCompletion().fit(container(frame))
    assert_allclose(model.predict(*np.indices(matrix.shape)), matrix, atol=0.1)
    unseen = np.setdiff1d(np.arange(40), frame.item[frame.user == 7])
    scores = model.predict(7, unseen)
    best = [(unseen[place], pytest.approx(scores[place])) for place in np.argsort(-scores)[:3]]
    assert model.recommend(7, top=3) == best


def test_choices_rank_a_row_s_own_group_first():
    random = np.random.default_rng(0)
    pairs = [(f"u{u}", f"{'ab'[u % 2]}{i}") for u in range(200) for i in random.choice(20, 6, replace=False)]
    model = MatrixCompletion(implicit=True).fit(pd.DataFrame(pairs, columns=["user", "item"]))
    assert {item[0] for item, _ in model.recommend("u3")} == {"b"}
    assert {item[0] for item, _ in model.recommend(history=["a1", "a2", "a3"], top=5)} == {"a"}
    assert model.recommend("u3", candidates=[]) == []
    with pytest.warns(UserWarning, match="exclude"):
        model.recommend("u3", exclude=["nothing"])


def test_the_imputer_recovers_an_array(ratings):
    frame, matrix = ratings
    holes = frame.pivot(index="user", columns="item", values="rating").to_numpy()
    filled = LowRankImputer().fit_transform(holes)
    assert np.array_equal(filled[~np.isnan(holes)], holes[~np.isnan(holes)])
    assert_allclose(filled, matrix, atol=0.15)


def test_the_imputer_fills_words_and_passes_dates_through():
    random = np.random.default_rng(0)
    is_large = random.random(150) < 0.5
    whole = pd.DataFrame({name: 10 + 10 * is_large + random.standard_normal(150) for name in "xyz"})
    whole["size"] = pd.Categorical(np.where(is_large, "large", "small"))
    whole["day"] = pd.date_range("2020-01-01", periods=150)
    holes = whole.copy()
    holes.loc[::10, "size"] = holes.loc[5::10, "x"] = np.nan
    filled = LowRankImputer().fit(holes).transform(holes[holes.columns[::-1]])
    pd.testing.assert_frame_equal(filled, whole, check_exact=False, atol=4)


def test_ids_with_spaces_and_reordered_columns_mean_the_same(ratings):
    frame = ratings[0].set_axis(["who", "what", "how"], axis=1).astype({"what": str})
    model = MatrixCompletion(penalty=0.1).fit(frame)
    assert model.predict(3, " 5 ") == model.predict(3, "5") != model.predict(3, "unknown")
    assert isinstance(model.recommend(3)[0][0], str)
    assert model.evaluate(frame[["what", "who", "how"]]) == model.evaluate(frame)


def test_triplets_that_lack_a_value_are_no_matrix(ratings):
    triplets = ratings[0].to_numpy(copy=True)
    triplets[0, 2] = np.nan
    with pytest.raises(ValueError, match="row 1, column '3': the value is missing"):
        MatrixCompletion(penalty=0.1).fit(triplets)
    with pytest.warns(UserWarning):
        model = MatrixCompletion(penalty=0.1, skip_bad_lines=True).fit(triplets)
    assert (len(model.row_ids_), len(model.column_ids_)) == (60, 40)


def test_a_history_of_ratings_needs_its_values(ratings):
    model = MatrixCompletion(penalty=0.1).fit(ratings[0])
    for history in ([1, 2], pd.Series([1, 2])):
        with pytest.raises(ValueError, match="dict"):
            model.recommend(history=history)


def test_the_imputer_leaves_given_cells_as_they_are(planted):
    frame = pd.DataFrame(planted[0][:, :4], columns=list("abcd"))
    frame["code"] = [f"{i % 7:02}" for i in range(len(frame))]
    frame["serial"] = 2**60 + np.arange(len(frame)) % 3
    frame.loc[::9, "a"] = np.nan
    filled = LowRankImputer().set_output(transform="pandas").fit_transform(frame)
    assert filled.code.tolist() == frame.code.tolist()
    assert filled.serial.tolist() == frame.serial.tolist()
    assert filled.a.notna().all()
