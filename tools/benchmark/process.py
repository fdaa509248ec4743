"""Runs one contestant under caps on memory and time, and measures it."""

import contextlib
import json
import os
import re
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

MEMORY_CAP_MB = 12_000
Command = Sequence[object]


class DidNotFinish(Exception):
    """A contestant ran into a cap, or failed."""


@dataclass
class Run:
    """A finished process. `result` is the JSON object that it printed last, if any."""

    result: dict[str, Any]
    wall_seconds: float
    peak_mb: float

    @property
    def fit_seconds(self) -> float:
        """Without the interpreter's start and the reading."""
        return float(self.result.get("fit_seconds", self.wall_seconds))


def _resident_mb(pid: int) -> float:
    with contextlib.suppress(OSError):
        if found := re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text()):
            return int(found[1]) / 1024
    return 0


def _last_object(text: str) -> dict[str, Any]:
    start = ("\n" + text).rfind("\n{")
    return dict(json.loads(text[start:])) if start >= 0 else {}


def run(command: Command, threads: int, seconds: float, is_peer: bool = False) -> Run:
    """Exit status 3, foursplit's "stopped early", is a result too."""
    environment = os.environ | {f"{pool}_NUM_THREADS": str(threads) for pool in ("OMP", "OPENBLAS", "MKL")}
    if is_peer:
        # Overrides meant for the system's OpenBLAS would hold back the peers' newer one.
        for name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
            environment.pop(name, None)
    # A child's peak memory starts from this process's, so that is reset to the present size.
    Path("/proc/self/clear_refs").write_text("5")
    ended = threading.Event()
    cap: list[str] = []
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        start = time.perf_counter()
        child = subprocess.Popen([str(word) for word in command], stdout=out, stderr=err, env=environment)

        # Resident memory is watched, since a cap on address space breaks OpenBLAS's threads.
        def watch() -> None:
            while not cap and not ended.wait(0.1):
                if _resident_mb(child.pid) > MEMORY_CAP_MB:
                    cap.append(f"over {MEMORY_CAP_MB // 1000} GB")
                elif time.perf_counter() - start > seconds:
                    cap.append(f"over {seconds:g} s")
            if cap:
                os.kill(child.pid, signal.SIGKILL)

        threading.Thread(target=watch, daemon=True).start()
        _, status, usage = os.wait4(child.pid, 0)
        wall = time.perf_counter() - start
        ended.set()
        child.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        if cap:
            raise DidNotFinish(cap[0])
        if child.returncode not in (0, 3):
            raise DidNotFinish(f"failed: {err.read().strip()[-300:]}")
        return Run(_last_object(out.read()), wall, usage.ru_maxrss / 1024)
