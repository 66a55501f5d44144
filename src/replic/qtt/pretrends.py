"""Checks of both assumptions in the periods before treatment."""

from contextlib import suppress

import numpy as np
import pandas as pd

from replic.bootstrap.intervals import upper_tail_share
from replic.core.arrays import FloatArray
from replic.core.empirical import Distribution
from replic.core.errors import InputError
from replic.core.kendall import Kendall
from replic.qtt.analysis import Analysis
from replic.qtt.cells import Cell
from replic.qtt.samples import InestimableError, Observed, Weighting

_POINTS = 199


class _Check:
    """The cohort's and the comparison group's changes over one step, and their dependence on the starting level."""

    def __init__(self, cell: Cell) -> None:
        self._cell, pair = cell, cell.pair
        sides = [(pair.treated_before, pair.treated_after), (pair.controls_before, pair.controls_after)]
        self._changes = [Observed(before.units, after.values - before.values) for before, after in sides]
        self._kendalls = [Kendall(before.values, after.values - before.values) for before, after in sides]
        pooled = np.concatenate([each.values for each in self._changes])
        self._grid = np.quantile(pooled, np.linspace(0.005, 0.995, _POINTS), method="inverted_cdf")

    def __call__(self, draw: Weighting) -> FloatArray:
        """Both Kendall's taus, then the gap between the CDFs of the changes."""
        treated, controls = (draw.once(each.distribution) for each in self._changes)
        if self._cell.adjustments:
            odds = draw.once(self._cell.adjustments[0].odds)[self._changes[1].order]
            controls = Distribution(controls.values, controls.weights * odds)
        taus = [kendall(draw.weights[each.units]) for kendall, each in zip(self._kendalls, self._changes, strict=True)]
        return np.append(taus, treated.cdf(self._grid) - controls.cdf(self._grid))


def pre_treatment_checks(analysis: Analysis) -> pd.DataFrame:
    if not analysis.data.is_panel:
        raise InputError("the pre-treatment checks compare units' changes, so they need a panel")
    cells = analysis.planner.pre_treatment_cells()
    if not cells:
        raise InputError("the pre-treatment checks need a cohort with two untreated periods")
    checks = {position: _Check(cell) for position, cell in enumerate(cells) if not cell.note}

    def statistic(draw: Weighting) -> FloatArray:
        values = np.full((len(cells), 2 + _POINTS), np.nan)
        for position, check in checks.items():
            with suppress(InestimableError):
                values[position] = check(draw)
        return values

    estimate, draws = analysis.with_draws(statistic)
    distance, gap = np.abs(estimate[:, 2:]).max(axis=1), np.abs(estimate[:, 0] - estimate[:, 1])
    errors = (draws - estimate).swapaxes(0, 1)
    labels = analysis.describe(cells)
    return labels[["cohort", "period", "event_time"]].assign(
        change_distance=distance,
        change_p_value=list(map(upper_tail_share, np.abs(errors[..., 2:]).max(axis=2), distance)),
        kendall_cohort=estimate[:, 0],
        kendall_comparison=estimate[:, 1],
        kendall_p_value=list(map(upper_tail_share, np.abs(errors[..., 0] - errors[..., 1]), gap)),
        failed_draws=np.isnan(errors).any(axis=2).sum(axis=1),
        note=labels["note"],
    )
