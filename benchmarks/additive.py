"""One bootstrap replicate of one year on the SIMULATED municipalities, beside mgcv's bam(discrete=TRUE).

Both sides fit 11 smooths and 3 surfaces to the changes and a logit with 11 smooths, and select the smoothness afresh.
"""

import tempfile
from pathlib import Path

import numpy as np
from timing import compare, peak_gigabytes, run_peer, seconds

from replic.core.errors import Notices
from replic.studies.rural import estimate, prepare, standin
from replic.studies.rural.names import CONTINUOUS, change
from replic.zeroinflated.did.horizon import Horizon

DRAWS = 20

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        standin.municipalities(1)["standin"].to_parquet(Path(folder, "standin.parquet"))
        places = prepare.clean(Path(folder, "standin.parquet"))["municipalities"].sort_values("id")
        result = estimate.fit(places, "additive", [1999], change=None, naive=False)
        changes, counts = change(places, 1999).to_numpy(), result._bootstrap.replicates(range(DRAWS))
        horizon = Horizon(result._setting, 1999, changes, changes != 0, Notices())
        places.assign(y=changes).loc[places.index.repeat(counts[0].astype(int))].to_csv(Path(folder, "rows.csv"))
        command = (
            "Rscript",
            "bam.R",
            Path(folder, "rows.csv"),
            " + ".join(f"s({name}, bs='cr')" for name in CONTINUOUS),
        )

        parameters = horizon.refit(counts[0], True)
        joint, none = (
            horizon.expected(parameters, result._sample[arm], arm, "mixture") for arm in (result._arm("ZRR&5B"), 0)
        )
        # bam bins the covariates and places its knots on the resample, so the two agree roughly rather than exactly.
        ours, theirs = (
            np.average(joint - none, weights=counts[0] * (places["group"] == "ZRR&5B")),
            run_peer(*command)["effect"],
        )
        print(f"Effect on the treated in the first replicate: replic {ours:.3f}, bam {theirs:.3f}")
        compare(
            "Additive mixture",
            lambda: seconds(lambda: [horizon.refit(row, True) for row in counts], DRAWS),
            lambda: run_peer(*command)["seconds"],
        )
    print(f"Peak memory {peak_gigabytes():.2f} GB")
