"""Lays out curves of estimates as tidy tables, with pointwise intervals and uniform bands."""

from typing import Any

import numpy as np
import pandas as pd

from replic.bootstrap.intervals import failures, normal_intervals, standard_errors, uniform_band
from replic.core.arrays import FloatArray


def curve_table(
    labels: pd.DataFrame, points: dict[str, Any], estimate: FloatArray, draws: FloatArray, level: float
) -> pd.DataFrame:
    """``estimate`` is (groups, points) and ``draws`` (B, groups, points). A band covers one group's whole curve."""
    table = labels.iloc[np.arange(len(labels)).repeat(estimate.shape[1])].reset_index(drop=True)
    table = table.assign(**{name: np.tile(values, len(labels)) for name, values in points.items()})
    flat = draws.reshape(len(draws), estimate.size)
    columns: dict[str, Any] = normal_intervals(estimate.ravel(), standard_errors(flat), level).columns()
    if points:
        bands = np.full((2, *estimate.shape), np.nan)
        for group in range(len(labels) if len(draws) else 0):
            band = uniform_band(estimate[group], draws[:, group], level)
            bands[:, group] = band.conf_low, band.conf_high
        columns |= {"band_low": bands[0].ravel(), "band_high": bands[1].ravel()}
    return table.assign(**columns, failed_draws=failures(flat))
