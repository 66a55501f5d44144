"""The probit and logit links. Both are symmetric, so a row's likelihood is the CDF of its signed index."""

from typing import Protocol

import numpy as np
from scipy import special

from replic.core.arrays import FloatArray

_ROOT_TWO_PI = np.sqrt(2 * np.pi)


class Link(Protocol):
    def cdf(self, index: FloatArray) -> FloatArray: ...

    def density(self, index: FloatArray) -> FloatArray: ...

    def log_cdf(self, index: FloatArray) -> FloatArray: ...

    def derivatives(self, index: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The first derivative of the log CDF, and minus its second."""


class Probit:
    def cdf(self, index: FloatArray) -> FloatArray:
        return special.ndtr(index)

    def density(self, index: FloatArray) -> FloatArray:
        return np.exp(-0.5 * index * index) / _ROOT_TWO_PI

    def log_cdf(self, index: FloatArray) -> FloatArray:
        return special.log_ndtr(index)

    def derivatives(self, index: FloatArray) -> tuple[FloatArray, FloatArray]:
        # The inverse Mills ratio through the scaled error function is accurate in both tails.
        mills = (2 / _ROOT_TWO_PI) / special.erfcx(index * -np.sqrt(0.5))
        return mills, mills * (mills + index)


class Logit:
    def cdf(self, index: FloatArray) -> FloatArray:
        return special.expit(index)

    def density(self, index: FloatArray) -> FloatArray:
        return special.expit(index) * special.expit(-index)

    def log_cdf(self, index: FloatArray) -> FloatArray:
        return special.log_expit(index)

    def derivatives(self, index: FloatArray) -> tuple[FloatArray, FloatArray]:
        miss = special.expit(-index)
        return miss, miss * (1 - miss)


LINKS: dict[str, Link] = {"probit": Probit(), "logit": Logit()}
