"""Intervals and bands from a matrix of draws, a row per draw. A failed draw is NaN: counted, and left out."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from replic.core.arrays import FloatArray, IntArray
from replic.core.errors import FailedDrawsWarning, Notices

_NORMAL_QUARTILE_RANGE = 1.349


@dataclass(frozen=True)
class Intervals:
    estimate: FloatArray
    std_error: FloatArray
    conf_low: FloatArray
    conf_high: FloatArray

    def columns(self) -> dict[str, FloatArray]:
        return dict(vars(self))


def failures(draws: FloatArray) -> IntArray:
    """The number of failed draws of each statistic."""
    return np.count_nonzero(~np.isfinite(draws), axis=0)


def report_failures(estimate: FloatArray, draws: FloatArray, notices: Notices, cause: str) -> int:
    """Counts the draws that lack a statistic which the full sample has, and says so if there are any."""
    failed = int((~np.isfinite(draws[:, np.isfinite(estimate)])).any(axis=1).sum())
    if failed:
        notices.add(
            f"{failed:,} of {len(draws):,} bootstrap draws failed, wholly or in part ({cause}); "
            "each interval uses the draws that have its statistic",
            FailedDrawsWarning,
        )
    return failed


def quantiles(draws: FloatArray, probabilities: list[float]) -> FloatArray:
    """Linearly interpolated quantiles of each column's successful draws; NaN with fewer than two."""
    finite = np.isfinite(draws)
    ordered = np.sort(np.where(finite, draws, np.nan), axis=0)
    last = finite.sum(axis=0) - 1
    position = np.outer(probabilities, np.maximum(last, 0))
    below = np.take_along_axis(ordered, np.floor(position).astype(np.intp), axis=0)
    above = np.take_along_axis(ordered, np.ceil(position).astype(np.intp), axis=0)
    return np.where(last > 0, below + (above - below) * (position % 1), np.nan)


def standard_errors(draws: FloatArray) -> FloatArray:
    usable = len(draws) - failures(draws) > 1
    errors = np.full(draws.shape[1], np.nan)
    errors[usable] = np.nanstd(np.where(np.isfinite(draws), draws, np.nan)[:, usable], axis=0, ddof=1)
    return errors


def normal_intervals(estimate: FloatArray, std_error: FloatArray, level: float) -> Intervals:
    margin = ndtri((1 + level) / 2) * std_error
    return Intervals(estimate, std_error, estimate - margin, estimate + margin)


def percentile_intervals(estimate: FloatArray, draws: FloatArray, level: float) -> Intervals:
    draws = np.where(np.isnan(estimate), np.nan, draws)
    low, high = quantiles(draws, [(1 - level) / 2, (1 + level) / 2])
    return Intervals(estimate, standard_errors(draws), low, high)


def uniform_band(estimate: FloatArray, draws: FloatArray, level: float) -> Intervals:
    """A band for the whole curve: the quantile of the largest deviation, each scaled by its quartile range."""
    lower, upper = quantiles(draws, [0.25, 0.75])
    # A point with a mass of equal draws has no quartile range, yet it varies.
    scale = np.where(upper > lower, (upper - lower) / _NORMAL_QUARTILE_RANGE, standard_errors(draws))
    deviations = np.abs(draws - estimate) / np.where(scale > 0, scale, np.inf)
    largest = np.fmax.reduce(np.where(np.isnan(scale), np.nan, deviations), axis=1)
    critical = quantiles(largest[:, None], [level])[0, 0]
    return Intervals(estimate, scale, estimate - critical * scale, estimate + critical * scale)


def quantile_mc_error(draws: FloatArray, probability: float) -> FloatArray:
    """Monte Carlo standard error of a quantile of the draws, from the order statistics around it."""
    spread = np.sqrt(probability * (1 - probability) / len(draws))
    low, high = max(probability - 2 * spread, 0), min(probability + 2 * spread, 1)
    below, above = quantiles(draws, [low, high])
    return (above - below) * spread / (high - low)


def upper_tail_share(draws: FloatArray, observed: float) -> float:
    """The share of the successful draws that reach the observed value: a bootstrap p-value."""
    usable = draws[np.isfinite(draws)]
    return float(np.mean(usable >= observed)) if len(usable) and np.isfinite(observed) else np.nan
