"""Time and memory of matching on a million SIMULATED rows with three covariates."""

import numpy as np
import pandas as pd
from timing import peak_gigabytes, seconds

import replic

if __name__ == "__main__":
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(1_000_000, 5)), columns=["a", "b", "c", "u", "v"])
    data = data.eval("d = 1 * (0.5 * a + v > 0)\ny = d + a + b + u")
    for method in ("nearest", "propensity", "kernel", "ipw"):
        options = {"outcome": "y", "treatment": "d", "covariates": "a + b + c", "method": method, "draws": 0}
        print(
            f"{method}: {seconds(lambda o=options: replic.matching(data, **o)):.1f} s, peak {peak_gigabytes():.2f} GB"
        )
