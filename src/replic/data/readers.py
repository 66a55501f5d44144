"""The one reader of users' data files."""

import gzip
import io
import zlib
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from replic.core.errors import InputError, Notices, ReplicError
from replic.data import binary_formats, delimited

MAX_BYTES, MAX_COLUMNS = 2_000_000_000, 20_000


def read_data(
    path: str | PathLike[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    missing: Sequence[str] = (),
    codes: bool = False,
) -> pd.DataFrame:
    """Reads CSV, TSV, Stata, Excel, Parquet or RDS, plain or gzipped. The content tells the format, not the name.

    Args:
        sheet: of an Excel workbook that has several with data.
        encoding: of a text file that is not Unicode; by default Windows-1252, with a warning.
        decimal: ``"."`` or ``","``, where the values do not show which mark the file uses.
        dates: ``"dmy"`` or ``"mdy"``, where no date such as 01/02/2024 shows which comes first.
        missing: further spellings of a missing value, such as ``["-99"]``.
        codes: keep a Stata file's numeric codes rather than their value labels.
    """
    path, notices = Path(path), Notices()
    missing = [missing] if isinstance(missing, str) else list(missing)
    content = _content(path)
    kind = binary_formats.kind_of(content)
    try:
        if kind == "text":
            rows = delimited.split(delimited.decode(content, path, encoding, notices), path)
        elif kind == "Excel":
            rows = binary_formats.excel_rows(content, path, sheet)
        else:
            table = binary_formats.typed_table(content, kind, codes, notices)
    except ReplicError:
        raise
    except Exception as error:
        # Each library has errors of its own for a damaged file.
        raise InputError(f"cannot read {path} as {kind}: {error}") from None
    if kind in ("text", "Excel"):
        _limit_columns(max((len(fields) for _, fields in rows), default=0), path)
        return delimited.table_of(rows, path, decimal, dates, missing, notices)
    _limit_columns(table.shape[1], path)
    return binary_formats.with_missing(table, missing)


def _content(path: Path) -> bytes:
    try:
        too_large = path.stat().st_size > MAX_BYTES
        content = b"" if too_large else path.read_bytes()
        if content[:2] == b"\x1f\x8b":
            stream, parts, size = gzip.GzipFile(fileobj=io.BytesIO(content)), [], 0
            while size <= MAX_BYTES and (part := stream.read(1 << 24)):
                parts.append(part)
                size += len(part)
            content, too_large = b"".join(parts), size > MAX_BYTES
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
    if too_large:
        raise InputError(f"{path} holds over {MAX_BYTES / 1e9:g} GB, the limit; keep only the columns that you need")
    return content


def _limit_columns(count: int, path: Path) -> None:
    if count > MAX_COLUMNS:
        raise InputError(f"{path} has {count:,} columns; the limit is {MAX_COLUMNS:,}")
