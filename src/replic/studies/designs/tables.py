"""The tables of the classic designs."""

import numpy as np
import pandas as pd

from replic.core.errors import at_most
from replic.report.tables import Table


def _table(entries: pd.DataFrame, title: str, digits: int, note: str, source: str = "") -> Table:
    table = Table(title, note=note)
    for entry in entries.itertuples():
        own = (
            0
            if entry.row.startswith(("Number", "Elections"))
            else 4
            if abs(entry.estimate) < 1 and digits != 3
            else digits
        )
        details = {"panel": entry.panel, "digits": own}
        if not entry.present:
            details |= {
                "data": "absent",
                "checked": False,
                "note": f"The data are absent; `replic data fetch {source}` gets them.",
            }
        table.add(entry.row, entry.column, entry.estimate, **details)
        if not (entry.present and np.isnan(entry.std_error)):
            table.add(entry.row, entry.column, entry.std_error, statistic="std_error", **details)
    return table


def dehejia_wahba(dehejia_wahba: pd.DataFrame) -> Table:
    note = "Dollars. Matches are averaged over ties, with Abadie-Imbens errors; other errors are classical."
    return _table(dehejia_wahba, "Experiment and matching: Dehejia and Wahba (1999), Table 3", 0, note)


def card(card: pd.DataFrame) -> Table:
    note = "College proximity is the instrument. The published values are as others quote them."
    return _table(card, "Instruments: Card (1995)", 3, note)


def abadie(abadie: pd.DataFrame) -> Table:
    note = (
        "Dollars of net financial assets. The first step of the kappa weights is linear in age by marriage and a "
        "polynomial in income. Its order, six, was found by trial, so that row is no independent check."
    )
    return _table(abadie, "Kappa weighting: Abadie (2003), Tables 2 and 3", 2, note)


def abadie_angrist_imbens(abadie_angrist_imbens: pd.DataFrame) -> Table:
    title = "Quantile effects for compliers: Abadie, Angrist and Imbens (2002), Tables II and III"
    return _table(abadie_angrist_imbens, title, 0, "Dollars of 30-month earnings, at the mean and by quantile.", "jtpa")


def angrist_lavy(angrist_lavy: pd.DataFrame) -> Table:
    title, note = (
        "Fuzzy discontinuity: Angrist and Lavy (1999), Tables II, IV and V",
        "Points per pupil, with Moulton errors by school.",
    )
    return _table(angrist_lavy, title, 3, note, "grade5 grade4")


def senate(senate: pd.DataFrame) -> Table:
    title = "Sharp discontinuity: Calonico, Cattaneo, Farrell and Titiunik (2017)"
    return _table(senate, title, 3, "Points of the later vote share; local linear, at the published bandwidths.")


def card_krueger(card_krueger: pd.DataFrame) -> Table:
    title = "Difference-in-differences: Card and Krueger (1994), Tables 3 and 4"
    return _table(card_krueger, title, 2, "Full-time equivalent employees per store.", "card_krueger")


def other_estimators(others: pd.DataFrame) -> Table:
    return _table(others, "Other estimators on the same data", 2, "Standard errors are in brackets.")


def known_truths(truths: pd.DataFrame) -> Table:
    note = f"Samples of up to {truths['rows'].max():,} rows; {at_most(truths['failed'].max())} of the draws failed."
    table = Table("Methods with no public data to audit on, against a known truth", data="simulated", note=note)
    for found in truths[truths["term"] != "marginal_effect"].itertuples():
        row = found.term.replace("_", " ").capitalize() + ("" if np.isnan(found.tau) else f" at {found.tau}")
        table.add(row, "Truth", found.truth, panel=found.method)
        table.add(row, "Estimate", found.estimate, panel=found.method)
        for end in ("conf_low", "conf_high"):
            table.add(row, "95% interval", getattr(found, end), statistic=end, panel=found.method)
    return table
