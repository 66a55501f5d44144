"""The PSID panel, in the paper's variables."""

import pandas as pd

from replic.data.ledger import Ledger

_DUMMIES = {
    "OCC": ("occupation", "blue"),
    "IND": ("industry", "yes"),
    "SOUTH": ("south", "yes"),
    "SMSA": ("smsa", "yes"),
    "MS": ("married", "yes"),
    "UNION": ("union", "yes"),
    "FEM": ("gender", "female"),
    "BLK": ("ethnicity", "afam"),
}
_NUMBERS = {"id": "id", "year": "year", "wage": "WAGE", "experience": "EXP", "weeks": "WKS", "education": "ED"}


def clean(raw: pd.DataFrame) -> dict[str, pd.DataFrame]:
    ledger = Ledger("Person-years in the file", len(raw))
    raw = ledger.keep("No missing value", raw, raw.notna().all(axis=1))
    raw = ledger.keep(
        "Positive wage, experience and weeks", raw, (raw[["wage", "experience", "weeks"]] > 0).all(axis=1)
    )
    dummies = {name: (raw[column] == level).astype(int) for name, (column, level) in _DUMMIES.items()}
    panel = raw[list(_NUMBERS)].rename(columns=_NUMBERS).assign(**dummies).sort_values(["id", "year"])
    by_person = panel.groupby("id")
    follows = by_person["year"].diff() == 1
    ledger.record("First differences (columns i and v)", int(follows.sum()))
    ledger.record("With a change in wage (column ii)", int((follows & (by_person["WAGE"].diff() != 0)).sum()))
    return {"panel": panel, "ledger": ledger.table()}
