"""The staggered estimator on the county panel, with placebos and aggregates, beside py-qte."""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import replic
from engines.timing import Case, allocations, peer_python, repeated, run_peer, seconds
from replic.data.sources import EXTERNAL
from replic.studies.qtt.prepare import clean

COLUMNS = {"outcome": "lemp", "unit": "county", "time": "year", "cohort": "cohort", "placebos": True}


def cases(scale: int, folder: Path) -> Iterator[Case]:
    both = clean(replic.load_data("mpdta"), EXTERNAL["minimum_wage"].locate())["counties"]
    counties = both[both["source"] == both["source"].iloc[-1]][["county", "year", "cohort", "lemp"]]
    counties = repeated(counties, scale, "county").astype({"year": int, "cohort": int})
    counties.to_csv(folder / "rows.csv", index=False)
    python = peer_python("py-qte", "py-qte==0.1.0a2", os.environ.get("PEER_PYTHON", "python3.12"))
    command = (python, "py_qte.py", folder / "rows.csv")
    ours = replic.staggered_qtt(counties, method="cic", draws=0, **COLUMNS).tidy()
    theirs = pd.DataFrame(run_peer(*command)["effects"])
    both = ours.merge(theirs, left_on=["cohort", "period", "tau"], right_on=["group", "time", "q"])
    same = np.isclose(both["estimate"], both["effect"])
    assert same.mean() > 0.9, same.mean()
    order = counties.sort_values(["year", "cohort", "lemp"])["county"].to_numpy()
    weights, draws = np.ones(order.max() + 1), max(500 // scale, 100)

    def work(method: str) -> None:
        fit = replic.staggered_qtt(counties, method=method, draws=draws, **COLUMNS)
        fit.tidy(), [fit.aggregate(by) for by in ("event_time", "cohort", "calendar", "overall")]

    for name, method in (("Changes-in-changes", "cic"), ("Staggered, Theorem 1", "copula")):
        with allocations() as peak:
            work(method)
        yield Case(
            name,
            len(counties),
            ours=lambda method=method: seconds(lambda: work(method), draws),
            peer=(lambda: run_peer(*command)["seconds"]) if method == "cic" else None,
            floor=lambda: seconds(lambda: [weights.take(order).cumsum()[-1] for _ in range(200)], 200),
            megabytes=peak[0],
            agreement=f"{same.sum()} of {len(same)} effects equal" * (method == "cic"),
        )
