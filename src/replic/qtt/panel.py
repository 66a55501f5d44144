"""A staggered design as arrays: who is observed when, and from when they are treated."""

import numpy as np
import pandas as pd

from replic.core.arrays import BoolArray, FloatArray, IntArray
from replic.core.errors import DroppedRowsWarning, InputError, Notices, counted, listing
from replic.data.columns import cluster_codes, codes, numeric, sampling_weights, select, usable_rows
from replic.data.formula import Design, parse_terms
from replic.data.panel import require_constant_within, require_unique_rows
from replic.data.periods import plain_period, read_periods
from replic.qtt.adoption import read_adoption
from replic.qtt.samples import Observed


class Staggered:
    """In repeated cross sections each row is a unit of its own."""

    def __init__(
        self,
        data: pd.DataFrame,
        outcome: str,
        unit: str | None,
        time: str,
        cohort: str,
        covariates: str | None,
        cluster: str | None,
        weights: str | None,
        notices: Notices,
    ) -> None:
        terms = parse_terms(covariates) if covariates else None
        given = select(data, [outcome, unit, time, cohort, cluster, weights, *(terms.columns if terms else [])])
        if len({outcome, unit, time, cohort}) < 4:
            raise InputError("the outcome, the unit, the time and the cohort must be four different columns")
        rows = usable_rows(select(given, [outcome, unit, time, cluster, weights]), notices, weights)
        self.is_panel, self.outcome_name, self.outcomes = unit is not None, outcome, numeric(rows, outcome)
        periods = read_periods(rows[time])
        periods.steps(time, None)
        distinct = rows[time].iloc[np.unique(periods.of_row, return_index=True)[1]]
        self.periods, self.positions = [plain_period(value) for value in distinct], periods.positions
        adoption = read_adoption(given[cohort].loc[rows.index], distinct, notices)
        self.cohorts, self.first_period, self.origins = adoption.labels, adoption.first_period, adoption.origins

        units = codes(rows[unit]) if unit else np.arange(len(rows))
        self.size = int(units.max()) + 1
        one_row = np.zeros(self.size, dtype=np.intp)
        one_row[units] = np.arange(len(rows))
        self.cohort_of, self._period_of = adoption.of_row[one_row], periods.of_row
        if unit:
            self._row_of = np.full((len(self.periods), self.size), -1)
            self._row_of[periods.of_row, units] = np.arange(len(rows))
            seen = self._row_of >= 0
            if seen.sum() < len(given):
                require_unique_rows(given, unit, time)
            if (adoption.date_of_row[one_row][units] != adoption.date_of_row).any():
                labels = np.array(adoption.dates, dtype=object)[adoption.date_of_row]
                require_constant_within(rows.assign(**{cohort: labels}), cohort, unit)
            for name in {cluster, weights} - {None, unit}:
                require_constant_within(rows, str(name), unit)
            if incomplete := int((~seen.all(axis=0)).sum()):
                notices.add(
                    f"the panel is unbalanced: {counted(incomplete, 'unit')} lack some period, and are left out of the "
                    "cells that need it",
                    DroppedRowsWarning,
                )
        self.weights = sampling_weights(rows.iloc[one_row], weights)
        self.clusters = cluster_codes(rows.iloc[one_row], cluster, notices)
        self.design: Design | None = None
        if terms:
            known = given.loc[rows.index, terms.columns]
            complete = known.notna().all(axis=1).to_numpy()
            if not complete.all():
                where = counted(int((~complete).sum()), "row")
                lacking = f"{listing(known.columns[known.isna().any()])} is missing in {where}"
                if not complete.any():
                    raise InputError(lacking)
                notices.add(f"{lacking}; a unit is left out where that is its base period", DroppedRowsWarning)
            self.design, self._design_row = terms.design(known[complete]), np.where(complete, complete.cumsum() - 1, -1)
        self._warn_of_ties(notices)

    def observed_in(self, period: int, with_covariates: bool) -> BoolArray:
        """Marks the units that have an outcome in the period, and covariates too if they are asked for and used."""
        rows = self._row_of[period] if self.is_panel else np.where(self._period_of == period, np.arange(self.size), -1)
        return (rows >= 0) & (self._design_row[rows] >= 0) if with_covariates and self.design else rows >= 0

    def sample(self, units: IntArray, period: int) -> Observed:
        return Observed(units, self.outcomes[self._rows(units, period)])

    def design_rows(self, units: IntArray, period: int) -> IntArray:
        return self._design_row[self._rows(units, period)]

    def covariates(self, units: IntArray, period: int) -> FloatArray:
        assert self.design is not None
        return self.design.matrix[self.design_rows(units, period)]

    def _rows(self, units: IntArray, period: int) -> IntArray:
        return self._row_of[period, units] if self.is_panel else units

    def _warn_of_ties(self, notices: Notices) -> None:
        counts = np.unique(self.outcomes, return_counts=True)[1].astype(float)
        tied = counts @ (counts - 1) / max(counts.sum() * (counts.sum() - 1), 1)
        if tied > 0.01:
            notices.add(
                f"{self.outcome_name!r} has heavy ties (two rows are equal with probability {tied:.1%}), but the "
                f"method needs a continuous outcome; the counterfactual is not point identified"
            )
