"""Clocks, and the peers' own processes."""

import json
import os
import shutil
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from replic.bootstrap.engine import keep_freed_memory

_HOME = Path(__file__).parent.parent


class NoPeerError(Exception):
    """The message says what to install."""


@dataclass(frozen=True)
class Case:
    """``ours``, ``peer`` and ``floor`` return processor seconds per bootstrap draw."""

    name: str
    rows: int
    ours: Callable[[], float]
    peer: Callable[[], float] | None
    floor: Callable[[], float] | None
    megabytes: float
    agreement: str = ""


def seconds(work: Callable[[], object], draws: int = 1) -> float:
    start = time.process_time()
    work()
    return (time.process_time() - start) / draws


@contextmanager
def allocations() -> Iterator[list[float]]:
    """On leaving, the list holds the most megabytes that were allocated at once."""
    peak: list[float] = []
    keep_freed_memory()
    tracemalloc.start()
    try:
        yield peak
        peak.append(tracemalloc.get_traced_memory()[1] / 1e6)
    finally:
        tracemalloc.stop()


def repeated(data: pd.DataFrame, times: int, unit: str) -> pd.DataFrame:
    """Copies of the rows, whose units count as new ones."""
    codes = pd.factorize(data[unit], sort=True)[0]
    return pd.concat((data.assign(**{unit: codes + k * (codes.max() + 1)}) for k in range(times)), ignore_index=True)


def peer_python(name: str, requirement: str, python: str = sys.executable) -> Path:
    """The interpreter of a peer's own environment, which is created on first use."""
    folder = _HOME / ".peers" / name
    if not (folder / "ready").exists():
        if not shutil.which(python) or subprocess.run([python, "-m", "venv", folder], check=False).returncode:
            raise NoPeerError(f"{name} needs {python}; PEER_PYTHON may give its path")
        install = [folder / "bin/python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", requirement]
        if (done := subprocess.run(install, capture_output=True, text=True, check=False)).returncode:
            raise NoPeerError(f"cannot install {requirement}: {done.stderr.strip().splitlines()[-1]}")
        (folder / "ready").touch()
    return folder / "bin/python"


def run_peer(*command: object) -> dict[str, Any]:
    """Runs a script of peers/, which prints its timing and answers as JSON on its last line."""
    done = subprocess.run(
        list(map(str, command)),
        cwd=_HOME / "peers",
        env=os.environ | {"POLARS_MAX_THREADS": "1"},
        check=True,
        stdout=subprocess.PIPE,
    )
    return json.loads(done.stdout.splitlines()[-1])
