"""A group's outcomes in one period, sorted once and reweighted for each bootstrap draw."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, Literal, TypeVar

import numpy as np

from replic.core.arrays import FloatArray, IntArray
from replic.core.empirical import Distribution

_Value = TypeVar("_Value")


class InestimableError(Exception):
    """A cell has no estimate. The message is the reason."""


class Weighting:
    """The units' weights in one draw. It remembers what several cells share, such as a group's distribution."""

    def __init__(self, weights: FloatArray) -> None:
        self.weights = weights
        self._known: dict[Any, Any] = {}

    def once(self, compute: Callable[..., _Value], *arguments: Hashable) -> _Value:
        """``compute(self, *arguments)``."""
        if (value := self._known.get(key := (compute, arguments))) is None:
            value = self._known[key] = compute(self, *arguments)
        return value


class Observed:
    """``units`` and ``values`` are in the order of the units; ranks and distributions in that of the values."""

    def __init__(self, units: IntArray, values: FloatArray) -> None:
        self.units, self.values = units, values
        self.order = values.argsort()
        self.sorted_units, self.sorted_values = units.take(self.order), values.take(self.order)
        self._places: dict[Observed, list[IntArray]] = {}

    def subset(self, chosen: Any) -> "Observed":
        return Observed(self.units[chosen], self.values[chosen])

    def distribution(self, draw: Weighting) -> Distribution:
        weights = draw.weights.take(self.sorted_units)
        if not (weights[0] or weights.any()):
            raise InestimableError("a group has no units")
        return Distribution(self.sorted_values, weights)

    def ranks(self, draw: Weighting, mid: bool) -> FloatArray:
        """The CDF at each sorted value; with ``mid``, the middle of its jump."""
        cumulative = draw.once(self.distribution).cumulative
        upper = cumulative if self._ties is None else cumulative.take(self._ties[1])
        if not mid:
            return upper
        lower = np.append(0.0, cumulative[:-1])
        return (upper + (lower if self._ties is None else lower.take(self._ties[0]))) / 2

    def ranks_among(self, draw: Weighting, other: "Observed", mid: bool) -> FloatArray:
        """The other group's CDF at each of this one's sorted values; with ``mid``, the middle of its jump."""
        if other not in self._places:
            sides: tuple[Literal["left", "right"], ...] = ("left", "right")
            self._places[other] = [other.sorted_values.searchsorted(self.sorted_values, side) for side in sides]
        (below, reached), cdf = self._places[other], np.concatenate(([0.0], draw.once(other.distribution).cumulative))
        return (cdf.take(below) + cdf.take(reached)) / 2 if mid else cdf.take(reached)

    def at_ranks_of(self, draw: Weighting, other: "Observed", mid: bool) -> FloatArray:
        """This group's quantile at the rank of each of the other's sorted values."""
        return draw.once(self.distribution).quantile(other.ranks(draw, mid))

    def mean(self, draw: Weighting) -> float:
        return draw.once(self.distribution).mean()

    @cached_property
    def _ties(self) -> tuple[IntArray, IntArray] | None:
        """The first and the last position of each value."""
        values = self.sorted_values
        if (values[1:] != values[:-1]).all():
            return None
        return values.searchsorted(values), values.searchsorted(values, side="right") - 1
