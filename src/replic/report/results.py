"""Any estimator's tidy table as a table of the report."""

import numpy as np
import pandas as pd

from replic.report.tables import Table

_LABELS = (
    "model",
    "parameter",
    "cohort",
    "period",
    "event_time",
    "treatment",
    "versus",
    "group",
    "order",
    "term",
    "tau",
)
_STANDARD = {"estimate": "Estimate", "std_error": "Std. error", "conf_low": "Lower", "conf_high": "Upper"}


def table_of(tidy: pd.DataFrame, title: str, note: str = "", data: str = "real") -> Table:
    """A row per estimate, labelled by its text and key columns."""
    numbers = list(tidy.select_dtypes("number"))
    keys = [name for name in tidy if name != "note" and (name in _LABELS or name not in numbers)]
    if {"cohort", "period"} <= {*keys}:
        keys = [name for name in keys if name != "event_time"]
    columns = {name: _STANDARD[name] for name in numbers if name in _STANDARD}
    columns = columns if "estimate" in columns else {name: name for name in numbers if name not in keys}
    table, records = Table(title, stub=", ".join(keys), note=note, data=data), tidy.to_dict("records")
    labels = [", ".join(_label(row[key]) for key in keys if not pd.isna(row[key])) or "all" for row in records]
    repeats = pd.Series(labels).groupby(labels).cumcount()
    for row, label, repeat in zip(records, labels, repeats, strict=True):
        for name, column in columns.items():
            value = np.nan if pd.isna(row[name]) else row[name]
            table.add(f"{label} ({repeat + 1})" if repeat else label, column, value, digits=4)
    return table


def _label(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)
