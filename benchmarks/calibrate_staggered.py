"""Coverage of the 95% bands and size of the 5% dominance test, at n = 1,000. Takes the number of samples."""

import sys

import numpy as np
import pandas as pd

import replic


def estimate(seed: int, clustered: bool, top_shift: float = 0.0) -> replic.QttResult:
    """Half of the units adopt in period 2, to no effect unless ``top_shift`` raises their highest outcomes."""
    random = np.random.default_rng([seed, clustered])
    cluster = np.arange(1000) // (10 if clustered else 1)
    treated, share = cluster % 2, 0.3 * clustered
    shocks = np.sqrt(share) * random.normal(size=(3, 1000))[:, cluster] + np.sqrt(1 - share) * random.normal(
        size=(3, 1000)
    )
    y = treated + shocks[0] + shocks[1:]
    y[1] += top_shift * treated * (y[1] > 1)
    columns = {"id": np.arange(1000), "g": 2 * treated, "cluster": cluster}
    data = pd.concat(pd.DataFrame(columns | {"t": period + 1, "y": y[period]}) for period in (0, 1))
    return replic.staggered_qtt(
        data, outcome="y", unit="id", time="t", cohort="g", cluster="cluster", draws=299, seed=seed
    )


def rates(seed: int) -> dict[str, float]:
    found = {}
    for name, clustered in (("independent", False), ("100 clusters", True)):
        fit = estimate(seed, clustered)
        curve = fit.tidy()
        found[f"uniform band covers, {name}"] = (curve["band_low"] * curve["band_high"] <= 0).all()
        found[f"pointwise interval covers, {name}"] = (curve["conf_low"] * curve["conf_high"] <= 0).mean()
        for test in fit.dominance().itertuples():
            found[f"order {test.order}, 'treated dominates' rejected at equality, {name}"] = (
                test.p_treated_dominates < 0.05
            )
            found[f"order {test.order}, 'either dominates' rejected at equality, {name}"] = test.p_value < 0.05
    for test in estimate(seed, False, top_shift=1.0).dominance().itertuples():
        found[f"order {test.order}, 'either dominates' rejected when only the top half gains"] = test.p_value < 0.05
    return found


if __name__ == "__main__":
    samples = pd.DataFrame(map(rates, range(int(sys.argv[1]) if len(sys.argv) > 1 else 1000))).astype(float)
    print(samples.agg(["mean", "sem"]).T.round(3).to_string())
