"""The external data of the classic designs. A file that is absent gives an empty table."""

from pathlib import Path

import numpy as np
import pandas as pd

from replic.core.errors import InputError
from replic.data.ledger import Ledger
from replic.data.sources import EXTERNAL

_JTPA = "id earnings assigned trained male school black hispanic married idle afdc a1 a2 a3 a4 a5 classroom job second"
_STORE_COLUMNS = {3: "nj", 11: "full1", 12: "part1", 13: "managers1", 14: "wage1", 28: "status"}
_STORE_COLUMNS |= {31: "full2", 32: "part2", 33: "managers2", 34: "wage2"}


def _verified(name: str, path: Path) -> Path:
    if not EXTERNAL[name].matches(path):
        raise InputError(f"{path} has another checksum than expected; remove it and run `replic data fetch {name}`")
    return path


def _classes(path: Path, grade: int) -> tuple[pd.DataFrame, Ledger]:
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


def clean(
    lalonde: pd.DataFrame,
    senate: pd.DataFrame,
    jtpa: Path | None = None,
    grade5: Path | None = None,
    grade4: Path | None = None,
    card_krueger: Path | None = None,
) -> dict[str, pd.DataFrame]:
    ledgers = [
        Ledger("Dehejia and Wahba: NSW, PSID-1 and CPS-1 men", len(lalonde)),
        Ledger("Senate elections in the file", len(senate)),
    ]
    tables = {"elections": ledgers[1].keep("… with a later vote share", senate, senate["vote"].notna())}
    tables |= {name: pd.DataFrame({"grade": []}) for name in ("trainees", "classes", "stores")}
    if jtpa:
        tables["trainees"] = pd.read_csv(_verified("jtpa", jtpa), sep="\t", header=0, names=_JTPA.split())
        ledgers.append(Ledger("JTPA: adults in the file", len(tables["trainees"])))
    if grades := [_classes(path, grade) for grade, path in ((5, grade5), (4, grade4)) if path]:
        tables["classes"] = pd.concat(rows for rows, _ in grades)
        ledgers += [ledger for _, ledger in grades]
    if card_krueger:
        stores = pd.read_csv(_verified("card_krueger", card_krueger), sep=r"\s+", header=None, na_values=".")
        # The file's own sheet number repeats, so a store is known by its row.
        stores = stores[list(_STORE_COLUMNS)].rename(columns=_STORE_COLUMNS).rename_axis("store").reset_index()
        for wave in (1, 2):
            stores[f"jobs{wave}"] = stores[f"full{wave}"] + stores[f"managers{wave}"] + stores[f"part{wave}"] / 2
        ledgers.append(ledger := Ledger("Card and Krueger: stores in the file", len(stores)))
        stores["balanced"] = stores[["jobs1", "jobs2"]].notna().all(axis=1)
        stores["wages"] = (
            stores["balanced"] & stores["wage1"].notna() & (stores["wage2"].notna() | (stores["status"] == 3))
        )
        ledger.record("… with employment in both waves", int(stores["balanced"].sum()))
        ledger.record("… and with wages (Table 4)", int(stores["wages"].sum()))
        tables["stores"] = stores
    return tables | {"ledger": pd.concat(ledger.table() for ledger in ledgers)}
