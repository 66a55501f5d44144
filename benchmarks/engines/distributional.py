"""GAMLSS refits on the Progresa ineligibles, beside the PyPI port of gamlss."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import replic
from engines.timing import Case, allocations, peer_python, repeated, run_peer, seconds
from replic.data.sources import EXTERNAL
from replic.gamlss.model import Model
from replic.studies.progresa import prepare, standin
from replic.studies.progresa.estimate import FORMULA
from replic.studies.progresa.names import sample_of


def ineligibles(folder: Path) -> tuple[pd.DataFrame, str]:
    """The rows, and a label if they are the stand-in's."""
    if (raw := EXTERNAL["progresa"].locate()) is None:
        standin.survey(1).to_parquet(folder / "standin.parquet")
    households = prepare.clean(raw or folder / "standin.parquet")["households"]
    return sample_of(households, "ineligibles"), "" if raw else ", SIMULATED"


def cases(scale: int, folder: Path) -> Iterator[Case]:
    rows, label = ineligibles(folder)
    rows = repeated(rows, scale, "village")
    yield _case(f"GAMLSS, gamma{label}", rows, "gamma", 200 // scale, folder)
    yield _case(f"GAMLSS, Singh-Maddala{label}", rows, "singh_maddala", 200 // scale, None)


def _case(name: str, rows: pd.DataFrame, family: str, draws: int, folder: Path | None) -> Case:
    """Without a ``folder`` there is no peer."""
    replic.fit_gamlss(rows, FORMULA, family=family)
    with allocations() as peak:
        model = replic.fit_gamlss(rows, FORMULA, family=family, cluster="village")._model
        bootstrap, refit = model.bootstrap("pairs", 1, "benchmark")
        bootstrap.run(refit, range(2))
    counts = bootstrap.replicates(range(max(draws // 40, 2)))
    command = folder and _peer_command(rows, counts, folder)
    design, products = model.matrices()[0][counts[0] > 0].T.copy(), len(model.links) * (len(model.links) + 1) // 2
    weights = counts[0][counts[0] > 0]
    return Case(
        name,
        len(rows),
        ours=lambda: seconds(lambda: bootstrap.run(refit, range(draws)), draws),
        peer=command and (lambda: run_peer(*command)["seconds"]),
        floor=lambda: seconds(lambda: [design @ (design * weights).T for _ in range(50 * products)], 50),
        megabytes=peak[0],
        agreement=_agreement(model, counts, command) if command else "",
    )


def _peer_command(rows: pd.DataFrame, counts: np.ndarray, folder: Path) -> tuple[object, ...]:
    rows.assign(**{f"count_{draw}": row.astype(int) for draw, row in enumerate(counts)}).to_csv(folder / "rows.csv")
    return peer_python("gamlss", "gamlss==0.1.0"), "gamlss_port.py", folder / "rows.csv", FORMULA


def _agreement(model: Model, counts: np.ndarray, command: tuple[object, ...]) -> str:
    points = [np.linalg.solve(model.likelihood.to_coefficients, model.refit(model.y, row)) for row in counts]
    ours = [-2 * model.likelihood.evaluate(point, model.y, row)[0] for point, row in zip(points, counts, strict=True)]
    gap = np.abs(np.subtract(ours, run_peer(*command)["deviances"])).max()
    assert gap < 0.01, gap
    return f"deviances within {gap:.0e}"
