"""One year of the SIMULATED municipalities, beside mgcv's bam(discrete=TRUE).

Both sides fit 11 smooths and 3 surfaces to the changes and a logit with 11 smooths, and select the smoothness afresh.
"""

import shutil
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import replic
from engines.timing import Case, NoPeerError, allocations, repeated, run_peer, seconds
from replic.core.errors import Notices
from replic.studies.rural import estimate, prepare, standin
from replic.studies.rural.names import CONTINUOUS, GROUPS, change
from replic.zeroinflated.did.horizon import Horizon


def cases(scale: int, folder: Path) -> Iterator[Case]:
    if not shutil.which("Rscript"):
        raise NoPeerError("it needs R with mgcv (Debian's r-cran-mgcv)")
    standin.municipalities(1)["standin"].to_parquet(folder / "standin.parquet")
    places = repeated(prepare.clean(folder / "standin.parquet")["municipalities"].sort_values("id"), scale, "id")
    changes = change(places, 1999).to_numpy()
    with allocations() as peak:
        result = estimate.fit(places, "additive", [1999], change=None, naive=False)
    counts = result._bootstrap.replicates(range(max(20 // scale, 3)))
    horizon = Horizon(result._setting, 1999, changes, changes != 0, Notices())
    resample = places.assign(y=changes)[["y", "group", *CONTINUOUS]].loc[places.index.repeat(counts[0].astype(int))]
    resample.to_csv(folder / "rows.csv")
    smooths = " + ".join(f"s({name}, bs='cr')" for name in CONTINUOUS)
    command = ("Rscript", "bam.R", folder / "rows.csv", smooths)

    parameters, joint = horizon.refit(counts[0], True), result._arm("ZRR&5B")
    treated, untreated = (horizon.expected(parameters, result._sample[arm], arm, "mixture") for arm in (joint, 0))
    ours = np.average(treated - untreated, weights=counts[0] * (places["group"] == "ZRR&5B"))
    # bam places its knots on the resample, where our draws keep the sample's. A fresh fit of ours has bam's knots.
    afresh, theirs = _effect_afresh(resample, smooths), run_peer(*command)["effect"]
    assert abs(afresh / theirs - 1) < 0.02, (afresh, theirs)
    designs = [model._regression.design.weighted_rows(counts[0]) for model in horizon.models.values()]
    yield Case(
        "Additive mixture, SIMULATED",
        len(places),
        ours=lambda: seconds(lambda: [horizon.refit(row, True) for row in counts], len(counts)),
        peer=lambda: run_peer(*command)["seconds"],
        floor=lambda: seconds(lambda: [each.gram(counts[0][each.rows]) for each in designs]),
        megabytes=peak[0],
        agreement=f"effect on the treated {theirs:.3f} by bam, {afresh:.3f} by us with its knots, {ours:.3f} with ours",
    )


def _effect_afresh(rows: pd.DataFrame, smooths: str) -> float:
    groups = pd.CategoricalDtype(GROUPS, ordered=True)
    rows = rows.assign(moved=1 * (rows["y"] != 0)).astype({"group": groups})
    move = replic.fit_gam(rows[rows["moved"] == 1], f"y ~ group + {smooths} + te(SIZE, DENSITY, by=group)")
    chance = replic.fit_gam(rows, f"moved ~ group + {smooths}", family="logit")
    under = (rows[rows["group"] == "ZRR&5B"].assign(group=name) for name in ("ZRR&5B", "none"))
    treated, untreated = ((move.predict(at)["estimate"] * chance.predict(at)["estimate"]).mean() for at in under)
    return treated - untreated
