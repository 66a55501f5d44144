"""Reads the column of adoption dates against the periods of the data."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from replic.core.arrays import FloatArray, IntArray
from replic.core.errors import InputError, Notices, listing
from replic.data.periods import period_label, plain_period, time_line

NEVER = np.iinfo(np.int32).max
_NEVER_WORDS = ("", "never", "inf", "+inf", "infinity", "none")
_NINES = [10**digits - 1 for digits in range(4, 10)]
_SLACK = 1e-9


@dataclass(frozen=True)
class Adoption:
    labels: list[object]
    """The cohorts in order of adoption, the never treated last."""
    first_period: IntArray
    """Per cohort, the number of its first treated period. It may lie past the last one, or be NEVER."""
    origins: FloatArray
    """Per treated cohort, where its event time is zero on the line of the periods."""
    of_row: IntArray
    dates: list[object]
    """The adoption dates as written, the never treated last. Several may make one cohort."""
    date_of_row: IntArray


def read_adoption(column: pd.Series, periods: pd.Series, notices: Notices) -> Adoption:
    """``periods`` holds the distinct periods in order."""
    name = str(column.name)
    of_row, found = pd.factorize(column, use_na_sentinel=False)
    values = pd.Series(np.asarray(found, dtype=object))
    numbers = pd.to_numeric(values.map(str), errors="coerce")
    never = _never_treated(values, numbers, name, periods, notices)
    written = (numbers if numbers[~never].notna().all() else values)[~never]
    positions = time_line(periods, str(periods.name))
    step = np.diff(positions).min()
    grid = (positions - positions[0]) / step
    starts, first, code = np.unique(_steps(written, name, periods, grid), return_index=True, return_inverse=True)
    dates: list[object] = [plain_period(value) for value in written.iloc[first]]
    late = np.ceil(starts - grid[-1] - _SLACK).clip(1, 1e6) - 1
    first_period = (np.searchsorted(grid, starts - _SLACK) + late).astype(np.intp)
    wave = first_period.clip(max=len(grid) - 1)
    inside = (first_period > 0) & (first_period < len(grid))
    if (between := inside & (starts < grid[wave] - _SLACK)).any():
        moves = (f"{dates[c]} from {period_label(periods.iloc[wave[c]])}" for c in np.flatnonzero(between))
        notices.add(f"cohorts that adopt between two periods count as treated from the next one: {listing(moves)}")
    # A wave missing from a regular series does not delay the event time of those who adopted in it.
    regular = np.allclose(grid, grid.round(), rtol=0, atol=_SLACK)
    origins = positions[wave] - regular * inside * step * np.floor(grid[wave] - starts + _SLACK)
    opens = np.append(True, (np.diff(origins) != 0) | ~inside[1:] | ~inside[:-1])
    cohort_of = opens.cumsum() - 1
    labels = [date for date, kept in zip(dates, opens, strict=True) if kept]
    for cohort in np.flatnonzero(np.bincount(cohort_of) > 1):
        members = np.flatnonzero(cohort_of == cohort)
        own = members[-1]
        labels[cohort] = plain_period(periods.iloc[wave[own]]) if origins[own] == positions[wave[own]] else dates[own]
        notices.add(f"the adoption dates {listing(dates[m] for m in members)} make one cohort, {labels[cohort]}")
    codes = np.full(len(values), len(dates))
    codes[~never.to_numpy()] = code
    return Adoption(
        labels=[*labels, "never"],
        first_period=np.append(first_period[opens], NEVER),
        origins=origins[opens],
        of_row=np.append(cohort_of, len(labels))[codes][of_row],
        dates=[*dates, "never"],
        date_of_row=codes[of_row],
    )


def _steps(dates: pd.Series, name: str, periods: pd.Series, grid: FloatArray) -> FloatArray:
    """Where each date lies on ``grid``, which counts the periods' shortest spacing from the first of them."""
    known = pd.Index(periods.astype(object)).get_indexer(pd.Index(dates.astype(object)))
    if (known >= 0).all():
        return grid[known]

    def place(some: pd.Series) -> tuple[FloatArray, bool]:
        together = pd.concat([periods.astype(object), some.astype(object)], ignore_index=True)
        local = together.map(lambda value: value.tz_localize(None) if isinstance(value, pd.Timestamp) else value)
        waves, starts = np.split(time_line(local, f"{periods.name} and {name}"), [len(periods)])
        step = np.diff(waves).min()
        outside = (starts - starts.clip(waves[0], waves[-1])) / step
        return np.interp(starts, waves, grid) + outside, np.allclose((waves - waves[0]) / step, grid)

    steps, same_spacing = place(dates)
    # One date in mid-month turns months into days of uneven spacing, which must not move the other dates.
    return steps if same_spacing else np.concatenate([place(dates.iloc[[row]])[0] for row in range(len(dates))])


def _never_treated(values: pd.Series, numbers: pd.Series, name: str, periods: pd.Series, notices: Notices) -> pd.Series:
    never = values.isna() | values.map(str).str.strip().str.lower().isin(_NEVER_WORDS)
    nines = numbers.isin(_NINES)
    if pd.api.types.is_numeric_dtype(periods):
        nines &= ~numbers.between(periods.min(), periods.max())
    if nines.any():
        notices.add(f"{listing(map(plain_period, numbers[nines]))} in {name!r} is read as never treated")
        never |= nines
    if (numbers == 0).any() and _zero_means_never(name, periods, bool(never.any()), notices):
        never |= numbers == 0
    if never.all():
        raise InputError(f"no unit is ever treated: {name!r} must hold the period in which a unit's treatment starts")
    return never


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
