"""Reads a user's file, and applies the steps of their study file."""

from pathlib import Path
from typing import Any

import pandas as pd

from replic.core.errors import InputError
from replic.data.expressions import evaluate
from replic.data.ledger import Ledger
from replic.data.readers import read_data
from replic.studies.custom.file import Step


def clean(raw: Path, reading: dict[str, Any], steps: list[Any]) -> dict[str, pd.DataFrame]:
    rows = read_data(raw, **reading)
    ledger = Ledger("Rows in the file", len(rows))
    for step in map(Step.model_validate, steps):
        for name, expression in step.derive.items():
            values = evaluate(expression, rows)
            rows = rows.assign(**{name: values.astype(float) if _is_condition(values) else values})
        if step.keep:
            condition = evaluate(step.keep, rows)
            if not _is_condition(condition):
                raise InputError(f"`keep: {step.keep}` must be a condition, such as age >= 18")
            if condition.isna().any():
                rows = ledger.keep(f"No missing value in {step.keep}", rows, condition.notna())
            rows = ledger.keep(step.label or step.keep, rows, condition[rows.index].astype(bool))
            if rows.empty:
                raise InputError(f"no row is left after `keep: {step.keep}`")
    return {"rows": rows, "ledger": ledger.table()}


def _is_condition(values: pd.Series) -> bool:
    return pd.api.types.infer_dtype(values, skipna=True) == "boolean"
