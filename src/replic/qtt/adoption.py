"""Reads the column of adoption dates against the periods of the data."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from replic.core.arrays import IntArray
from replic.core.errors import InputError, Notices, listing
from replic.data.periods import period_label, plain_period, time_line

NEVER = np.iinfo(np.int32).max
_NEVER_WORDS = ("", "never", "inf", "+inf", "infinity", "none")


@dataclass(frozen=True)
class Adoption:
    labels: list[object]
    """The cohorts in order of adoption, the never treated last."""
    first_period: IntArray
    """Per cohort, the number of its first treated period. It may lie past the last one, or be NEVER."""
    of_row: IntArray


def read_adoption(column: pd.Series, periods: pd.Series, notices: Notices) -> Adoption:
    """``periods`` holds the distinct periods in order."""
    name = str(column.name)
    of_row, found = pd.factorize(column, use_na_sentinel=False)
    values = pd.Series(np.asarray(found, dtype=object))
    numbers = pd.to_numeric(values.map(str), errors="coerce")
    never = values.isna() | values.map(str).str.strip().str.lower().isin(_NEVER_WORDS)
    if (numbers == 0).any() and _zero_means_never(name, periods, bool(never.any()), notices):
        never |= numbers == 0
    if never.all():
        raise InputError(f"no unit is ever treated: {name!r} must hold the period in which a unit's treatment starts")
    dates = (numbers if numbers[~never].notna().all() else values)[~never]
    together = pd.concat([periods.astype(object), dates.astype(object)], ignore_index=True).infer_objects()
    line = time_line(together, f"{periods.name} and {name}")
    waves, starts = line[: len(periods)], line[len(periods) :]
    starts, first, code = np.unique(starts, return_index=True, return_inverse=True)
    labels: list[object] = [plain_period(value) for value in dates.iloc[first]]
    late = np.ceil((starts - waves[-1]) / np.diff(waves).min() - 1e-9).clip(1, 1e6) - 1
    first_period = (np.searchsorted(waves, starts) + late).astype(np.intp)
    between = (starts > waves[0]) & (starts < waves[-1]) & ~np.isin(starts, waves)
    if between.any():
        moves = (f"{labels[c]} from {period_label(periods.iloc[first_period[c]])}" for c in np.flatnonzero(between))
        notices.add(f"cohorts that adopt between two periods count as treated from the next one: {listing(moves)}")
    codes = np.full(len(values), len(labels))
    codes[~never.to_numpy()] = code
    return Adoption([*labels, "never"], np.append(first_period, NEVER), codes[of_row])


def _zero_means_never(name: str, periods: pd.Series, has_other_code: bool, notices: Notices) -> bool:
    if not pd.api.types.is_numeric_dtype(periods) or periods.min() > 0:
        return True
    if periods.min() < 0 and not has_other_code:
        raise InputError(
            f"{name!r} is 0 for some units, which could be the period 0 or mean never treated; "
            "leave it empty for the never treated, or shift the periods above zero"
        )
    notices.add(
        f"0 in {name!r} is read as {'the period 0' if has_other_code else 'never treated, not as the period 0'}"
    )
    return not has_other_code
