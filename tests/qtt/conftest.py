import numpy as np
import pandas as pd
import pytest

import replic


@pytest.fixture(scope="session")
def simulate():
    def panel(units=300, seed=0, slope=0.0, discrete=False):
        """The effect is 1 at every quantile. With a slope, x drives both adoption and the trend."""
        random = np.random.default_rng(seed)
        cohort = random.choice([0, 3, 4], units)
        x = 1.0 * (random.random(units) < 0.3 + 0.4 * (cohort > 0)) if discrete else random.normal(0.5 * (cohort > 0))
        rows = pd.DataFrame({"id": np.arange(units), "g": cohort, "x": x, "level": random.normal(cohort / 4)})
        rows = rows.merge(pd.DataFrame({"t": [1, 2, 3, 4]}), how="cross")
        treated = (rows["g"] > 0) & (rows["t"] >= rows["g"])
        return rows.assign(
            y=rows["level"] + rows["t"] * (1 + slope * rows["x"]) + treated + random.normal(size=len(rows))
        )

    return panel


@pytest.fixture(scope="session")
def fit():
    def run(data, **options):
        return replic.staggered_qtt(
            data, **{"outcome": "y", "unit": "id", "time": "t", "cohort": "g", "draws": 0} | options
        )

    return run
