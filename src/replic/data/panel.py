"""The structure of a panel: one row per unit and period, and which row comes before which."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from replic.core.arrays import IntArray
from replic.core.errors import DroppedRowsWarning, InputError, Notices, counted, listing
from replic.data.columns import codes
from replic.data.periods import read_periods


def require_unique_rows(data: pd.DataFrame, unit: str, time: str) -> None:
    keys = data[[unit, time]].dropna()
    repeated = keys[
        pd.DataFrame({"unit": codes(keys[unit]), "time": read_periods(keys[time]).of_row})
        .duplicated(keep=False)
        .to_numpy()
    ]
    if len(repeated):
        shown = (
            f"{unit}={key[0]}, {time}={key[1]} (data rows {listing(rows.index + 1)})"
            for key, rows in repeated.groupby([unit, time], sort=False, observed=True)
        )
        raise InputError(f"{unit!r} and {time!r} must identify each row, but these repeat: {listing(shown, 3)}")


def require_constant_within(data: pd.DataFrame, name: str, unit: str) -> None:
    varying = data.groupby(unit, observed=True)[name].transform("nunique") > 1
    if varying.any():
        shown = (
            f"{unit}={key} has {listing(rows[name].unique())} (data rows {listing(rows.index + 1)})"
            for key, rows in data[varying].groupby(unit, sort=False, observed=True)
        )
        raise InputError(f"{name!r} must not change within a unit, but {listing(shown, 3)}")


@dataclass(frozen=True)
class Differences:
    """Pairs of rows of one unit, one step apart, ordered by unit and period."""

    current: IntArray
    previous: IntArray
    period: IntArray
    """Codes from 0 of the later row's period."""
    period_labels: tuple[str, ...]


def first_differences(
    data: pd.DataFrame, all_times: pd.Series, unit: str, time_step: float | None, notices: Notices
) -> Differences:
    """Pairs consecutive rows of ``data``, never across a gap.

    ``all_times`` is the time column before any row was dropped: a wave that is wholly missing is still a gap.
    """
    time, known = str(all_times.name), all_times.dropna()
    periods = read_periods(known)
    period = pd.Series(periods.of_row, known.index)[data.index].to_numpy()
    steps, units = periods.steps(time, time_step)[period], codes(data[unit])
    order = np.lexsort((steps, units))
    same_unit = np.diff(units[order]) == 0
    adjacent = same_unit & np.isclose(np.diff(steps[order]), 1, rtol=0, atol=1e-3)
    if not adjacent.any():
        raise InputError(f"no {unit!r} is observed in two consecutive periods of {time!r}, so there are no differences")
    if gaps := int((same_unit & ~adjacent).sum()):
        notices.add(f"left out {counted(gaps, 'difference')} that would span a gap in {time!r}", DroppedRowsWarning)
    if single := int((np.bincount(units) == 1).sum()):
        notices.add(f"left out {counted(single, 'unit')} of {unit!r} observed only once", DroppedRowsWarning)
    current, previous = order[1:][adjacent], order[:-1][adjacent]
    present, period_codes = np.unique(period[current], return_inverse=True)
    return Differences(current, previous, period_codes, tuple(periods.labels[code] for code in present))
