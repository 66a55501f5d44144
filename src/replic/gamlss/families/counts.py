"""Families on the whole numbers."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import special
from scipy.special import gammaln

from replic.core.arrays import FloatArray
from replic.core.errors import EstimationError
from replic.core.jet import log_gamma_ratio, where
from replic.gamlss.families.base import BINARY, COUNTS, Family, Parameters

_MAX_COUNT = 2_000_000
_TERMS_AT_ONCE = 500_000


class CountFamily(Family):
    """Quantiles by bisection, and inequality measures by summing over the counts."""

    support, discrete = COUNTS, True

    def mean(self, theta: Parameters) -> FloatArray:
        return theta[0]

    def quantile(self, probability: Any, theta: Parameters) -> FloatArray:
        # Cantelli's inequality bounds the quantile from above.
        high = np.ceil(self.mean(theta) + np.sqrt(self.variance(theta) * probability / (1 - probability)))
        high = np.where(np.isfinite(high), np.minimum(high, 2.0**52), np.nan)
        low = high * 0 - 1
        while (high - low > 1).any():
            middle = np.ceil((low + high) / 2)
            reached = self.cdf(middle, theta) >= probability
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        return high

    def gini(self, theta: Parameters) -> FloatArray:
        total, reached = 0, np.zeros((1, *np.shape(theta[0])))
        for _, mass in self._masses(theta):
            reached = reached[-1] + mass.cumsum(axis=0)
            total += (reached * (1 - reached)).sum(axis=0)
        return total / self.mean(theta)

    def atkinson(self, aversion: float, theta: Parameters) -> FloatArray:
        if aversion >= 1:
            return theta[0] * 0 + 1
        moment = sum((counts ** (1 - aversion) * mass).sum(axis=0) for counts, mass in self._masses(theta))
        return 1 - moment ** (1 / (1 - aversion)) / self.mean(theta)

    def theil(self, theta: Parameters) -> FloatArray:
        moment = sum((special.xlogy(counts, counts) * mass).sum(axis=0) for counts, mass in self._masses(theta))
        return moment / self.mean(theta) - np.log(self.mean(theta))

    def _masses(self, theta: Parameters) -> Iterator[tuple[FloatArray, FloatArray]]:
        """Blocks of counts along a new first axis, with their probabilities, until the tail is negligible."""
        last = int(np.nan_to_num(self.quantile(1 - 1e-11, theta)).max())
        if last > _MAX_COUNT:
            raise EstimationError("the counts are too large to sum an inequality measure over; use a continuous family")
        size = max(_TERMS_AT_ONCE // np.size(theta[0]), 1)
        for start in range(0, last + 1, size):
            counts = np.arange(start, min(start + size, last + 1), dtype=float).reshape(-1, *[1] * np.ndim(theta[0]))
            yield counts, np.exp(self.log_density(counts, theta))


class Bernoulli(CountFamily):
    """mu is the probability of a one."""

    name, links, support = "bernoulli", {"mu": "logit"}, BINARY

    def log_density(self, y: FloatArray, theta: Parameters) -> Any:
        return np.log(where(y == 1, theta[0], 1 - theta[0]))

    def cdf(self, y: Any, theta: Parameters) -> FloatArray:
        return 1.0 * (y >= 0) - theta[0] * ((y >= 0) & (y < 1))

    def start(self, y: FloatArray) -> list[Any]:
        return [y.mean()]

    def variance(self, theta: Parameters) -> FloatArray:
        return theta[0] * (1 - theta[0])


class Poisson(CountFamily):
    name, links = "poisson", {"mu": "log"}

    def log_density(self, y: FloatArray, theta: Parameters) -> Any:
        return y * np.log(theta[0]) - theta[0] - gammaln(y + 1)

    def cdf(self, y: Any, theta: Parameters) -> FloatArray:
        return np.where(y < 0, 0, special.gammaincc(np.floor(y) + 1, theta[0]))

    def start(self, y: FloatArray) -> list[Any]:
        return [(y + y.mean()) / 2]

    def variance(self, theta: Parameters) -> FloatArray:
        return theta[0]


class NegativeBinomial(CountFamily):
    """Mean mu, variance mu + sigma mu^2."""

    name, links = "negative_binomial", {"mu": "log", "sigma": "log"}

    def log_density(self, y: FloatArray, theta: Parameters) -> Any:
        size, excess = theta[1] ** -1.0, theta[0] * theta[1]
        ways = log_gamma_ratio(size, y) - gammaln(y + 1)
        return ways + y * np.log(excess) - (y + size) * np.log1p(excess)

    def cdf(self, y: Any, theta: Parameters) -> FloatArray:
        size, excess, count = 1 / theta[1], theta[0] * theta[1], np.floor(y) + 1
        # Near the Poisson limit 1 / (1 + excess) rounds to 1, so the complement is taken there.
        near = excess < 1e-3
        shapes = np.where(near, count, size), np.where(near, size, count)
        tail = special.betainc(*shapes, np.where(near, excess, 1) / (1 + excess))
        return np.where(y < 0, 0, np.where(near, 1 - tail, tail))

    def start(self, y: FloatArray) -> list[Any]:
        return [(y + y.mean()) / 2, np.clip((y.var() - y.mean()) / y.mean() ** 2, 0.1, 2)]

    def variance(self, theta: Parameters) -> FloatArray:
        return theta[0] * (1 + theta[0] * theta[1])
