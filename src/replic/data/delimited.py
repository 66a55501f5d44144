"""Tables as people save them in text files and spreadsheets."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from replic.core.errors import InputError, Notices, listing
from replic.data.dates import with_iso_dates
from replic.data.decimals import with_plain_numbers

Rows = list[tuple[int, list[str]]]
"""Each line's number and fields."""

_MISSING = ["", ".", "NA", "N/A", "n/a", "na", "NaN", "nan", "NULL", "null", "#N/A", "<NA>"]
# These mean missing only among numbers: in a column of words, 'None' or '-' may be a category.
_MISSING_NUMBER = r"(?i)none|missing|nan|n\.a\.?|-+|–|—|\?|\.[a-z]|#(div/0|value|num|ref)!"
_SPACES = "' \xa0\u202f"
_UNSIGNED = rf"([\d.,]+|[1-9]\d{{0,2}}([{_SPACES}]\d{{3}})+([.,]\d+)?)(e[-+]?\d+)?"
_NUMBER = rf"(?i)[-+−]?({_UNSIGNED}|inf)|\({_UNSIGNED}\)|{_UNSIGNED}-"
_MARKS = {b"\xff\xfe\0\0": "utf-32", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16", b"\xef\xbb\xbf": "utf-8-sig"}


def _as_cp1252(error: Any) -> tuple[str, int]:
    """Files that were pasted together mix UTF-8 with Windows-1252, so the fallback goes byte by byte."""
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("replic-cp1252", _as_cp1252)


def decode(content: bytes, path: Path, encoding: str | None, notices: Notices) -> str:
    encoding = encoding or next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > min(len(content), 200) / 3:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeDecodeError, LookupError) as error:
        if encoding:
            raise InputError(f"cannot read {path} as {encoding}: {error}") from None
        text = content.decode("utf-8", errors="replic-cp1252")
        if "\0" not in text:
            notices.add(f"{path} is not UTF-8, and was read as Windows-1252; if names look wrong, set --encoding")
    if text.count("\0") > len(text) / 100 or "\0" in text.partition("\n")[0]:
        raise InputError(f"{path} is not CSV, TSV, Stata, Excel (.xlsx), Parquet or RDS")
    if not text.strip():
        raise InputError(f"{path} is empty")
    return unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a").replace("\0", ""))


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


def table_of(
    rows: Rows, path: Path, decimal: str | None, dates: str | None, missing: Sequence[str], notices: Notices
) -> pd.DataFrame:
    rows = [(number, fields) for number, fields in rows if "".join(fields).strip()]
    filled = [sum(bool(field.strip()) for field in fields) for _, fields in rows[:50]]
    while len(filled) > 1 and max(filled) > 1 and (filled[0] == 1 or _above_header(rows[0][1], rows[1][1])):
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
    return with_plain_numbers(with_iso_dates(table, dates, notices), decimal, notices).apply(_typed)


def _above_header(first: list[str], second: list[str]) -> bool:
    """A comment, or names of groups of columns over a full row of words."""
    words = all(re.match(r"\s*[^\W\d]", field) and field.strip() not in _MISSING for field in second)
    return first[0].startswith("# ") or (words and len(second) > 2 and not all(map(str.strip, first[1:])))


def _numeric_spelling(column: pd.Series) -> pd.Series:
    """In a column that is otherwise numbers, reads other spellings of missing and of the minus, and grouping spaces."""
    distinct = pd.Series(column.dropna().unique(), dtype=str)
    absent = distinct.str.fullmatch(_MISSING_NUMBER)
    if absent.all() or not distinct[~absent].str.fullmatch(_NUMBER).all():
        return column
    column = column.mask(column.isin(distinct[absent]))
    if not distinct.str.contains(f"[-−({_SPACES}]").any():
        return column
    column = column.str.replace(r"^\((.*)\)$", r"-\1", regex=True).str.replace(r"^(.*)-$", r"-\1", regex=True)
    return column.str.replace("−", "-").str.replace(f"[{_SPACES}]", "", regex=True)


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
