"""Places the values of a time column on a line of whole steps, so that 'the period before' is well defined."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from replic.core.arrays import FloatArray, IntArray
from replic.core.errors import InputError, listing


@dataclass(frozen=True)
class Periods:
    labels: tuple[str, ...]
    """The distinct periods, in order of time."""
    positions: FloatArray
    """Where each distinct period lies, in years, quarters, months, days or the column's own unit."""
    of_row: IntArray

    def steps(self, name: str, time_step: float | None) -> FloatArray:
        """Positions in units of one step, which is the shortest distance between periods unless it is given."""
        if len(self.labels) < 2:
            raise InputError(f"column {name!r} has a single period, {self.labels[0]}; a panel needs at least two")
        if time_step is not None and not time_step > 0:
            raise InputError(f"the time step must be positive, not {time_step!r}")
        return (self.positions - self.positions[0]) / (time_step or np.diff(self.positions).min())


def read_periods(column: pd.Series) -> Periods:
    """Accepts numbers, codes such as 201004 (year and month) or 20104 (year and quarter), dates, and '2010Q4'."""
    of_row, distinct = pd.factorize(column)
    distinct = pd.Series(distinct)
    positions = time_line(distinct, str(column.name))
    positions, first, rank = np.unique(positions, return_index=True, return_inverse=True)
    return Periods(tuple(period_label(value) for value in distinct.iloc[first]), positions, rank[of_row])


def period_label(value: object) -> str:
    if isinstance(value, pd.Timestamp) and value == value.normalize():
        return str(value.date())
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def plain_period(value: object) -> object:
    """A label as the user wrote it: 2004 rather than 2004.0, and a date without its midnight."""
    if isinstance(value, int | float | np.number):
        return int(value) if float(value).is_integer() else float(value)
    return period_label(value)


def time_line(values: pd.Series, name: str) -> FloatArray:
    if isinstance(values.dtype, pd.PeriodDtype):
        return values.array.asi8.astype(float)
    if pd.api.types.is_datetime64_any_dtype(values):
        return _dates(values)
    numbers = pd.to_numeric(values.astype(object), errors="coerce").to_numpy(dtype=float)
    if np.isfinite(numbers).all():
        return _numbers(numbers)
    text = values.astype(str).str.strip()
    for letter, per_year in (("q", 4), ("m", 12), ("h", 2)):
        parts = text.str.extract(rf"(?i)^(\d{{4}})[- ]?{letter}(\d{{1,2}})$").astype(float)
        if parts[1].between(1, per_year).all():
            return (parts[0] * per_year + parts[1]).to_numpy()
    dates = pd.to_datetime(text, format="ISO8601", errors="coerce", utc=text.str.contains(r":\d\d[-+Z]").any())
    if dates.notna().all():
        return _dates(dates)
    if values.dtype == "category" and values.cat.ordered:
        return values.cat.codes.to_numpy(dtype=float)
    if text.str.fullmatch(r"\d\d?[/.-]\d\d?[/.-]\d{4}").all():
        raise InputError(
            f"cannot tell the day from the month in {name!r}: {listing(text)}; "
            "read the file with --dates dmy or --dates mdy, or write dates as 2010-04-01"
        )
    unreadable = text[dates.isna() & ~np.isfinite(numbers)]
    raise InputError(
        f"cannot order the periods in {name!r}: {listing(map(repr, unreadable if len(unreadable) else text))}; "
        "use numbers, dates such as 2010-04-01, or quarters such as 2010Q2"
    )


def _numbers(numbers: FloatArray) -> FloatArray:
    if (numbers % 1 == 0).all():
        if ((numbers > 18000000) & (numbers < 22000000)).all():
            dates = pd.to_datetime(pd.Series(numbers.astype(int).astype(str)), format="%Y%m%d", errors="coerce")
            if dates.notna().all():
                return _dates(dates)
        for base, per_year in ((100, 12), (10, 4)):
            year, part = np.divmod(numbers, base)
            if ((year >= 1800) & (year < 2200) & (part >= 1) & (part <= per_year)).all():
                return year * per_year + part
    return numbers


def _dates(dates: pd.Series) -> FloatArray:
    """Months when no two dates share one and none are under four weeks apart, since months differ in length."""
    days = ((dates - dates.min()) / pd.Timedelta(days=1)).to_numpy(dtype=float)
    months = (dates.dt.year * 12 + dates.dt.month).to_numpy(dtype=float)
    spacing = np.diff(np.unique(days))
    monthly = len(np.unique(months)) == len(spacing) + 1 and (spacing >= 28).all()
    return months if monthly else days
