"""A family with an added mass at zero, whose probability is the last parameter."""

from typing import Any

import numpy as np

from replic.core.arrays import FloatArray
from replic.core.jet import where
from replic.gamlss.families.base import COUNTS, NON_NEGATIVE, Family, Parameters


class WithZeros(Family):
    """Zero-inflated if the base is a count family, which has zeros of its own; zero-adjusted otherwise."""

    def __init__(self, base: Family) -> None:
        self.base, self.discrete = base, base.discrete
        self.name = f"zero_{'inflated' if base.discrete else 'adjusted'}_{base.name}"
        self.links = base.links | {"zero": "logit"}
        self.support = COUNTS if base.discrete else NON_NEGATIVE

    def log_density(self, y: FloatArray, theta: Parameters) -> Any:
        *inner, zero = theta
        from_base = np.log1p(-zero) + self.base.log_density(y if self.discrete else np.where(y == 0, 1.0, y), inner)
        return where(y == 0, np.logaddexp(np.log(zero), from_base) if self.discrete else np.log(zero), from_base)

    def cdf(self, y: Any, theta: Parameters) -> FloatArray:
        return theta[-1] * (y >= 0) + (1 - theta[-1]) * self.base.cdf(y, theta[:-1])

    def below(self, y: Any, theta: Parameters) -> FloatArray:
        return theta[-1] * (y > 0) + (1 - theta[-1]) * self.base.below(y, theta[:-1])

    def quantile(self, probability: Any, theta: Parameters) -> FloatArray:
        within = (probability - theta[-1]) / (1 - theta[-1])
        return np.where(within <= 0, 0.0, self.base.quantile(np.where(within <= 0, 0.5, within), theta[:-1]))

    def start(self, y: FloatArray) -> list[Any]:
        zeros = np.clip(np.mean(y == 0), 0.01, 0.99)
        return [*(np.median(value) for value in self.base.start(y[y > 0])), zeros / 2 if self.discrete else zeros]

    def mean(self, theta: Parameters) -> FloatArray:
        return (1 - theta[-1]) * self.base.mean(theta[:-1])

    def variance(self, theta: Parameters) -> FloatArray:
        return (1 - theta[-1]) * (self.base.variance(theta[:-1]) + theta[-1] * self.base.mean(theta[:-1]) ** 2)

    def gini(self, theta: Parameters) -> FloatArray:
        return theta[-1] + (1 - theta[-1]) * self.base.gini(theta[:-1])

    def atkinson(self, aversion: float, theta: Parameters) -> FloatArray:
        if aversion >= 1:
            return self.mean(theta) * 0 + 1
        return 1 - (1 - theta[-1]) ** (aversion / (1 - aversion)) * (1 - self.base.atkinson(aversion, theta[:-1]))

    def theil(self, theta: Parameters) -> FloatArray:
        return self.base.theil(theta[:-1]) - np.log1p(-theta[-1])
