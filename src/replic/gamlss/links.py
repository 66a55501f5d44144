"""Links between a distribution parameter and its linear predictor."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special


class Link(NamedTuple):
    predictor: Callable[[Any], Any]
    parameter: Callable[[Any], Any]
    unit_free: bool
    """Whether a given move of the predictor means the same whatever the outcome's unit."""
    bounds: tuple[float, float] = (-np.inf, np.inf)
    """The range of a parameter that has this link by default."""


LINKS = {
    "identity": Link(lambda value: value, lambda value: value, False),
    "log": Link(np.log, np.exp, True, (0, np.inf)),
    "logit": Link(special.logit, special.expit, True, (0, 1)),
    "probit": Link(special.ndtri, special.ndtr, True),
    "cloglog": Link(lambda value: np.log(-np.log1p(-value)), lambda value: 1 - np.exp(-np.exp(value)), True),
    "sqrt": Link(np.sqrt, lambda value: value * value, False),
    "inverse": Link(lambda value: 1 / value, lambda value: 1 / value, False),
}
