"""The tables that steps hand each other, and atomic writes."""

import os
import re
from contextlib import suppress
from pathlib import Path

import pandas as pd

from replic.core.errors import InputError

PARQUET_VERSION = 1
_TEXT_COLUMNS = (
    "study",
    "exhibit",
    "claim",
    "published",
    "note",
    "panel",
    "row",
    "column",
    "statistic",
    "mark",
    "term",
    "step",
    "title",
    "stub",
    "footnote",
)
_NUMBER = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
# A spreadsheet runs text that starts with one of these as a formula. An apostrophe in front keeps it text.
_FORMULA = re.compile(rf"(?!{_NUMBER}$)'*[=+\-@\t\r]")


def write_atomically(path: Path, content: bytes) -> None:
    """A reader sees the old file or the whole new one, never a part."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            partial.unlink()


def csv_text(table: pd.DataFrame) -> str:
    def guard(value: object) -> object:
        return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value

    guarded = table.copy()
    for position, kind in enumerate(table.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            guarded.isetitem(position, table.iloc[:, position].map(guard))
    return guarded.rename(columns=guard).to_csv(index=False, lineterminator="\n")


def table_bytes(table: pd.DataFrame, suffix: str) -> bytes:
    if suffix != ".parquet":
        return csv_text(table).encode()
    table = table.copy(deep=False)
    table.attrs = {"replic_format": PARQUET_VERSION}
    return table.to_parquet(index=False)


def read_table(path: Path) -> pd.DataFrame:
    if path.suffix == ".parquet":
        table = pd.read_parquet(path)
        if table.attrs.pop("replic_format", PARQUET_VERSION) > PARQUET_VERSION:
            raise InputError(f"{path} was written by a later replic; upgrade to read it")
        return table
    header = pd.read_csv(path, nrows=0).columns
    table = pd.read_csv(
        path,
        dtype=dict.fromkeys(_TEXT_COLUMNS, str),
        keep_default_na=False,
        na_values={name: [""] for name in header if name not in _TEXT_COLUMNS},
    )

    def unguard(value: object) -> object:
        return value[1:] if isinstance(value, str) and value[:1] == "'" and _FORMULA.match(value[1:]) else value

    text = [name for name in table if not pd.api.types.is_numeric_dtype(table[name])]
    return table.assign(**{name: table[name].map(unguard) for name in text}).rename(columns=unguard)
