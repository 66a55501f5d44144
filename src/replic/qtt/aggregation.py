"""Weights that combine cohort-period cells, as in Callaway and Sant'Anna (2021) and Ciaccio's section 2.4.1."""

import numpy as np
import pandas as pd

from replic.core.arrays import FloatArray
from replic.core.errors import require_choice

_KEYS = {"event_time": "event_time", "cohort": "cohort", "calendar": "period"}
_AVERAGES = {f"{name}_average": name for name in _KEYS}
KINDS = (*_KEYS, "overall", *_AVERAGES)


class Grouping:
    """``by=None`` keeps each cell to itself."""

    def __init__(self, cells: pd.DataFrame, by: str | None) -> None:
        if by is not None:
            require_choice("aggregation", by, KINDS)
        self._by, usable = by, cells["note"] == ""
        if by is None:
            self.labels = cells[["cohort", "period", "event_time"]]
            self._members = np.diag(usable)
            return
        counted = usable & ((cells["event_time"] >= 0) | (by == "event_time"))
        key = _KEYS.get(_AVERAGES.get(by, by))
        keys = cells[key] if key else pd.Series(0, cells.index)
        order = {"event_time": "event_time", "period": "period_number"}.get(key or "")
        values = keys[(cells.sort_values(order, kind="stable") if order else cells).index][counted].unique()
        self._members = np.array([(keys == value) & counted for value in values], dtype=bool).reshape(-1, len(cells))
        self.labels = pd.DataFrame({key: values}) if by in _KEYS else pd.DataFrame(index=[0])

    def shares(self, sizes: FloatArray) -> FloatArray:
        """(..., groups, cells) from the cohorts' sizes in each cell (..., cells). A group with no weight is NaN."""
        weights = self._members * sizes[..., None, :]
        with np.errstate(invalid="ignore"):
            counted = weights > 0 if "cohort" in (self._by, _AVERAGES.get(self._by or "")) else weights
            within = counted / counted.sum(axis=-1, keepdims=True)
            if self._by not in _AVERAGES:
                return within
            within = np.nan_to_num(within)
            between = (within * (weights if self._by == "cohort_average" else 1)).sum(axis=-1, keepdims=True)
            return (within * between).sum(axis=-2, keepdims=True) / between.sum(axis=-2, keepdims=True)

    def average(self, values: FloatArray, sizes: FloatArray) -> FloatArray:
        """(B, groups, q) from (B, cells, q). A cell that failed spoils only the groups in which it has weight."""
        if self._by is None:
            return values
        shares = self.shares(sizes)
        return np.where((shares > 0) @ np.isnan(values), np.nan, shares @ np.nan_to_num(values))
