"""GAMLSS refits on the Progresa ineligibles (or their stand-in), and the memory of a fit on a million rows."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from timing import compare, peak_gigabytes, peer_python, run_peer, seconds

import replic
from replic.data.sources import EXTERNAL
from replic.studies.progresa import prepare, standin
from replic.studies.progresa.estimate import FORMULA
from replic.studies.progresa.names import sample_of

DRAWS = 200


def refit_seconds(rows: pd.DataFrame, family: str) -> float:
    model = replic.fit_gamlss(rows, FORMULA, family=family, cluster="village")._model
    resamples, refit = model.bootstrap("pairs", 1, "benchmark")
    return seconds(lambda: resamples.run(refit, range(DRAWS)), DRAWS)


def gamma_beside_the_port(rows: pd.DataFrame, file: Path) -> None:
    model = replic.fit_gamlss(rows, FORMULA, family="gamma", cluster="village")._model
    counts = model.bootstrap("pairs", 1, "benchmark")[0].replicates(range(5))
    rows.assign(**{f"count_{draw}": row.astype(int) for draw, row in enumerate(counts)}).to_csv(file)
    command = (peer_python("gamlss", "gamlss==0.1.0"), "gamlss_port.py", file, FORMULA)
    points = [model.likelihood.fit(model.y, row, model.point, 200).point for row in counts]
    ours = [-2 * model.likelihood.evaluate(point, model.y, row)[0] for point, row in zip(points, counts, strict=True)]
    np.testing.assert_allclose(ours, run_peer(*command)["deviances"], atol=0.01)
    compare("Gamma", lambda: refit_seconds(rows, "gamma"), lambda: run_peer(*command)["seconds"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        raw = EXTERNAL["progresa"].locate()
        if raw is None:
            print("The survey is absent: these timings are on SIMULATED data.")
            standin.survey(1).to_parquet(raw := Path(folder, "standin.parquet"))
        ineligibles = sample_of(prepare.clean(raw)["households"], "ineligibles")
        gamma_beside_the_port(ineligibles, Path(folder, "rows.csv"))
    print(
        f"Singh-Maddala: replic "
        f"{1000 * np.median([refit_seconds(ineligibles, 'singh_maddala') for _ in range(5)]):.2f} ms"
    )
    million = ineligibles.sample(1_000_000, replace=True, random_state=1)
    elapsed = seconds(lambda: replic.fit_gamlss(million, FORMULA, family="singh_maddala", cluster="village"))
    print(f"A million rows: {elapsed:.1f} s, peak memory {peak_gigabytes():.2f} GB")
