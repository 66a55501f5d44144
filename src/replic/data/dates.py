"""Dates written with the day or the month first, or with the month's name."""

import pandas as pd

from replic.core.errors import InputError, Notices, listing, require_choice

_DIGITS = r"^(\d{1,2})[/.-](\d{1,2})[/.-](\d{4})$"
_NAMED = ("%d %b %Y", "%d %B %Y", "%d-%b-%Y", "%d%b%Y", "%b %d, %Y", "%B %d, %Y", "%b %Y", "%B %Y", "%Y/%m/%d")
_ORDERS = {"dmy": "%d/%m/%Y", "mdy": "%m/%d/%Y"}


def with_iso_dates(text: pd.DataFrame, order: str | None, notices: Notices) -> pd.DataFrame:
    """Rewrites dates as 2010-04-01. They stay as they are if none in the file shows the order of day and month."""
    if order is not None:
        require_choice("order of dates", order, _ORDERS)
    firsts = {name: text[name].dropna().head(1) for name in text}
    candidates = [name for name, first in firsts.items() if first.str.contains(r"[/a-zA-Z -]|\..*\.").any()]
    digits = {name: text[name].str.replace(_DIGITS, r"\1/\2/\3", regex=True) for name in candidates}
    digits = {name: column for name, column in digits.items() if column.dropna().str.fullmatch(_DIGITS).all()}
    dates = {
        name: found
        for name in candidates
        for layout in _NAMED
        if _read(firsts[name], layout) is not None and (found := _read(text[name], layout)) is not None
    }
    readings = {
        each: {name: _read(column, _ORDERS[each]) for name, column in digits.items()}
        for each in ([order] if order else _ORDERS)
    }
    possible = [each for each, columns in readings.items() if all(found is not None for found in columns.values())]
    if digits and len(possible) == 1:
        dates |= readings[possible[0]]
        if order is None:
            notices.add(f"read {listing(map(repr, digits))} with the {'day' if 'dmy' in possible else 'month'} first")
    elif digits and order:
        raise InputError(f"not all dates in {listing(map(repr, digits))} exist in the order {order}")
    return text.assign(**dates)


def _read(column: pd.Series, layout: str) -> pd.Series | None:
    dates = pd.to_datetime(column, format=layout, errors="coerce")
    return dates.dt.strftime("%Y-%m-%d") if dates.count() == column.count() else None
