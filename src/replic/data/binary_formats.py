"""Stata, Excel, Parquet and RDS files."""

import io
import warnings
from collections.abc import Sequence
from datetime import datetime, time
from pathlib import Path

import pandas as pd

from replic.core.errors import InputError, Notices, listing, require_choice
from replic.data.delimited import Rows

_SIGNATURES = {
    "Stata": (b"<stata_dta>", *(bytes([release, order, 1, 0]) for release in range(108, 116) for order in (1, 2))),
    "Parquet": (b"PAR1",),
    "Excel": (b"PK\x03\x04",),
    "RDS": (b"X\n\0\0", b"\xfd7zXZ", b"BZh9"),
}


def kind_of(content: bytes) -> str:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old Excel file (.xls); save it as .xlsx or CSV")
    return next((kind for kind, starts in _SIGNATURES.items() if content.startswith(starts)), "text")


def excel_rows(content: bytes, path: Path, sheet: str | None) -> Rows:
    """The cells as text, so that titles, empty rows and stray words are met as in a CSV file."""
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    if sheet is None:
        used = [page.title for page in book.worksheets if any(any(row) for row in page.iter_rows(values_only=True))]
        if len(used) > 1:
            raise InputError(f"{path} has data on the sheets {listing(map(repr, used))}; choose one with --sheet")
        sheet = (used or book.sheetnames)[0]
    require_choice("sheet", sheet, book.sheetnames)
    rows = [list(map(_cell_text, row)) for row in book[sheet].iter_rows(values_only=True)]
    width = max(map(len, rows), default=0)
    return [(number, row + [""] * (width - len(row))) for number, row in enumerate(rows, 1)]


def _cell_text(value: object) -> str:
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, float) and len(str(value).partition(".")[2]) == 3:
        # A fourth decimal, so that a stored 1.234 is never taken for a thousand and more.
        return f"{value}0"
    return "" if value is None else str(value)


def typed_table(content: bytes, kind: str, codes: bool, notices: Notices) -> pd.DataFrame:
    if kind == "Stata":
        return _stata(content, codes, notices)
    if kind == "Parquet":
        table = pd.read_parquet(io.BytesIO(content))
        return table.reset_index(drop=not any(table.index.names))
    import rdata

    dates = {
        "Date": lambda days, _: pd.to_datetime(pd.Series(days, dtype=float), unit="D").array,
        "POSIXct": lambda seconds, _: pd.to_datetime(pd.Series(seconds, dtype=float), unit="s").array,
    }
    # The reader warns of R classes, such as a tibble, that it reads as plain data frames.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        parsed = rdata.parser.parse_data(content, extension=".rds")
        table = rdata.conversion.convert(parsed, rdata.conversion.DEFAULT_CLASS_MAP | dates)
    if not isinstance(table, pd.DataFrame):
        raise InputError("the RDS file does not hold a data frame")
    return table.rename(columns=str).reset_index(drop=True)


def _stata(content: bytes, codes: bool, notices: Notices) -> pd.DataFrame:
    """Every missing code (., .a to .z) is missing. A column of three or more values, all labelled, is a factor."""
    with pd.io.stata.StataReader(io.BytesIO(content), convert_categoricals=False) as reader, warnings.catch_warnings():
        warnings.simplefilter("ignore", UnicodeWarning)
        table, sets = reader.read(), reader.value_labels()
        # pandas has no public way to tell which set of labels a column has.
        labels = {name: sets[key] for name, key in zip(table, reader._lbllist, strict=True) if key in sets}
    factors = []
    for name, own in {} if codes else labels.items():
        values = sorted(table[name].dropna().unique())
        if len(values) > 2 and len({own.get(value) for value in values} - {None}) == len(values):
            table[name] = pd.Categorical(table[name].map(own), [own[value] for value in values])
            factors.append(name)
    if factors:
        notices.add(f"read {listing(factors)} as categories, by their value labels; --codes keeps the numbers")
    text = [name for name in table if pd.api.types.is_string_dtype(table[name]) and name not in factors]
    return table.assign(**{name: table[name].mask(table[name] == "") for name in text})


def with_missing(table: pd.DataFrame, missing: Sequence[str]) -> pd.DataFrame:
    numbers = pd.to_numeric(pd.Series(missing, dtype=object), errors="coerce").dropna()
    return table.mask(table.isin([*missing, *numbers])) if missing else table
