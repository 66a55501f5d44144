"""From the file of municipalities, in the layout of docs/data.md, to the papers' sample."""

from pathlib import Path

import numpy as np
import pandas as pd

from replic.core.errors import InputError, listing
from replic.data.columns import numeric, select
from replic.data.ledger import Ledger
from replic.data.readers import read_data
from replic.data.storage import read_table
from replic.studies.rural.names import CANDIDATES, GROUPS, PROFILE, YEARS
from replic.zeroinflated.did.context import representative_units

_NUMBERS = ["ZRR", "EU5B", *(f"EMP{year}" for year in YEARS), *(name for name in CANDIDATES if name != "SIZE")]


def clean(raw: Path, pairs: Path | None = None) -> dict[str, pd.DataFrame]:
    simulated = raw.suffix == ".parquet"
    read = read_table if simulated else read_data
    rows = select(read(raw), ["id", *_NUMBERS])
    ledger = Ledger("Municipalities in the file", len(rows))
    rows = ledger.keep("No missing value", rows, rows.notna().all(axis=1))
    rows = rows.assign(id=rows["id"].astype(str), **{name: numeric(rows, name) for name in _NUMBERS})
    if rows["id"].duplicated().any():
        raise InputError(f"{raw} repeats the id {listing(rows['id'][rows['id'].duplicated()])}")
    if not rows[["ZRR", "EU5B"]].isin([0, 1]).all(axis=None):
        raise InputError(f"ZRR and EU5B in {raw} must be 0 or 1")
    rows = ledger.keep("Under 500 employees in 1993", rows, rows["EMP1993"] < 500)
    rows = ledger.keep("Under 1,000 inhabitants per km²", rows, rows["DENSITY"] < 1000)
    group = np.array([[GROUPS[0], GROUPS[3]], GROUPS[1:3]])[rows["EU5B"].astype(int), rows["ZRR"].astype(int)]
    rows = rows.assign(SIZE=rows["EMP1993"], group=group, data="simulated" if simulated else "real")
    medoids = representative_units(rows, PROFILE).sort_values("DENSITY", ascending=False)
    return {
        "municipalities": rows,
        "neighbours": read(pairs).astype(str) if pairs else pd.DataFrame({"id": [], "neighbour": []}, dtype=str),
        "medoids": medoids.assign(row=[f"Municipality {number}" for number in range(1, 5)]),
        "ledger": ledger.table(),
    }
