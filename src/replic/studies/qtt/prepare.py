"""The county panels of the minimum wage application."""

from pathlib import Path

import pandas as pd

from replic.core.errors import InputError
from replic.data.ledger import Ledger
from replic.data.readers import read_data
from replic.data.sources import EXTERNAL

_NAMES = {"countyreal": "county", "year": "year", "first.treat": "cohort", "lemp": "lemp", "lpop": "lpop"}
_COVARIATES = ["region", "medinc", "pop", "white", "hs", "pov"]


def clean(mpdta: pd.DataFrame, raw: Path | None = None) -> dict[str, pd.DataFrame]:
    """Both panels in one table. The ledger is that of the full one, if it is there."""
    panels = {"mpdta": mpdta[list(_NAMES)]}
    if raw is not None:
        panels["full"] = read_full_panel(raw)
    for name, rows in panels.items():
        ledger = Ledger("County-years in the file", len(rows))
        rows = ledger.keep("No missing value", rows, rows.notna().all(axis=1))
        balanced = rows.groupby("countyreal")["year"].transform("size") == rows["year"].nunique()
        panels[name] = ledger.keep("Counties observed in every year", rows, balanced).assign(source=name)
    return {"counties": pd.concat(panels.values()).rename(columns=_NAMES), "ledger": ledger.table()}


def read_full_panel(path: Path) -> pd.DataFrame:
    if not EXTERNAL["minimum_wage"].matches(path):
        raise InputError(
            f"{path} has another checksum than expected; remove it and run `replic data fetch minimum_wage`"
        )
    table = read_data(path)
    return table[[*_NAMES, *_COVARIATES]].astype(float).reset_index(drop=True)
