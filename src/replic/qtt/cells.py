"""The cohort-period cells of a staggered design, each with its comparison group."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from replic.core.arrays import BoolArray, FloatArray
from replic.core.empirical import Distribution
from replic.core.errors import DroppedRowsWarning, DroppedTermWarning, InputError, Notices, counted, listing
from replic.qtt.adjustment import Adjustment
from replic.qtt.adoption import NEVER
from replic.qtt.conditional import ByCells, ByRegression
from replic.qtt.counterfactual import TwoByTwo
from replic.qtt.panel import Staggered
from replic.qtt.samples import InestimableError, Observed, Weighting

_FEW_CLUSTERS = 10


@dataclass(frozen=True)
class Options:
    method: str
    conditioning: str
    comparison: str
    anticipation: int
    placebos: bool
    mid_ranks: bool


class Cell:
    """One cohort in one period. If it cannot be estimated, ``note`` says why."""

    pair: TwoByTwo

    def __init__(self, cohort: int, period: int, base: int, method: str) -> None:
        self.cohort, self.period, self.base, self._method, self.note = cohort, period, base, method, ""
        self.adjustments: list[Adjustment] = []
        """One for a panel; for cross sections, that of the base period and that of the later one."""
        self.conditional: ByCells | ByRegression | None = None

    def distributions(self, draw: Weighting) -> tuple[Distribution, Distribution]:
        """The cohort's observed and counterfactual distributions."""
        observed = draw.once(self.pair.treated_after.distribution)
        if self.conditional:
            return observed, self.conditional.counterfactual(draw)
        if self.adjustments:
            return observed, self.pair.copula(draw, draw.once(self.adjustments[0].odds))
        return observed, getattr(self.pair, self._method)(draw)

    def mean_effect(self, draw: Weighting) -> float:
        """Callaway and Sant'Anna's effect: doubly robust if there are covariates."""
        if not self.adjustments:
            return self.pair.mean_effect(draw)
        treated_before, treated_after, controls_before, controls_after = (each.values for each in self.pair.samples)
        if self.pair.is_panel:
            return self.adjustments[0].gap(draw, treated_after - treated_before, controls_after - controls_before)
        before, after = self.adjustments
        return after.gap(draw, treated_after, controls_after) - before.gap(draw, treated_before, controls_before)


class Planner:
    """Builds cells. Those with the same units in the same period share one sorted sample and one propensity score."""

    def __init__(self, data: Staggered, options: Options, notices: Notices) -> None:
        self.data, self.options, self._notices = data, options, notices
        self._shared: dict[Any, Any] = {}
        last, sizes = len(data.periods) - 1, np.bincount(data.cohort_of, minlength=len(data.cohorts))
        self._reacts = data.first_period - options.anticipation
        self.cohorts = np.flatnonzero((self._reacts > 0) & (data.first_period <= last)).tolist()
        self._never = self._reacts > last

        def named(chosen: BoolArray) -> str:
            labels = listing(label for label, kept in zip(data.cohorts, chosen, strict=True) if kept)
            return f"{counted(int(sizes[chosen].sum()), 'unit')} (cohort {labels})"

        if (early := self._reacts <= 0).any():
            notices.add(f"dropped {named(early)} with no untreated period to start from", DroppedRowsWarning)
        if (late := self._never & (data.first_period < NEVER)).any():
            notices.add(f"{named(late)} adopt after the last period, and count as never treated")
        if (soon := ~self._never & ~early & (data.first_period > last)).any():
            notices.add(f"{named(soon)} anticipate a treatment after the last period, so they are not never treated")
        if not self.cohorts:
            raise InputError(
                f"no cohort adopts after an untreated period and by {data.periods[-1]}: the cohorts are "
                f"{listing(data.cohorts[:-1])}, and the periods {listing(data.periods)}"
            )
        if options.comparison == "never" and not sizes[self._never].any():
            raise InputError("no unit is never treated (cohort 0, empty or Inf); set the comparison to not_yet")

    def cells(self) -> list[Cell]:
        return [
            self.cell(cohort, period, int(self._reacts[cohort]) - 1)
            for cohort in self.cohorts
            for period in range(0 if self.options.placebos else self._reacts[cohort], len(self.data.periods))
            if period != self._reacts[cohort] - 1
        ]

    def warn_of_few_clusters(self, cells: list[Cell], kind: str) -> None:
        """Counts the clusters that the estimated cells really use, on either side of the comparison."""
        for side, position in (("treated", 1), ("comparison", 3)):
            few: dict[object, int] = {}
            for cell in cells:
                if not cell.note:
                    count = np.count_nonzero(np.bincount(self.data.clusters[cell.pair.samples[position].units]))
                    if count < few.get(label := self.data.cohorts[cell.cohort], _FEW_CLUSTERS):
                        few[label] = int(count)
            if few:
                counts = listing(f"{label} has {count}" for label, count in few.items())
                self._notices.add(f"few {side} {kind} (cohort {counts}): those cohorts' intervals are too narrow")

    def pre_treatment_cells(self) -> list[Cell]:
        """Each pair of consecutive periods before a cohort reacts."""
        return [self.cell(c, period, period - 1) for c in self.cohorts for period in range(1, self._reacts[c])]

    def cell(self, cohort: int, period: int, base: int) -> Cell:
        cell = Cell(cohort, period, base, self.options.method)
        try:
            self._fill(cell)
        except InestimableError as reason:
            cell.note = str(reason)
        return cell

    def _fill(self, cell: Cell) -> None:
        data, options = self.data, self.options
        own = np.arange(len(data.cohorts)) == cell.cohort
        others = self._never if options.comparison == "never" else (self._reacts > max(cell.period, cell.base)) & ~own
        present = [data.observed_in(cell.base, True), data.observed_in(cell.period, not data.is_panel)]
        if data.is_panel:
            present = [present[0] & present[1]] * 2
        periods = (cell.base, cell.period)
        samples = [
            self._sample(group[data.cohort_of] & seen, period)
            for group in (own, others)
            for seen, period in zip(present, periods, strict=True)
        ]
        for name, sample in zip(["the cohort"] * 2 + ["the comparison group"] * 2, samples, strict=True):
            if len(sample.units) < 2:
                raise InestimableError(f"{name} has {counted(len(sample.units), 'unit')}, too few for a distribution")
        cell.pair = TwoByTwo(samples[0], samples[1], samples[2], samples[3], data.is_panel, options.mid_ranks)
        if data.design is None:
            return
        measured = (cell.base, cell.base) if data.is_panel else periods
        cell.adjustments = [self._adjustment(samples[k], samples[2 + k], measured[k]) for k in range(2 - data.is_panel)]
        dropped = cell.adjustments[0].dropped
        if options.conditioning != "propensity":
            designs = [data.covariates(each.units, period) for each, period in zip(samples, measured * 2, strict=True)]
            if options.conditioning == "cells":
                cell.conditional = ByCells(cell.pair, designs, options.method)
            else:
                cell.conditional = ByRegression(cell.pair, designs, data.design.names)
                dropped = cell.conditional.dropped
        label = data.cohorts[cell.cohort]
        if dropped:
            self._notices.add(
                f"left out {listing(dropped)} for cohort {label}: constant or collinear there", DroppedTermWarning
            )
        if cell.adjustments[0].largest_score > 0.995:
            self._notices.add(f"weak overlap for cohort {label}: some propensity scores exceed 0.995")

    def _sample(self, members: BoolArray, period: int) -> Observed:
        key = (np.packbits(members).tobytes(), period)
        if key not in self._shared:
            self._shared[key] = self.data.sample(np.flatnonzero(members), period)
        return self._shared[key]

    def _adjustment(self, treated: Observed, controls: Observed, period: int) -> Adjustment:
        if (treated, controls) not in self._shared:
            assert self.data.design is not None
            design: FloatArray = self.data.covariates(np.append(treated.units, controls.units), period)
            self._shared[treated, controls] = Adjustment(
                treated.units, controls.units, design, self.data.design.names, self.data.weights
            )
        return self._shared[treated, controls]
