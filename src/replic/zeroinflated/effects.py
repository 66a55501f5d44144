"""Expected outcomes and partial effects of a fitted mixture, for a batch of parameter vectors."""

from dataclasses import dataclass

import numpy as np

from replic.core.arrays import FloatArray
from replic.zeroinflated.mixture import Mixture, Regressors

PREDICTIONS = ("outcome", "probability", "continuous", "naive")


@dataclass(frozen=True)
class Direction:
    """The derivative of each design with respect to one regressor: a row per observation, or one row for all."""

    continuous: FloatArray
    change: FloatArray


def predictions(mixture: Mixture, parameters: FloatArray, at: Regressors, kind: str) -> FloatArray:
    """E[Y | x] = pi(z'beta) x'theta (equations 4 and 15), one of its two factors, or the naive linear fit."""
    naive, subset, _ = mixture.split(parameters)
    if kind in ("naive", "continuous"):
        return (naive if kind == "naive" else subset) @ at.continuous.T
    probability = mixture.link.cdf(mixture.index(parameters, at))
    return probability if kind == "probability" else probability * (subset @ at.continuous.T)


def partial_effects(
    mixture: Mixture, parameters: FloatArray, at: Regressors, directions: list[Direction], on: str
) -> list[FloatArray]:
    """Per direction, the effect (B, rows) on the probability of a change or on the expected outcome (equation 16)."""
    _, subset, change = mixture.split(parameters)
    index = mixture.index(parameters, at)
    density = mixture.link.density(index)
    effects = [density * _index_slope(change, direction, at) for direction in directions]
    if on == "probability":
        return effects
    probability, continuous = mixture.link.cdf(index), subset @ at.continuous.T
    return [
        probability * (subset @ direction.continuous.T) + continuous * effect
        for direction, effect in zip(directions, effects, strict=True)
    ]


def average_partial_effects(
    mixture: Mixture, parameters: FloatArray, at: Regressors, directions: list[Direction], on: str, weights: FloatArray
) -> FloatArray:
    """Weighted means (B, directions) of the partial effects."""
    effects = partial_effects(mixture, parameters, at, directions, on)
    return np.column_stack([(effect * weights).sum(axis=1) / weights.sum(axis=1) for effect in effects])


def is_identified(mixture: Mixture, direction: Direction, on: str) -> bool:
    """False if the effect leans on a coefficient that has no estimate."""
    return mixture.determines(direction.continuous if on == "outcome" else None, direction.change)


def _index_slope(change: FloatArray, direction: Direction, at: Regressors) -> FloatArray:
    slopes = change @ direction.change.T
    if change.shape[1] == 1:
        return slopes[:, 0]
    return slopes[:, at.group, np.arange(len(at.group)) if len(direction.change) > 1 else 0]
