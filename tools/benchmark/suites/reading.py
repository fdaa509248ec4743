"""From file to matrix, beside pandas, polars and scikit-learn."""

from functools import partial

from bench import OURS, Bench, Cell, Section
from page import span
from regression_data import DENSE, SPARSE, Planted


def reading(bench: Bench) -> Section:
    tables = (DENSE,) if bench.quick else (DENSE, Planted(50_000, 200, 20, test_samples=1))
    files = {f"CSV, {planted.title}": planted.files(bench, suffix=".csv")[0] for planted in tables}
    files[f"LIBSVM, {SPARSE.title}"] = SPARSE.files(bench)[0]
    files |= {
        f"LIBSVM, {name}": path for name in ("a9a", "news20") if (path := bench.real_data(f"libsvm/{name}"))
    }
    table: list[list[Cell]] = [["File", "Threads", "Peer", "Its time (s)", "Ours (s)", "Over ours"]]
    ratios: dict[str, list[float]] = {}
    for title, path in files.items():
        peers = ("pandas", "polars") if path.suffix == ".csv" else ("scikit-learn",)
        for threads in bench.thread_counts:
            contestants = {OURS: partial(bench.train, "regression", path, "--k", 1, threads=threads)}
            for peer in peers:
                environment = "polars" if peer == "polars" else "python"
                contestants[peer] = partial(
                    bench.peer, environment, "read_file.py", peer, path, threads=threads
                )
            entries = bench.race(title, threads, contestants).entries
            seconds = {
                name: runs.median(lambda run: run.result["read_seconds"]) for name, runs in entries.items()
            }
            for peer in peers:
                name = f"{peer} {entries[peer].runs[0].result['version']}"
                ours, theirs = seconds[OURS], seconds[peer]
                table.append([title, threads, name, theirs, ours, theirs / ours])
                ratios.setdefault(peer, []).append(theirs / ours)
    summary = f"Time over ours: {'; '.join(f'{peer}, {span(own)}' for peer, own in ratios.items())}."
    method = (
        "`read_seconds` beside the second call of `read_csv` or, for LIBSVM files, `load_svmlight_file`. Of the peers only polars "
        "uses the threads. Files are in the page cache."
    )
    return Section("Reading", method, table=table, summary=summary)


SUITES = {"reading": reading}
