"""The probit and logit links. Both are symmetric, so a row's likelihood is the CDF of its signed index."""

from functools import cache
from typing import Protocol

import numpy as np
from scipy import special

from replic.core.arrays import FloatArray

_ROOT_TWO_PI = np.sqrt(2 * np.pi)
_TABLE_LIMIT, _NODES_PER_UNIT = 12, 256


class Link(Protocol):
    def cdf(self, index: FloatArray) -> FloatArray: ...

    def density(self, index: FloatArray) -> FloatArray: ...

    def log_cdf(self, index: FloatArray) -> FloatArray: ...

    def derivatives(self, index: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The first derivative of the log CDF, and minus its second."""

    def third_derivative(self, index: FloatArray) -> FloatArray:
        """Of the log CDF."""


class Probit:
    def cdf(self, index: FloatArray) -> FloatArray:
        return special.ndtr(index)

    def density(self, index: FloatArray) -> FloatArray:
        return np.exp(-0.5 * index * index) / _ROOT_TWO_PI

    def log_cdf(self, index: FloatArray) -> FloatArray:
        return special.log_ndtr(index)

    def derivatives(self, index: FloatArray) -> tuple[FloatArray, FloatArray]:
        mills = _interpolated_mills(index)
        return mills, mills * (mills + index)

    def third_derivative(self, index: FloatArray) -> FloatArray:
        mills, curvature = self.derivatives(index)
        return curvature * (2 * mills + index) - mills


class Logit:
    def cdf(self, index: FloatArray) -> FloatArray:
        return special.expit(index)

    def density(self, index: FloatArray) -> FloatArray:
        return special.expit(index) * special.expit(-index)

    def log_cdf(self, index: FloatArray) -> FloatArray:
        return np.minimum(index, 0) - np.log1p(np.exp(-np.abs(index)))

    def derivatives(self, index: FloatArray) -> tuple[FloatArray, FloatArray]:
        miss = 1 / (1 + np.exp(np.minimum(index, 700)))
        return miss, miss * (1 - miss)

    def third_derivative(self, index: FloatArray) -> FloatArray:
        miss, curvature = self.derivatives(index)
        return curvature * (1 - 2 * miss)


def _mills(index: FloatArray) -> FloatArray:
    """The inverse Mills ratio. The scaled error function keeps it accurate in both tails."""
    return (2 / _ROOT_TWO_PI) / special.erfcx(index * -np.sqrt(0.5))


@cache
def _mills_table() -> list[FloatArray]:
    """Cubic Taylor coefficients at each node, highest first, from the identity m' = -m (m + z)."""
    nodes = np.arange(-_TABLE_LIMIT * _NODES_PER_UNIT, _TABLE_LIMIT * _NODES_PER_UNIT + 1) / _NODES_PER_UNIT
    value = _mills(nodes)
    first = -value * (value + nodes)
    second = -first * (2 * value + nodes) - value
    third = -second * (2 * value + nodes) - 2 * first * (first + 1)
    return [third / (6 * _NODES_PER_UNIT**3), second / (2 * _NODES_PER_UNIT**2), first / _NODES_PER_UNIT, value]


def _interpolated_mills(index: FloatArray) -> FloatArray:
    """Within 1e-12 of ``_mills`` and several times faster. A probit bootstrap spends most of its time here."""
    offset = (index + _TABLE_LIMIT) * _NODES_PER_UNIT
    nearest = np.rint(offset)
    offset -= nearest
    with np.errstate(invalid="ignore"):
        node = nearest.astype(np.intp)
    highest, *others = _mills_table()
    mills = highest.take(node, mode="clip")
    for coefficients in others:
        mills *= offset
        mills += coefficients.take(node, mode="clip", out=nearest)
    outside = np.abs(index, out=offset) > _TABLE_LIMIT
    if outside.any():
        mills[outside] = _mills(index[outside])
    return mills


LINKS: dict[str, Link] = {"probit": Probit(), "logit": Logit()}
