"""The data of the classic designs. A file that is absent gives an empty table."""

from pathlib import Path

import numpy as np
import pandas as pd

from replic.core.errors import InputError
from replic.data.ledger import Ledger
from replic.data.sources import EXTERNAL

Cleaned = dict[str, pd.DataFrame]
_JTPA = "id earnings assigned trained male school black hispanic married idle afdc a1 a2 a3 a4 a5 classroom job second"
_STORE_COLUMNS = {3: "nj", 11: "full1", 12: "part1", 13: "managers1", 14: "wage1", 28: "status"}
_STORE_COLUMNS |= {31: "full2", 32: "part2", 33: "managers2", 34: "wage2"}


def _verified(name: str, path: Path) -> Path:
    if not EXTERNAL[name].matches(path):
        raise InputError(f"{path} has another checksum than expected; remove it and run `replic data fetch {name}`")
    return path


def _grade(path: Path, grade: int) -> tuple[pd.DataFrame, Ledger]:
    rows = pd.read_stata(_verified(f"grade{grade}", path), convert_categoricals=False)
    ledger = Ledger(f"Angrist and Lavy, grade {grade}: classes in the file", len(rows))
    for subject, prefix in (("reading", "verb"), ("math", "math")):
        score = rows[f"avg{prefix}"].astype(float)
        rows[subject] = score.mask(score > 100, score - 100).mask(rows[f"{prefix}size"] == 0)
    sized = rows["classize"].between(1, 45, "neither") & (rows["c_size"] > 5)
    rows = ledger.keep("… of 2 to 44 pupils, in a cohort over 5", rows, sized)
    rows = ledger.keep("… in Jewish public schools", rows, (rows["c_leom"] == 1) & (rows["c_pik"] < 3))
    rows = ledger.keep("… with a reading score", rows, rows["reading"].notna())
    rows = rows[["schlcode", "c_size", "classize", "tipuach", "reading", "math"]].astype(float)
    return rows.assign(grade=grade, rule=rows["c_size"] / (np.floor((rows["c_size"] - 1) / 40) + 1)), ledger


def men(raw: pd.DataFrame) -> Cleaned:
    rows = raw.assign(u74=1 * (raw["re74"] == 0), u75=1 * (raw["re75"] == 0))
    return _cleaned(rows, Ledger("Dehejia and Wahba: NSW, PSID-1 and CPS-1 men", len(raw)))


def elections(raw: pd.DataFrame) -> Cleaned:
    ledger = Ledger("Senate elections in the file", len(raw))
    return _cleaned(ledger.keep("… with a later vote share", raw, raw["vote"].notna()), ledger)


def trainees(raw: Path | None = None) -> Cleaned:
    if not raw:
        return _absent("JTPA")
    rows = pd.read_csv(_verified("jtpa", raw), sep="\t", header=0, names=_JTPA.split())
    return _cleaned(rows, Ledger("JTPA: adults in the file", len(rows)))


def classes(grade5: Path | None = None, grade4: Path | None = None) -> Cleaned:
    if not (grades := [_grade(path, grade) for grade, path in ((5, grade5), (4, grade4)) if path]):
        return _absent("Angrist and Lavy")
    return _cleaned(pd.concat(rows for rows, _ in grades), *(ledger for _, ledger in grades))


def stores(raw: Path | None = None) -> Cleaned:
    if not raw:
        return _absent("Card and Krueger")
    rows = pd.read_csv(_verified("card_krueger", raw), sep=r"\s+", header=None, na_values=".")
    # The file's own sheet number repeats, so a store is known by its row.
    rows = rows[list(_STORE_COLUMNS)].rename(columns=_STORE_COLUMNS).rename_axis("store").reset_index()
    for wave in (1, 2):
        rows[f"jobs{wave}"] = rows[f"full{wave}"] + rows[f"managers{wave}"] + rows[f"part{wave}"] / 2
    rows["balanced"] = rows[["jobs1", "jobs2"]].notna().all(axis=1)
    rows["wages"] = rows["balanced"] & rows["wage1"].notna() & (rows["wage2"].notna() | (rows["status"] == 3))
    ledger = Ledger("Card and Krueger: stores in the file", len(rows))
    ledger.record("… with employment in both waves", int(rows["balanced"].sum()))
    ledger.record("… and with wages (Table 4)", int(rows["wages"].sum()))
    return _cleaned(rows, ledger)


def _cleaned(rows: pd.DataFrame, *ledgers: Ledger) -> Cleaned:
    return {"rows": rows, "ledger": pd.concat(ledger.table() for ledger in ledgers)}


def _absent(study: str) -> Cleaned:
    return _cleaned(pd.DataFrame({"grade": []}), Ledger(f"{study}: the file is absent", 0))
