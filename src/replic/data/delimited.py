"""Tables as people save them in text files and spreadsheets."""

import csv
import io
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from replic.core.errors import InputError, Notices, listing, require_choice
from replic.data.decimals import with_plain_numbers

Rows = list[tuple[int, list[str]]]
"""Each line's number and fields."""

_MISSING = ["", ".", "NA", "N/A", "n/a", "na", "NaN", "nan", "NULL", "null", "#N/A", "<NA>"]
# These mean missing only among numbers: in a column of words, 'None' or '-' may be a category.
_MISSING_NUMBER = r"(?i)none|missing|nan|n\.a\.?|-+|–|—|\?|\.[a-z]|#(div/0|value|num|ref)!"
_MARKS = {b"\xff\xfe\0\0": "utf-32", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16", b"\xef\xbb\xbf": "utf-8-sig"}


def decode(content: bytes, path: Path, encoding: str | None, notices: Notices) -> str:
    encoding = encoding or next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > min(len(content), 200) / 3:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeDecodeError, LookupError) as error:
        if encoding:
            raise InputError(f"cannot read {path} as {encoding}: {error}") from None
        text = content.decode("cp1252", errors="replace")
        if "\0" not in text:
            notices.add(f"{path} is not UTF-8, and was read as Windows-1252; if names look wrong, set --encoding")
    if "\0" in text:
        raise InputError(f"{path} is not CSV, TSV, Stata, Excel (.xlsx), Parquet or RDS")
    if not text.strip():
        raise InputError(f"{path} is empty")
    return text.lstrip("\ufeff").rstrip("\x1a")


def split(text: str, path: Path) -> Rows:
    """The separator is the one that most of the first lines hold equally often."""
    lines = [re.sub(r'"[^"]*"', "", line) for line in text[:200_000].splitlines()[:50] if line.strip()]

    def evidence(mark: str) -> tuple[int, int]:
        counts = [line.count(mark) for line in lines if mark in line]
        return max(((counts.count(count), count) for count in counts), default=(0, 0))

    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=max("\t;|,", key=evidence), skipinitialspace=True, strict=True
    )
    try:
        return [(reader.line_num, row) for row in reader]
    except csv.Error as error:
        raise InputError(f"cannot read line {reader.line_num} of {path}: {error}") from None


def table_of(rows: Rows, path: Path, decimal: str | None, missing: Sequence[str], notices: Notices) -> pd.DataFrame:
    rows = [(number, fields) for number, fields in rows if "".join(fields).strip()]
    filled = [sum(bool(field.strip()) for field in fields) for _, fields in rows[:50]]
    while len(filled) > 1 and max(filled) > 1 and (filled[0] == 1 or rows[0][1][0].startswith("# ")):
        (number, fields), filled = rows.pop(0), filled[1:]
        if not fields[0].startswith("sep="):
            notices.add(f"skipped line {number} of {path} as a title: {''.join(fields)[:60]!r}")
    if len(rows) < 2:
        raise InputError(f"{path} has no rows of data under its header")
    header = rows[0][1]
    for number, fields in rows:
        if len(fields) < len(header) or "".join(fields[len(header) :]).strip():
            raise InputError(f"line {number} of {path} has {len(fields)} fields, the header {len(header)}")
    names = pd.Index([unicodedata.normalize("NFC", name.strip()) or f"column {k}" for k, name in enumerate(header, 1)])
    if names.has_duplicates:
        raise InputError(f"{path} has several columns named {listing(map(repr, names[names.duplicated()].unique()))}")
    table = pd.DataFrame([fields[: len(names)] for _, fields in rows[1:]], columns=names).apply(lambda c: c.str.strip())
    if len(repeated := table.index[(table == names).all(axis=1)]):
        raise InputError(f"line {rows[repeated[0] + 1][0]} of {path} repeats the header; remove it")
    table = table.mask(table.isin([*_MISSING, *missing])).apply(_numeric_spelling)
    if decimal is not None:
        require_choice("decimal mark", decimal, (".", ","))
        table = table.apply(lambda column: _with_mark(column, decimal))
    return with_plain_numbers(table, notices).apply(_typed)


def _numeric_spelling(column: pd.Series) -> pd.Series:
    """Reads the other spellings of missing, and the typographic minus, in a column that is otherwise numbers."""
    distinct = pd.Series(column.dropna().unique(), dtype=str)
    absent = distinct.str.fullmatch(_MISSING_NUMBER)
    if (
        absent.all()
        or not distinct[~absent]
        .str.fullmatch(r"(?i)[-+−]?([\d.,' \xa0\u202f]+(e[-+]?\d+)?|inf)".replace(r"\xa0\u202f", "\xa0\u202f"))
        .all()
    ):
        return column
    return column.mask(column.isin(distinct[absent])).str.replace("−", "-")


def _with_mark(column: pd.Series, decimal: str) -> pd.Series:
    thousands = "," if decimal == "." else "."
    pattern = rf"[-+]?(\d+|\d{{1,3}}([{thousands}]\d{{3}})+)([{decimal}]\d+)?([eE][-+]?\d+)?"
    if not column.dropna().str.fullmatch(pattern).all():
        return column
    return column.str.replace(thousands, "").str.replace(decimal, ".")


def _typed(column: pd.Series) -> pd.Series:
    # Leading zeros, or more digits than a float holds, mark a code.
    if column.str.fullmatch(r"0\d+|\d{16,}").any() or column.str.contains("_").any():
        return column
    for kind in ("int64", "float64"):
        try:
            return column.astype(kind)
        except (ValueError, TypeError, OverflowError):
            continue
    words = column.str.lower()
    return words.map({"true": 1, "false": 0}) if words.dropna().isin(["true", "false"]).all() else column
