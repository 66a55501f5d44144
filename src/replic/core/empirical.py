"""Weighted empirical distributions."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from replic.core.arrays import FloatArray

# Keeps a rounding error in a sum of weights from moving a quantile to the next value.
_SLACK = 1e-9


def thresholds(probabilities: FloatArray) -> FloatArray:
    return np.maximum(probabilities - _SLACK, 1e-300)


class Distribution:
    """Sorted values with their weights, not all zero."""

    def __init__(self, values: FloatArray, weights: FloatArray) -> None:
        self.values, self.weights = values, weights
        self.cumulative = weights.cumsum()
        self.total = float(self.cumulative[-1])
        self.cumulative /= self.total

    @classmethod
    def of(cls, values: FloatArray, weights: FloatArray) -> Distribution:
        order = values.argsort()
        return cls(values.take(order), weights.take(order))

    @classmethod
    def mixture(cls, parts: Sequence[Distribution], shares: Sequence[float] | FloatArray) -> Distribution:
        if len(parts) == 1:
            return parts[0]
        weights = [part.weights * (share / part.total) for part, share in zip(parts, shares, strict=True)]
        return cls.of(np.concatenate([part.values for part in parts]), np.concatenate(weights))

    def moved_to(self, values: FloatArray) -> Distribution:
        """The same weights on other sorted values."""
        moved = object.__new__(Distribution)
        moved.values, moved.weights, moved.cumulative, moved.total = values, self.weights, self.cumulative, self.total
        return moved

    def quantile(self, probabilities: FloatArray) -> FloatArray:
        """The smallest value with weight whose CDF reaches each probability."""
        return self.reaching(thresholds(probabilities))

    def reaching(self, levels: FloatArray) -> FloatArray:
        """Quantiles at ``thresholds`` that are used many times."""
        return self.values.take(self.cumulative.searchsorted(levels), mode="clip")

    def cdf(self, points: FloatArray) -> FloatArray:
        return np.append(0.0, self.cumulative)[self.values.searchsorted(points, side="right")]

    def mean(self) -> float:
        return float(self.values @ self.weights) / self.total

    def integrated_cdf(self, points: FloatArray) -> FloatArray:
        """E[max(x - Y, 0)] at each point x."""
        sums = np.append(0.0, (self.values * self.weights).cumsum()) / self.total
        return points * self.cdf(points) - sums[self.values.searchsorted(points, side="right")]

    def lorenz(self, probabilities: FloatArray) -> FloatArray:
        """The share of the total that the lowest hold; NaN if a value is negative."""
        shares = (self.values * self.weights).cumsum()
        if (shares < 0).any() or not shares[-1] > 0:
            return np.full(len(probabilities), np.nan)
        return np.interp(probabilities, np.append(0.0, self.cumulative), np.append(0.0, shares / shares[-1]))

    def gini(self) -> float:
        """NaN if a value is negative."""
        amounts = self.values * self.weights
        if (amounts < 0).any() or not amounts.any():
            return np.nan
        return float(amounts @ (2 * self.cumulative - self.weights / self.total) / amounts.sum() - 1)
