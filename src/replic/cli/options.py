"""The options and the output that every `replic estimate` method shares."""

from __future__ import annotations

import json
import math
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from replic.core.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from replic.display.result import Result


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


File = Annotated[Path, typer.Argument(metavar="FILE", help="CSV, TSV, Stata, Excel, Parquet or RDS.")]
Sheet = Annotated[str | None, typer.Option(help="Of an Excel workbook with several.")]
Encoding = Annotated[str | None, typer.Option(help="Of a text file that is not Unicode, such as cp1250.")]
Decimal = Annotated[str | None, typer.Option(help="The decimal mark, . or , where the values do not show it.")]
Dates = Annotated[str | None, typer.Option(help="dmy or mdy, for dates such as 01/02/2024.")]
Missing = Annotated[list[str] | None, typer.Option(help="Another spelling of missing, such as -99; repeat it.")]
Codes = Annotated[bool, typer.Option("--codes", help="Keep a Stata file's codes rather than their labels.")]
Unit = Annotated[str, typer.Option(metavar="COLUMN", help="The column that identifies a unit.")]
Time = Annotated[str, typer.Option(metavar="COLUMN", help="The column of periods.")]
Cluster = Annotated[str | None, typer.Option(metavar="COLUMN", help="Groups whose rows may be correlated.")]
Weights = Annotated[str | None, typer.Option(metavar="COLUMN", help="Sampling weights.")]
Draws = Annotated[int, typer.Option(help="Bootstrap draws; 0 for no bootstrap.")]
Seed = Annotated[int, typer.Option(help="Seed of the bootstrap.")]
Level = Annotated[float, typer.Option(help="Confidence level.")]
Output = Annotated[Format, typer.Option("--format", help="How to print the result.")]


def assignments(flag: str, given: list[str] | None) -> dict[str, str]:
    """Repeated NAME=VALUE options."""
    for text in given or []:
        if "=" not in text:
            raise InputError(f"{flag} takes NAME=VALUE, not {text!r}")
    return {name.strip(): value.strip() for name, _, value in (text.partition("=") for text in given or [])}


def show(result: Result, output: Format, table: pd.DataFrame) -> None:
    """Prints one of the result's tables. Its notices went to standard error as they arose."""
    from replic.data.storage import csv_text

    if output is Format.table:
        print(result._text(table))
    elif output is Format.csv:
        print(csv_text(table), end="")
    else:
        records = [{name: _plain(value) for name, value in row.items()} for row in table.to_dict("records")]
        print(json.dumps(records, indent=1, default=str))


def _plain(value: object) -> object:
    """JSON has no NaN or infinity."""
    return None if isinstance(value, float) and not math.isfinite(value) else value
