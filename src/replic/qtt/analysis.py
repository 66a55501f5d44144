"""Evaluates statistics of the cells, on the sample and on its bootstrap draws."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
import pandas as pd

from replic.bootstrap.engine import Bootstrap
from replic.core.arrays import FloatArray
from replic.core.empirical import Distribution, thresholds
from replic.data.periods import plain_period
from replic.qtt.aggregation import Grouping
from replic.qtt.cells import Cell, Planner
from replic.qtt.samples import InestimableError, Weighting

Pair = tuple[Distribution, Distribution]


class Analysis:
    def __init__(self, planner: Planner, taus: FloatArray, bootstrap: Bootstrap, draws: int) -> None:
        self.planner, self.data, self.taus, self.bootstrap, self.draws = planner, planner.data, taus, bootstrap, draws
        self.cells = planner.cells()
        self.estimates = self.summaries(Weighting(self.data.weights), record=True)
        self.table = self.describe(self.cells)

    def describe(self, cells: list[Cell]) -> pd.DataFrame:
        data = self.data
        rows = [
            {
                "cohort": data.cohorts[cell.cohort],
                "period": data.periods[cell.period],
                "event_time": plain_period(round(data.positions[cell.period] - data.origins[cell.cohort], 9)),
                "period_number": cell.period,
                "note": cell.note,
            }
            for cell in cells
        ]
        return pd.DataFrame(rows)

    def summaries(self, draw: Weighting, record: bool = False) -> FloatArray:
        """Per cell: the cohort's size, the mean effect, then the observed and the counterfactual quantiles."""
        values = np.full((len(self.cells), 2 + 2 * len(self.taus)), np.nan)
        values[:, 0], levels, middle = 0, thresholds(self.taus), 2 + len(self.taus)
        for row, cell in zip(values, self.cells, strict=True):
            if cell.note:
                continue
            try:
                row[0] = draw.once(cell.pair.treated_after.distribution).total
                observed, counterfactual = cell.distributions(draw)
                row[1] = cell.mean_effect(draw)
                row[2:middle], row[middle:] = observed.reaching(levels), counterfactual.reaching(levels)
            except InestimableError as reason:
                if record:
                    cell.note = str(reason)
        return values

    def resample(self, statistic: Callable[[Weighting], FloatArray], draws: range | None = None) -> FloatArray:
        """The statistic on each draw, along a new first axis. Draws are made afresh from the seed."""

        def batch(replicates: FloatArray) -> FloatArray:
            return np.array([statistic(Weighting(row * self.data.weights)) for row in replicates])

        return self.bootstrap.run(batch, range(self.draws) if draws is None else draws, progress=True)

    def with_draws(self, statistic: Callable[[Weighting], FloatArray]) -> tuple[FloatArray, FloatArray]:
        estimate = statistic(Weighting(self.data.weights))
        return estimate, self.resample(statistic) if self.draws else np.empty((0, *estimate.shape))

    def mixtures(self, draw: Weighting, grouping: Grouping) -> list[Pair | None]:
        """Per group, its cells' observed and counterfactual distributions mixed; None where a cell has none."""
        sizes, pairs = np.zeros(len(self.cells)), {}
        for position, cell in enumerate(self.cells):
            if not cell.note:
                with suppress(InestimableError):
                    sizes[position] = draw.once(cell.pair.treated_after.distribution).total
                    pairs[position] = cell.distributions(draw)
        mixed: list[Pair | None] = []
        for shares in grouping.shares(sizes):
            members = np.flatnonzero(shares > 0).tolist()
            if members and all(member in pairs for member in members):
                first, second = (
                    Distribution.mixture([pairs[m][side] for m in members], shares[members]) for side in (0, 1)
                )
                mixed.append((first, second))
            else:
                mixed.append(None)
        return mixed

    def contrast(
        self, grouping: Grouping, function: Callable[[int, Distribution], FloatArray], width: int
    ) -> tuple[FloatArray, FloatArray]:
        """A function of (group number, distribution) on both distributions: (groups, 2, width), and its draws."""

        def statistic(draw: Weighting) -> FloatArray:
            values = np.full((len(grouping.labels), 2, width), np.nan)
            for number, pair in enumerate(self.mixtures(draw, grouping)):
                if pair:
                    values[number] = [function(number, each) for each in pair]
            return values

        return self.with_draws(statistic)
