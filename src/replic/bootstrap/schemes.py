"""Resampling schemes. Each turns one row of uniforms into one replicate."""

from collections.abc import Callable
from typing import Literal, Protocol

import numpy as np
from scipy.special import ndtri

from replic.core.arrays import FloatArray, IntArray

_TINY = 2.0**-54


class Scheme(Protocol):
    width: int
    """Uniforms used by one draw."""
    size: int
    """Length of one replicate."""

    def __call__(self, uniforms: FloatArray) -> FloatArray: ...


def _counts(picks: IntArray) -> FloatArray:
    draws, size = picks.shape
    picks += np.arange(draws)[:, None] * size
    return np.bincount(picks.ravel(), minlength=draws * size).reshape(draws, size).astype(np.float64)


class Pairs:
    """Rows drawn with replacement: a row's weight is the number of times it was drawn."""

    def __init__(self, rows: int) -> None:
        self.width = self.size = rows

    def __call__(self, uniforms: FloatArray) -> FloatArray:
        return _counts((uniforms * self.size).astype(np.intp))


class Stratified:
    """Rows drawn with replacement within strata (codes from 0), so that each stratum keeps its size."""

    def __init__(self, strata: IntArray) -> None:
        self.width = self.size = len(strata)
        sizes = np.bincount(strata)
        self._order = np.argsort(strata, kind="stable")
        self._sizes, self._starts = sizes[strata], (np.cumsum(sizes) - sizes)[strata]

    def __call__(self, uniforms: FloatArray) -> FloatArray:
        return _counts(self._order[self._starts + (uniforms * self._sizes).astype(np.intp)])


class Multiplier:
    """Independent weights of mean 1 and variance 1. Exponential ones are positive, so no row ever drops out."""

    def __init__(self, rows: int, law: Literal["exponential", "rademacher", "normal"] = "exponential") -> None:
        self.width = self.size = rows
        self._law = law

    def __call__(self, uniforms: FloatArray) -> FloatArray:
        if self._law == "rademacher":
            return np.where(uniforms < 0.5, 2.0, 0.0)
        uniforms = np.maximum(uniforms, _TINY)
        return -np.log(uniforms) if self._law == "exponential" else 1 + ndtri(uniforms)


class Cluster:
    """Whole clusters (codes from 0) share a weight, drawn by pairs or by another scheme over the clusters."""

    def __init__(self, clusters: IntArray, between: Scheme | None = None) -> None:
        self._clusters = clusters
        self._between = between or Pairs(int(clusters.max()) + 1)
        self.width, self.size = self._between.width, len(clusters)

    def __call__(self, uniforms: FloatArray) -> FloatArray:
        return self._between(uniforms).take(self._clusters, axis=1)


class Parametric:
    """A replicate is a new vector of outcomes or parameters, from a fitted model's quantile function."""

    def __init__(self, size: int, quantile: Callable[[FloatArray], FloatArray]) -> None:
        self.width = self.size = size
        self._quantile = quantile

    def __call__(self, uniforms: FloatArray) -> FloatArray:
        return self._quantile(np.maximum(uniforms, _TINY))
