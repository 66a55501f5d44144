"""The descriptive tables of the rural study."""

from typing import Any

import pandas as pd

from replic.report.tables import Table
from replic.studies.rural.names import CONTINUOUS, GROUPS, PROFILE, YEARS, change, is_stand_in


def table_for(source: pd.DataFrame, title: str, **options: Any) -> Table:
    unchecked = "The authors' data are not public; these figures are for the simulated stand-in." * is_stand_in(source)
    return Table(title, data=source["data"].iloc[0], unchecked=unchecked, **options)


def _samples(municipalities: pd.DataFrame) -> dict[str, pd.DataFrame]:
    groups = {name.replace("none", "Untreated"): municipalities[municipalities["group"] == name] for name in GROUPS}
    return {"All": municipalities} | groups


def table_1(medoids: pd.DataFrame) -> Table:
    table = table_for(
        medoids, "Table 1. Four representative municipalities", note="Medoids of four clusters, densest first."
    )
    for place in medoids.itertuples():
        for name in PROFILE:
            table.add(place.row, name, getattr(place, name), digits={"SIZE": 0, "INC": 0, "DENSITY": 2}.get(name, 3))
    return table


def table_a2(municipalities: pd.DataFrame) -> Table:
    table = table_for(municipalities, "Table A2. The municipalities, by zoning")
    for column, rows in _samples(municipalities).items():
        table.add("Municipalities", column, len(rows), digits=0)
        table.add("Share", column, len(rows) / len(municipalities))
        for name in CONTINUOUS:
            table.add(name, column, rows[name].mean(), panel="Mean")
            table.add(name, column, rows[name].std(), panel="Standard deviation")
    return table


def table_a3(municipalities: pd.DataFrame) -> Table:
    table = table_for(municipalities, "Table A3. The change in employment since 1993")
    for column, rows in _samples(municipalities).items():
        for year in YEARS[1:]:
            table.add(str(year), column, change(rows, year).mean(), panel="Mean", digits=2)
            table.add(str(year), column, change(rows, year).median(), panel="Median", digits=0)
            table.add(str(year), column, 100 * (change(rows, year) == 0).mean(), panel="No change (%)", digits=0)
    return table


def in_text(municipalities: pd.DataFrame, exposure: pd.DataFrame) -> Table:
    table, counts = table_for(municipalities, "Other numbers in the text"), exposure.set_index("neighbours")["count"]
    table.add("Under at least one policy (%)", "Value", 100 * (municipalities["group"] != "none").mean(), digits=1)
    absent: dict[str, Any] = {"checked": False, "data": "absent", "note": "No list of neighbours was supplied."}
    for kind in [*GROUPS, "mixed"]:
        row = "Neighbours of mixed zoning" if kind == "mixed" else f"All neighbours {kind.replace('none', 'untreated')}"
        table.add(row, "Value", counts.get(kind, 0), digits=0, **(absent if counts.isna().all() else {}))
    return table
