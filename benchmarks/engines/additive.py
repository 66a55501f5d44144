"""One year of the SIMULATED municipalities, beside mgcv's bam(discrete=TRUE).

Both sides fit 11 smooths and 3 surfaces to the changes and a logit with 11 smooths, and select the smoothness afresh.
"""

import shutil
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from engines.timing import Case, NoPeerError, allocations, repeated, run_peer, seconds
from replic.core.errors import Notices
from replic.studies.rural import estimate, prepare, standin
from replic.studies.rural.names import CONTINUOUS, change
from replic.zeroinflated.did.horizon import Horizon


def cases(scale: int, folder: Path) -> Iterator[Case]:
    if not shutil.which("Rscript"):
        raise NoPeerError("it needs R with mgcv (Debian's r-cran-mgcv)")
    standin.municipalities(1)["standin"].to_parquet(folder / "standin.parquet")
    places = repeated(prepare.clean(folder / "standin.parquet")["municipalities"].sort_values("id"), scale, "id")
    changes = change(places, 1999).to_numpy()
    with allocations() as peak:
        result = estimate.fit(places, "additive", [1999], change=None, naive=False)
    counts = result._bootstrap.replicates(range(max(100 // scale, 3)))
    horizon = Horizon(result._setting, 1999, changes, changes != 0, Notices())
    resample = places.assign(y=changes)[["y", "group", *CONTINUOUS]].loc[places.index.repeat(counts[0].astype(int))]
    resample.to_csv(folder / "rows.csv")
    smooths = " + ".join(f"s({name}, bs='cr')" for name in CONTINUOUS)
    command = ("Rscript", "bam.R", folder / "rows.csv", smooths)

    parameters, joint = horizon.refit(counts[0], True), result._arm("ZRR&5B")
    treated, untreated = (horizon.expected(parameters, result._sample[arm], arm, "mixture") for arm in (joint, 0))
    ours = np.average(treated - untreated, weights=counts[0] * (places["group"] == "ZRR&5B"))
    # Binning moves bam's own answer, so the check is against the same call without it.
    theirs = run_peer(*command, "unbinned")
    assert abs(ours / theirs["unbinned"] - 1) < 0.02, (ours, theirs)
    designs = [model._regression.design.weighted_rows(counts[0]) for model in horizon.models.values()]
    yield Case(
        "Additive mixture, SIMULATED",
        len(places),
        ours=lambda: seconds(lambda: [horizon.refit(row, True) for row in counts], len(counts)),
        peer=lambda: run_peer(*command)["seconds"],
        floor=lambda: seconds(lambda: [each.gram(counts[0][each.rows]) for each in designs]),
        megabytes=peak[0],
        agreement=f"effect on the treated {ours:.3f}; bam {theirs['unbinned']:.3f}, or {theirs['binned']:.3f} binned",
    )
