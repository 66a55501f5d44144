"""What a family must provide, and the measures that follow from it."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from replic.core.arrays import BoolArray, FloatArray
from replic.core.jet import Jet

Parameters = Any
"""A sequence with an array or a jet per parameter, in the order of ``Family.links``."""


class Support(NamedTuple):
    description: str
    holds: Callable[[FloatArray], BoolArray]


REAL = Support("numbers", np.isfinite)
POSITIVE = Support("positive numbers", lambda y: y > 0)
NON_NEGATIVE = Support("zero or positive numbers", lambda y: y >= 0)
UNIT_INTERVAL = Support("numbers strictly between 0 and 1", lambda y: (y > 0) & (y < 1))
COUNTS = Support("whole numbers from 0", lambda y: (y >= 0) & (y % 1 == 0))
BINARY = Support("0 or 1", lambda y: (y == 0) | (y == 1))


class Family(ABC):
    """A distribution. Derivatives follow from ``log_density``; a measure that does not exist is NaN."""

    name: str
    links: dict[str, str]
    """Each parameter's name and default link."""
    support: Support
    discrete = False

    @abstractmethod
    def log_density(self, y: FloatArray, theta: Parameters) -> Any: ...

    @abstractmethod
    def cdf(self, y: Any, theta: Parameters) -> FloatArray: ...

    @abstractmethod
    def quantile(self, probability: Any, theta: Parameters) -> FloatArray: ...

    @abstractmethod
    def start(self, y: FloatArray) -> list[Any]:
        """Rough parameter values, each a constant or an array over the rows."""

    @abstractmethod
    def mean(self, theta: Parameters) -> FloatArray: ...

    @abstractmethod
    def variance(self, theta: Parameters) -> FloatArray: ...

    def below(self, y: Any, theta: Parameters) -> FloatArray:
        """P(Y < y)."""
        return self.cdf(np.ceil(y) - 1 if self.discrete else y, theta)

    def gini(self, theta: Parameters) -> FloatArray:
        return theta[0] * np.nan

    def atkinson(self, aversion: float, theta: Parameters) -> FloatArray:
        return theta[0] * np.nan

    def theil(self, theta: Parameters) -> FloatArray:
        return theta[0] * np.nan

    def derivatives(self, y: FloatArray, predictors: FloatArray) -> Jet | None:
        """Optional, for speed: the log density and its derivatives in the predictors, under the default links."""
        return None


class MomentFamily(Family):
    """A distribution on the positive numbers whose moments have a closed form, which gives most measures."""

    support = POSITIVE

    @abstractmethod
    def log_moment(self, order: Any, theta: Parameters) -> Any:
        """log E[Y^order]."""

    def has_moment(self, order: float, theta: Parameters) -> Any:
        return True

    def mean(self, theta: Parameters) -> FloatArray:
        return np.exp(self._log_moment(1.0, theta))

    def variance(self, theta: Parameters) -> FloatArray:
        first, second = self._log_moment(1.0, theta), self._log_moment(2.0, theta)
        return np.exp(2 * first) * np.expm1(second - 2 * first)

    def atkinson(self, aversion: float, theta: Parameters) -> FloatArray:
        order = 1.0 - aversion
        equivalent = self._log_moment_slope(0.0, theta) if order == 0 else self._log_moment(order, theta) / order
        # With too much mass near zero the negative moment is infinite, and the equivalent income is zero.
        equivalent = np.where(order < 0 and ~np.asarray(self.has_moment(order, theta)), -np.inf, equivalent)
        return -np.expm1(equivalent - self._log_moment(1.0, theta))

    def theil(self, theta: Parameters) -> FloatArray:
        return self._log_moment_slope(1.0, theta) - self._log_moment(1.0, theta)

    def _log_moment(self, order: float, theta: Parameters) -> FloatArray:
        return np.where(self.has_moment(order, theta), self.log_moment(order, theta), np.nan)

    def _log_moment_slope(self, order: float, theta: Parameters) -> FloatArray:
        """E[Y^order log Y] / E[Y^order]."""
        return self.log_moment(Jet.variable(order, 0), theta).first[0]


def spread(values: FloatArray) -> float:
    """A standard deviation that heavy tails do not inflate, for starting values."""
    lower, upper = np.quantile(values, [0.25, 0.75])
    return float((upper - lower) / 1.349 or values.std() or 1.0)
