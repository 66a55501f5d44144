"""A bootstrap draw of the staggered estimator with placebos and aggregates, and its memory on a million units.

py-qte needs Python 3.12: set PEER_PYTHON if `python3.12` is not on the path.
"""

import os
import tempfile

import numpy as np
import pandas as pd
from timing import compare, peak_gigabytes, peer_python, run_peer, seconds

import replic
from replic.data.sources import EXTERNAL
from replic.studies.qtt.prepare import clean

COLUMNS = {"outcome": "lemp", "unit": "county", "time": "year", "cohort": "cohort", "placebos": True}


def draw_seconds(counties: pd.DataFrame, method: str) -> float:
    def work() -> None:
        fit = replic.staggered_qtt(counties, method=method, draws=500, **COLUMNS)
        fit.tidy(), [fit.aggregate(by) for by in ("event_time", "cohort", "calendar", "overall")]

    return seconds(work, 500)


def million_units() -> None:
    random, units = np.random.default_rng(0), 1_000_000
    columns = {"county": np.arange(units).repeat(10), "year": np.tile(np.arange(1, 11), units)}
    columns |= {"cohort": random.choice([0, *range(2, 11)], units).repeat(10), "lemp": random.normal(size=10 * units)}
    panel = pd.DataFrame(columns)
    for comparison in ("never", "not_yet"):
        elapsed = seconds(lambda c=comparison: replic.staggered_qtt(panel, comparison=c, draws=2, **COLUMNS))
        print(f"A million units by ten periods, {comparison}: {elapsed:.0f} s, peak memory {peak_gigabytes():.2f} GB")


if __name__ == "__main__":
    both = clean(replic.load_data("mpdta"), EXTERNAL["minimum_wage"].locate())["counties"]
    counties = both[both["source"] == both["source"].iloc[-1]][["county", "year", "cohort", "lemp"]]
    counties = counties.astype({"county": int, "year": int, "cohort": int})
    print(
        f"{counties['county'].nunique():,} counties. Theorem 1: replic {1000 * draw_seconds(counties, 'copula'):.2f} ms"
    )
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        counties.to_csv(file.name, index=False)
        python = peer_python("py-qte", "py-qte==0.1.0a2", os.environ.get("PEER_PYTHON", "python3.12"))
        theirs = pd.DataFrame(run_peer(python, "py_qte.py", file.name)["effects"])
        ours = replic.staggered_qtt(counties, method="cic", draws=0, **COLUMNS).tidy()
        both = ours.merge(theirs, left_on=["cohort", "period", "tau"], right_on=["group", "time", "q"])
        print(f"py-qte agrees in {np.isclose(both['estimate'], both['effect']).mean():.1%} of {len(both)} effects")
        compare(
            "Changes-in-changes",
            lambda: draw_seconds(counties, "cic"),
            lambda: run_peer(python, "py_qte.py", file.name)["seconds"],
            3,
        )
    million_units()
