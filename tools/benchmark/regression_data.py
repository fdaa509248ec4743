"""The regression problems that several suites share."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bench import Bench
from process import Run


@dataclass(frozen=True)
class Planted:
    """Arguments of `foursplit generate regression`."""

    samples: int
    features: int
    k: int
    entries_per_row: int = 0
    correlation: float = 0
    snr: float = 10
    seed: int = 0
    test_samples: int = 2000

    @property
    def title(self) -> str:
        kind = "sparse" if self.entries_per_row else "tall" if self.samples > self.features else "dense"
        return f"{kind} {self.samples:,}×{self.features:,}"

    def files(self, bench: Bench, loss: str = "squared", suffix: str = "") -> tuple[Path, Path]:
        """The training and the test file, made on first use."""
        stem = "-".join(map(str, (*vars(self).values(), loss))).replace(".", "_")
        suffix = suffix or (".svm" if self.entries_per_row else ".npy")
        train, test = bench.folder / f"{stem}{suffix}", bench.folder / f"{stem}-test{suffix}"
        if not train.with_suffix(".json").exists() or not test.exists():
            flags = [
                word
                for name, value in vars(self).items()
                if value
                for word in (f"--{name.replace('_', '-')}", value)
            ]
            response = "labels" if loss == "logistic" else "numbers"
            made = bench.ours(
                "generate",
                "regression",
                *flags,
                "--response",
                response,
                "--output",
                train,
                "--test-output",
                test,
                "--json",
            )
            train.with_suffix(".json").write_text(json.dumps(made.result["coefficients"]))
        return train, test

    def coefficients(self, bench: Bench) -> dict[str, float]:
        return dict(json.loads(self.files(bench)[0].with_suffix(".json").read_text()))


DENSE = Planted(500, 5000, 20, correlation=0.5)
LARGE_DENSE = Planted(2000, 20_000, 50, correlation=0.5, test_samples=1000)
TALL = Planted(200_000, 200, 20, correlation=0.5, test_samples=20_000)
SPARSE = Planted(100_000, 200_000, 100, entries_per_row=50, test_samples=50_000)


def data_arguments(path: Path) -> list[object]:
    return (
        [path, "--targets", path.with_name(f"{path.stem}-targets.npy")] if path.suffix == ".npy" else [path]
    )


def for_r(bench: Bench, *paths: Path) -> list[Path]:
    """The files in R's own format, made on first use."""
    copies = {path: bench.folder / f"{path.name}.rds" for path in paths}
    if missing := [word for pair in copies.items() if not pair[1].exists() for word in pair]:
        replace(bench, seconds=600).peer("r", "to_rds.R", *missing)
    return list(copies.values())


def train_regression(bench: Bench, path: Path, *flags: object, threads: int = 1) -> Run:
    """Its result also has the model's intercept and coefficients."""
    run = bench.train("regression", *data_arguments(path), *flags, threads=threads)
    model: dict[str, Any] = bench.ours("inspect", bench.model, "--json").result
    run.result |= {key: model[key] for key in ("intercept", "coefficients")}
    return run
