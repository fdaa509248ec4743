"""The default fit's test error over a grid of noise and correlation, beside cv.glmnet and abess."""

from statistics import mean
from typing import Any

from bench import OURS, Bench, Section
from page import span
from regression_data import Planted, for_r, train_regression

SAMPLES, FEATURES, K = 200, 500, 10


def variance(coefficients: dict[str, float], correlation: float) -> float:
    pairs = [(int(name), value) for name, value in coefficients.items()]
    return sum(a * b * correlation ** abs(i - j) for i, a in pairs for j, b in pairs)


def judge(planted: Planted, truth: dict[str, float], model: dict[str, Any]) -> tuple[float, int]:
    """The exact expected test error, over the noise's variance, and the number of false features."""
    found = model["coefficients"] or {}
    wrong = {name: found.get(name, 0) - truth.get(name, 0) for name in found | truth}
    noise = variance(truth, planted.correlation) / planted.snr
    return 1 + (variance(wrong, planted.correlation) + model["intercept"] ** 2) / noise, len(
        found.keys() - truth
    )


def quality(bench: Bench) -> Section:
    draws = 2 if bench.quick else 10
    names = (OURS, "cv.glmnet", "abess")
    header = [
        "SNR",
        "Correlation",
        *(f"{measure}: {name}" for measure in ("Error", "False") for name in names),
    ]
    section = Section(
        "Regression quality with no options",
        f"{SAMPLES} samples of {FEATURES} features, of which {K} matter; means of {draws} draws. Each program chooses "
        "its size by five-fold cross-validation. The error is the expected test error over the noise's variance, so 1 "
        "is perfect. False features are chosen ones that do not matter.",
        table=[[*header, "Ours over the better"]],
    )
    for snr in (0.25, 10) if bench.quick else (0.25, 0.5, 1, 3, 10):
        for correlation in (0, 0.8) if bench.quick else (0, 0.4, 0.8):
            cell = [Planted(SAMPLES, FEATURES, K, 0, correlation, snr, seed, 1) for seed in range(draws)]
            paths = [planted.files(bench)[0] for planted in cell]
            fits = (
                [train_regression(bench, path).result for path in paths],
                bench.peer("r", "glmnet.R", "squared", "auto", FEATURES + 1, *for_r(bench, *paths)).result[
                    "models"
                ],
                bench.peer("python", "subsets.py", "abess", "squared", "auto", 3 * K, 1, *paths).result[
                    "models"
                ],
            )
            scores = [
                [judge(p, p.coefficients(bench), m) for p, m in zip(cell, fit, strict=True)] for fit in fits
            ]
            errors, false = ([mean(pair[part] for pair in score) for score in scores] for part in (0, 1))
            section.table.append([snr, correlation, *errors, *false, errors[0] / min(errors[1:])])

    def means(measure: str, digits: int) -> str:
        ours, lasso, abess = (f"{mean(section.column(f'{measure}: {name}')):.{digits}f}" for name in names)
        return f"{ours} against `cv.glmnet`'s {lasso} and abess's {abess}"

    section.summary = (
        f"Over {len(section.table) - 1} settings of noise and correlation the mean error is {means('Error', 3)}, and "
        f"the false features number {means('False', 1)}. In each setting our error is "
        f"{span(section.column('Ours over the better'), 3)} times the better peer's."
    )
    return section


SUITES = {"quality": quality}
