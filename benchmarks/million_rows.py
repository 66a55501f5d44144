"""Time and peak memory at a million rows or units, each in a process of its own."""

import resource
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from engines.distributional import FORMULA, ineligibles
from engines.staggered import COLUMNS
from engines.timing import seconds

import replic

MILLION = 1_000_000


def gamlss(family: str) -> Callable[[], object]:
    with tempfile.TemporaryDirectory() as folder:
        rows = ineligibles(Path(folder))[0].sample(MILLION, replace=True, random_state=1)
    return partial(replic.fit_gamlss, rows, FORMULA, family=family, cluster="village")


def staggered(comparison: str) -> Callable[[], object]:
    """SIMULATED: ten periods and nine cohorts."""
    random = np.random.default_rng(0)
    columns = {"county": np.arange(MILLION).repeat(10), "year": np.tile(np.arange(1, 11), MILLION)}
    columns |= {
        "cohort": random.choice([0, *range(2, 11)], MILLION).repeat(10),
        "lemp": random.normal(size=10 * MILLION),
    }
    return partial(replic.staggered_qtt, pd.DataFrame(columns), comparison=comparison, draws=2, **COLUMNS)


def matching(method: str) -> Callable[[], object]:
    """SIMULATED: three covariates."""
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(MILLION, 5)), columns=["a", "b", "c", "u", "v"])
    data = data.eval("d = 1 * (0.5 * a + v > 0)\ny = d + a + b + u")
    return partial(replic.matching, data, outcome="y", treatment="d", covariates="a + b + c", method=method, draws=0)


def measure(prepare: Callable[[str], Callable[[], object]], variant: str) -> str:
    elapsed = seconds(prepare(variant))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    return f"{prepare.__name__}, {variant}: {elapsed:.1f} s, {peak:.2f} GB"


if __name__ == "__main__":
    variants = {
        gamlss: ["singh_maddala"],
        staggered: ["never", "not_yet"],
        matching: ["nearest", "propensity", "kernel", "ipw"],
    }
    for prepare, names in variants.items():
        for name in names:
            with ProcessPoolExecutor(1) as process:
                print(process.submit(measure, prepare, name).result(), flush=True)
