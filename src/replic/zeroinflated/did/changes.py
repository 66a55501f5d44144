"""From a panel to one row per unit, with its outcome's change up to each later period."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from replic.core.arrays import FloatArray
from replic.core.errors import DroppedRowsWarning, InputError, Notices, counted, require_choice
from replic.data.columns import codes, numeric, usable_rows
from replic.data.panel import require_constant_within, require_unique_rows
from replic.data.periods import period_label, plain_period, read_periods


@dataclass(frozen=True)
class Changes:
    units: pd.DataFrame
    """The base period's rows, indexed by unit."""
    by_period: dict[Any, FloatArray]
    """NaN for a unit that is not observed then."""
    levels: FloatArray
    """The size of the numbers that were subtracted."""


def period_labels(periods: Any) -> list[str]:
    """Of a list of periods, or of one."""
    return [period_label(period) for period in (periods if pd.api.types.is_list_like(periods) else [periods])]


def given_changes(data: pd.DataFrame, index: pd.Index, outcome: str, weights: str | None, notices: Notices) -> Changes:
    rows = usable_rows(data, notices, weights)
    values = numeric(rows, outcome)
    return Changes(rows.set_axis(index[rows.index]), {"change": values}, values)


def panel_changes(
    data: pd.DataFrame,
    outcome: str,
    unit: str,
    time: str,
    fixed: Sequence[str],
    weights: str | None,
    base: Any,
    periods: Sequence[Any] | None,
    random_growth: bool,
    notices: Notices,
) -> Changes:
    """``fixed`` columns may not change within a unit. Other columns are read in the base period only."""
    rows = data.loc[usable_rows(data[[outcome, unit, time]], notices).index]
    require_unique_rows(data, unit, time)
    for name in set(fixed) - {unit}:
        require_constant_within(rows, name, unit)
    line = read_periods(rows[time])
    line.steps(time, None)
    labels = [plain_period(value) for value in rows[time].iloc[np.unique(line.of_row, return_index=True)[1]]]

    def position(period: Any) -> int:
        require_choice(f"period of {time!r}", period_label(period), line.labels)
        return line.labels.index(period_label(period))

    start = int(random_growth) if base is None else position(base)
    if random_growth and not start:
        raise InputError("random growth needs a period before the base period, to measure each unit's trend")
    later = (
        list(range(start + 1, len(labels))) if periods is None else sorted(set(map(position, period_labels(periods))))
    )
    if not later or start in later:
        raise InputError(f"there must be a period to compare with the base period, {labels[start]}")
    units = codes(rows[unit])
    wide = np.full((len(labels), units.max() + 1), np.nan)
    wide[line.of_row, units] = numeric(rows, outcome)
    if absent := int(np.isnan(wide[start]).sum()):
        notices.add(
            f"dropped {counted(absent, 'unit')} not observed in the base period {labels[start]}", DroppedRowsWarning
        )
    baseline = usable_rows(rows[line.of_row == start], notices, weights)
    kept = pd.Series(units, rows.index)[baseline.index].sort_values()
    wide, elapsed = wide[:, kept], line.positions - line.positions[start]
    # Heckman and Hotz (1989): take out the unit's own trend, as it was just before the base period.
    trend = (wide[start - 1] - wide[start]) / elapsed[start - 1] if random_growth else 0
    changes = {labels[k]: wide[k] - wide[start] - elapsed[k] * trend for k in later}
    for label, values in changes.items():
        if absent := int(np.isnan(values).sum()):
            notices.add(f"left out {counted(absent, 'unit')} with no change to measure in {label}", DroppedRowsWarning)
    return Changes(baseline.loc[kept.index].set_index(unit, drop=False).rename_axis(None), changes, wide[start])
