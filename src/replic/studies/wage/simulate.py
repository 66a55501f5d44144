"""The simulated example of section 4, and a check of Proposition 2.2.

The eight scenarios differ only in the slope of the continuous part. They share their regressor and errors, so one
probit per bootstrap draw serves them all.
"""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from replic.bootstrap.engine import Bootstrap
from replic.bootstrap.intervals import failures, quantiles
from replic.bootstrap.schemes import Pairs
from replic.bootstrap.streams import generator
from replic.core.arrays import FloatArray
from replic.core.binary import BinaryRegression
from replic.core.least_squares import LeastSquares
from replic.core.links import LINKS

SLOPES = np.array([2, 1, 0.6, 0.2, -0.2, -0.6, -1, -2])
GRID = np.linspace(-2, 2, 41).round(10)
COVERAGE_SIZE = 200
LEVEL = 0.95
_ON_GRID = np.stack([np.ones_like(GRID), GRID])
_TRUTH = (ndtr(1 + 2 * GRID) * (1 + np.outer(SLOPES, GRID))).ravel()
_POINTS = pd.DataFrame({"slope": SLOPES.repeat(len(GRID)), "x": np.tile(GRID, len(SLOPES))})


class Scenarios:
    """One simulated sample, with an outcome per slope."""

    def __init__(self, size: int, seed: int, task: str) -> None:
        random = generator(seed, task)
        x = random.uniform(-2, 2, size)
        self.changed = 1 + 2 * x + random.normal(size=size) > 0
        self.outcomes = (1 + np.outer(x, SLOPES) + random.normal(0, np.sqrt(0.5), (size, 1))) * self.changed[:, None]
        self.design = np.column_stack([np.ones(size), x])
        self._subset = LeastSquares(self.design[self.changed], self.outcomes[self.changed])
        self._probit = BinaryRegression(self.design, self.changed, LINKS["probit"], np.ones(size))
        self._bootstrap = Bootstrap(Pairs(size), seed, task)

    def predict(self, weights: FloatArray) -> FloatArray:
        """The expected outcome at every slope and grid point, per row of weights."""
        probability = ndtr(self._probit.fit(weights)[0] @ _ON_GRID)
        continuous = self._subset.fit(weights[:, self.changed]).reshape(-1, 2) @ _ON_GRID
        return (probability[:, None] * continuous.reshape(len(weights), len(SLOPES), -1)).reshape(len(weights), -1)

    def intervals(self, draws: int) -> tuple[FloatArray, FloatArray, int]:
        """Percentile bounds, and the number of failed draws."""
        predictions = self._bootstrap.run(self.predict, range(draws))
        low, high = quantiles(predictions, [(1 - LEVEL) / 2, (1 + LEVEL) / 2])
        return low, high, int(failures(predictions[:, :1])[0])


def scenarios(size: int, draws: int, seed: int) -> pd.DataFrame:
    sample, once = Scenarios(size, seed, "wage/scenarios"), np.ones((1, size))
    low, high, failed = sample.intervals(draws)
    linear = (LeastSquares(sample.design, sample.outcomes).fit(once)[0] @ _ON_GRID).ravel()
    curves = {
        "truth": _TRUTH,
        "estimate": sample.predict(once)[0],
        "conf_low": low,
        "conf_high": high,
        "linear": linear,
    }
    return _POINTS.assign(**curves, size=size, draws=draws, failed=failed, data="simulated")


def coverage_chunk(chunk: range, draws: int, seed: int) -> pd.DataFrame:
    """A row per simulated sample: whether the interval at each slope and grid point holds the truth."""
    covered, failed = [], []
    for number in chunk:
        low, high, lost = Scenarios(COVERAGE_SIZE, seed, f"wage/coverage/{number}").intervals(draws)
        covered.append((low <= _TRUTH) & (high >= _TRUTH))
        failed.append(lost)
    points = pd.DataFrame(covered).add_prefix("point_")
    return pd.DataFrame({"sample": chunk, "draws": draws, "failed": failed}).join(points)


def coverage(samples: pd.DataFrame) -> pd.DataFrame:
    """Coverage by slope and grid point, and its mean over the range of x that the paper singles out."""
    covered = samples.filter(like="point_").to_numpy()
    in_tail = covered[:, _POINTS["x"] <= -1].mean(axis=1)
    return _POINTS.assign(
        coverage=covered.mean(axis=0),
        tail_coverage=in_tail.mean(),
        tail_mc_error=in_tail.std(ddof=1) / np.sqrt(len(samples)),
        size=COVERAGE_SIZE,
        samples=len(samples),
        draws=samples["draws"].iloc[0],
        failed=samples["failed"].sum(),
        data="simulated",
    )


def naive_variance(seed: int) -> pd.DataFrame:
    """The variance of naive least squares when changes occur with constant probability: simulated and by formula.

    Rows are independent, so the variance is the sandwich with Var(y_i) = pi sigma^2 + pi (1 - pi) (x_i'theta)^2.
    Proposition 2.2 prints pi (sigma^2 (X'X)^-1 + (1 - pi) theta theta') instead.
    """
    size, samples, probability, theta, noise = 200, 20_000, 0.7, np.array([1.0, 2.0]), 0.5
    random = generator(seed, "wage/proposition")
    design = np.column_stack([np.ones(size), random.uniform(-2, 2, size)])
    mean, hat = design @ theta, np.linalg.pinv(design)
    outcomes = random.normal(mean, np.sqrt(noise), (samples, size)) * (random.random((samples, size)) < probability)
    squares = (outcomes @ hat.T - probability * theta) ** 2
    return pd.DataFrame(
        {
            "term": ["Intercept", "Slope"],
            "theta": theta,
            "simulated": squares.mean(axis=0),
            "mc_error": squares.std(axis=0, ddof=1) / np.sqrt(samples),
            "sandwich": hat**2 @ (probability * noise + probability * (1 - probability) * mean**2),
            "proposition": probability * (noise * (hat**2).sum(axis=1) + (1 - probability) * theta**2),
        }
    ).assign(size=size, samples=samples, probability=probability, noise=noise, data="simulated")
