"""Reads a user's data file."""

import csv
import gzip
import io
import re
from pathlib import Path

import pandas as pd

from replic.core.errors import InputError, Notices, listing
from replic.data.decimals import with_plain_numbers

_MISSING = ["", ".", "NA", "N/A", "n/a", "na", "NaN", "nan", "NULL", "null", "#N/A", "<NA>"]


def read_data(path: Path) -> pd.DataFrame:
    """A delimited text file with a header row. Codes with leading zeros stay text."""
    try:
        content = path.read_bytes()
        content = gzip.decompress(content) if content[:2] == b"\x1f\x8b" else content
    except (OSError, EOFError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
    return _delimited(_decode(content, path), path)


def _decode(content: bytes, path: Path) -> str:
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError(f"{path} is not UTF-8 text (byte {error.start}); save it as a CSV in UTF-8") from None
    if "\0" in text:
        raise InputError(f"{path} is not a text file; save it as a CSV in UTF-8")
    if not text.strip():
        raise InputError(f"{path} is empty")
    return text


def _delimited(text: str, path: Path) -> pd.DataFrame:
    first = re.search(r"^.*[,;\t|].*", text, re.MULTILINE)
    separator = max(",;\t|", key=(first[0] if first else "").count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        for row in reader:
            filled = sum(bool(field.strip()) for field in row)
            if first and not rows and filled == 1 and row[0].strip():
                if row[0] != "sep=":
                    Notices().add(f"skipped line {reader.line_num} of {path} as a title: {row[0][:60]!r}")
            elif filled:
                if rows and len(row) != len(rows[0]):
                    raise InputError(
                        f"line {reader.line_num} of {path} has {len(row)} fields, the header {len(rows[0])}"
                    )
                rows.append(row)
    except csv.Error as error:
        raise InputError(f"cannot read line {reader.line_num} of {path}: {error}") from None
    if len(rows) < 2:
        raise InputError(f"{path} has no rows of data under its header")
    names = pd.Index([name.strip() or f"column {number}" for number, name in enumerate(rows[0], 1)])
    if names.has_duplicates:
        raise InputError(f"{path} has several columns named {listing(map(repr, names[names.duplicated()].unique()))}")
    fields = pd.DataFrame(rows[1:], columns=names).apply(lambda column: column.str.strip())
    return with_plain_numbers(fields.mask(fields.isin(_MISSING)), Notices()).apply(_typed)


def _typed(column: pd.Series) -> pd.Series:
    # Leading zeros, or more digits than a float holds, mark a code.
    if column.str.fullmatch(r"0\d+|\d{16,}").any():
        return column
    for kind in ("int64", "float64"):
        try:
            return column if column.str.contains("_").any() else column.astype(kind)
        except (ValueError, TypeError, OverflowError):
            continue
    return column
