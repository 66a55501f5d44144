"""Coverage of the 95% interval for the average effect, in the additive mixture model. Takes the number of samples.

Each sample has 2,000 units in three groups, with selection on a covariate, a curved trend and a curved effect,
heavy-tailed errors, and about a quarter of zeros.
"""

import sys

import numpy as np
import pandas as pd
from scipy.special import expit

import replic


def parts(x: np.ndarray, group: np.ndarray | int) -> tuple[np.ndarray, np.ndarray]:
    move = np.sin(2 * x) + (group == 1) * (1 + np.exp(-2 * x**2)) + (group == 2) * 0.5 * x
    return expit(1.2 + x - 0.3 * x**2 + 0.3 * (group == 1)), move


GRID = np.linspace(-1.5, 1.5, 30_001)
TRUTH = [np.mean(np.multiply(*parts(GRID, group)) - np.multiply(*parts(GRID, 0))) for group in (1, 2)]


def covers(seed: int) -> dict[str, bool]:
    random, size = np.random.default_rng(seed), 2000
    x = random.uniform(-1.5, 1.5, size)
    group = (np.column_stack([0 * x, np.tanh(x), -0.4 * x**2]) + random.gumbel(size=(size, 3))).argmax(axis=1)
    probability, move = parts(x, group)
    y = (move + (1 + 0.3 * x) * random.standard_t(4, size)) * (random.random(size) < probability)
    data, found = pd.DataFrame({"x": x, "group": group, "y": y}), {}
    options = {"covariates": "x", "specification": "additive", "modifiers": ["x"], "naive": False, "seed": seed}
    for name, draws in (("bootstrap", 199), ("sandwich", 0)):
        table = replic.zero_inflated_did(data, outcome="y", treatment="group", draws=draws, **options).tidy()
        for row, truth in zip(table.itertuples(), TRUTH, strict=True):
            found[f"{name}, treatment {row.treatment}"] = row.conf_low <= truth <= row.conf_high
    return found


if __name__ == "__main__":
    samples = pd.DataFrame(map(covers, range(int(sys.argv[1]) if len(sys.argv) > 1 else 500))).astype(float)
    print(samples.agg(["mean", "sem"]).T.round(3).to_string())
