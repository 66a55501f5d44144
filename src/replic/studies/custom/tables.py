"""The table of one estimate of a user's study."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from replic.core.errors import require_choice
from replic.report.results import table_of
from replic.report.tables import Table
from replic.studies.custom.calls import call, fit, full_options
from replic.studies.custom.file import Estimate

_OTHER_SEEDS = 4


def estimate(
    rows: pd.DataFrame, name: str, entry: dict[str, Any], simulated: bool, seed: int, quick: bool, spread: bool = False
) -> dict[str, Any]:
    """``spread`` asks for Monte Carlo errors, which a published bootstrap figure needs."""
    wanted = Estimate.model_validate(entry)
    options = full_options(wanted.method, wanted.options, seed, quick)

    def tabulate(result: Any) -> Table:
        views = [
            key
            for key in dir(result)
            if key[0] != "_" and callable(getattr(result, key)) and key.partition("_")[0] not in ("plot", "summary")
        ]
        require_choice("table", wanted.table, views)
        tidy = call(getattr(result, wanted.table), wanted.table, wanted.table_options)
        tidy = tidy.rename_axis("term").reset_index(name="estimate") if isinstance(tidy, pd.Series) else tidy
        note = " ".join(f"{line[:1].upper()}{line[1:]}." for line in [*result._heading(), *result.notices])
        return table_of(tidy, wanted.title or name, note, "simulated" if simulated else "real")

    result, draws = fit(rows, wanted.method, options)
    table = tabulate(result)
    if spread and len(draws):
        others = (options | {"seed": options["seed"] + k} for k in range(1, _OTHER_SEEDS + 1))
        _add_monte_carlo_errors(table, [tabulate(fit(rows, wanted.method, each)[0]) for each in others])
    return dict.fromkeys(("csv", "tex", "cells"), table) | {"draws": draws}


def _add_monte_carlo_errors(table: Table, others: list[Table]) -> None:
    """A published bootstrap figure is judged by how much ours moves with the seed."""
    spreads = np.std([[cell.value for cell in each.cells] for each in (table, *others)], axis=0, ddof=1)
    table.cells = [
        replace(cell, mc_error=spread) if spread > 1e-12 * abs(cell.value) else cell
        for cell, spread in zip(table.cells, spreads, strict=True)
    ]
