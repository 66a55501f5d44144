"""Checks the published numbers of a study against the cells of its rebuilt tables."""

import math
from typing import Any

import pandas as pd

from replic.audit.verdicts import DIFFERS, NOT_CHECKED, REPRODUCED, printed, verdict
from replic.core.errors import InputError, listing, suggestion

COLUMNS = ["study", "exhibit", "claim", "published", "reproduced", "verdict", "data", "note"]


def check(published: pd.DataFrame, cells: pd.DataFrame, study: str) -> pd.DataFrame:
    """A row per published number. One that no cell answers is an error, so none can drop out unseen."""
    if absent := [name for name in ("paper", "exhibit", "claim", "published", "note") if name not in published]:
        raise InputError(f"the published numbers of {study} lack the columns {listing(absent)}")
    if len(repeated := published[published.duplicated(["exhibit", "claim"])]):
        raise InputError(f"the published numbers of {study} repeat {listing(repeated['claim'])}")
    rebuilt = {(cell.exhibit, cell.claim): cell for cell in cells.itertuples()}
    rows = []
    for claim in published.itertuples():
        if (claim.exhibit, claim.claim) not in rebuilt:
            hint = suggestion(f"{claim.exhibit}: {claim.claim}", map(": ".join, rebuilt))
            raise InputError(f"{study} rebuilds no {claim.claim!r} in {claim.exhibit}; {hint}")
        cell = rebuilt[claim.exhibit, claim.claim]
        outcome, note = _judge(claim, cell)
        rows.append((study, claim.exhibit, claim.claim, claim.published, cell.value, outcome, cell.data, note))
    return pd.DataFrame(rows, columns=COLUMNS)


def merge(audits: pd.DataFrame) -> pd.DataFrame:
    return audits[COLUMNS]


def _judge(claim: Any, cell: Any) -> tuple[str, str]:
    if not cell.checked:
        return NOT_CHECKED, cell.note
    error = math.hypot(cell.mc_error, cell.paper_mc_error)
    outcome = verdict(claim.published, cell.value, error)
    # The cause on file explains a gap, so it is shown only where there is one.
    notes = [cell.note, "" if outcome == REPRODUCED else claim.note]
    if outcome == DIFFERS and not claim.note:
        notes.append("The cause is not known.")
    if outcome != REPRODUCED and not math.isnan(cell.alternative):
        target = float(printed(claim.published))
        share = 1 - abs(cell.alternative - target) / abs(cell.value - target)
        effect = f"closes {share:.0%} of the gap" if share > 0 else "does not narrow the gap"
        notes.append(f"For this number: {cell.alternative_label} gives {cell.alternative:.4g}, which {effect}.")
    if not math.isnan(error):
        notes.append(f"Monte Carlo error of the difference: {error:.2g}.")
    return outcome, " ".join(filter(None, notes))
