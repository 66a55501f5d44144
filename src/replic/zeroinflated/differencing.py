"""From a panel in levels to the arrays of the first-difference model (Cardot and Musolesi, section 3.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from replic.core.arrays import FloatArray, IntArray
from replic.core.errors import DroppedTermWarning, InputError, Notices, listing, require_choice
from replic.data.columns import cluster_codes, codes, sampling_weights, select, usable_rows
from replic.data.formula import INTERCEPT, Design, parse_model, parse_terms
from replic.data.panel import Differences, first_differences, require_constant_within, require_unique_rows
from replic.data.slopes import Slopes, regressor_slopes
from replic.zeroinflated.effects import Direction
from replic.zeroinflated.mixture import Regressors, Sample
from replic.zeroinflated.specification import Specification
from replic.zeroinflated.zeros import changed_rows

_NOISE = 1e-11


@dataclass(frozen=True)
class PanelOptions:
    unit: str
    time: str
    change: str | None = None
    change_model: str = "pooled"
    means: Sequence[str] | None = None
    period_effects: bool = True
    time_step: float | None = None
    cluster: str | None = None
    weights: str | None = None
    tolerance: float | None = None


class _Layout:
    """The columns of both models, fixed on the estimation sample and reusable on other panels.

    Continuous: period effects, then differences. Change: intercept, period effects, levels, unit means.
    """

    def __init__(
        self, levels: Design, binary: Design, rows: pd.DataFrame, pairs: Differences, options: PanelOptions
    ) -> None:
        self.times = rows[options.time].drop_duplicates()
        self.levels, self.binary, self.options, self.periods = levels, binary, options, pairs.period_labels
        self.varying = _varies(levels.matrix, pairs)
        self.pooled = options.change_model == "pooled"
        self.means = _mean_columns(binary, codes(rows[options.unit]), pairs, options.means)
        self.lead = int(INTERCEPT in binary.names)
        effects = [f"{options.time}[{label}]" for label in self.periods] if options.period_effects else []
        self.period_effects = len(effects)
        self.dummies = slice(self.lead if self.pooled else len(effects), len(effects))
        self.continuous_names = (
            *effects,
            *(name for name, kept in zip(levels.names, self.varying, strict=True) if kept),
        )
        self.change_names = (
            *binary.names[: self.lead],
            *effects[self.dummies],
            *binary.names[self.lead :],
            *(f"mean({binary.names[column]})" for column in self.means),
        )

    def regressors(self, levels: FloatArray, binary: FloatArray, units: IntArray, pairs: Differences) -> Regressors:
        period = np.array([self.periods.index(label) for label in pairs.period_labels])[pairs.period]
        effects = np.eye(len(self.periods))[period, : self.period_effects]
        differences = _differences(levels, pairs)[:, self.varying]
        now, means = binary[pairs.current], _unit_means(binary[:, self.means], units)[pairs.current]
        change = np.hstack([now[:, : self.lead], effects[:, self.dummies], now[:, self.lead :], means])
        return Regressors(np.hstack([effects, differences]), change, period * (not self.pooled))

    def direction(self, slopes: Slopes, rows: pd.DataFrame, pairs: Differences) -> Direction:
        """Moves this period's regressor, holding last period's and the unit means fixed.

        A regressor that never changes within a unit moves in both periods: differences hide its effect on the level.
        """
        (levels, earlier), (binary, _) = (
            (slope, slope) if len(slope) == 1 else (slope[pairs.current], slope[pairs.previous]) for slope in slopes()
        )
        moved = rows[list(slopes.columns)].to_numpy()
        if (moved[pairs.current] == moved[pairs.previous]).all():
            levels = levels - earlier
        before = self.lead + len(range(self.period_effects)[self.dummies])
        return Direction(
            np.pad(levels[:, self.varying], ((0, 0), (self.period_effects, 0))),
            np.pad(binary[:, self.lead :], ((0, 0), (before, len(self.means)))),
        )

    def regressors_of(self, new: pd.DataFrame) -> tuple[Regressors, pd.Index]:
        unit, time = self.options.unit, self.options.time
        keys = select(new, [unit, time])
        if keys.isna().any(axis=None):
            raise InputError(f"the new rows have missing values in {unit!r} or {time!r}")
        require_unique_rows(keys, unit, time)
        # The fit's periods set the step: new rows from every other period must not pass for consecutive ones.
        times = pd.concat([self.times.set_axis(-1 - np.arange(len(self.times))), keys[time]])
        pairs = first_differences(keys, times, unit, self.options.time_step, Notices())
        if unseen := [label for label in pairs.period_labels if label not in self.periods]:
            raise InputError(f"the fit has no differences ending in {time} {listing(unseen)}")
        regressors = self.regressors(self.levels.on(new), self.binary.on(new), codes(keys[unit]), pairs)
        return regressors, new.index[pairs.current]


def differenced(data: pd.DataFrame, formula: str, options: PanelOptions, notices: Notices) -> Specification:
    require_choice("change model", options.change_model, ("pooled", "per_period"))
    unit, time, cluster = options.unit, options.time, options.cluster or options.unit
    if unit == time:
        raise InputError(f"the unit and the time column are both {unit!r}")
    outcome, terms = parse_model(formula)
    change_terms = terms if options.change is None else parse_terms(options.change)
    modelled = [unit, time, *outcome.columns, *terms.columns, *change_terms.columns, cluster]
    given = select(data, [*modelled, options.weights])
    rows = given.loc[usable_rows(select(data, modelled), notices).index]
    require_unique_rows(given, unit, time)
    if cluster != unit:
        require_constant_within(rows, cluster, unit)
    pairs = first_differences(rows, given[time], unit, options.time_step, notices)
    if options.weights is not None:
        pairs = _weighted_pairs(pairs, rows, options.weights, notices)

    values = outcome.values(rows)
    changes = values[pairs.current] - values[pairs.previous]
    changed, tolerance = changed_rows(changes, values, options.tolerance, f"the change in {outcome}", notices)
    levels, binary = terms.design(rows), change_terms.design(rows)
    layout = _Layout(levels, binary, rows, pairs, options)
    fixed = [name for name in levels.names if name != INTERCEPT and name not in layout.continuous_names]
    if fixed:
        notices.add(
            f"no estimate in differences for {listing(fixed, 20)}, constant within each {unit!r}", DroppedTermWarning
        )
    current = rows.iloc[pairs.current]
    sample = Sample(
        outcome=np.where(changed, changes, 0.0),
        changed=changed,
        regressors=layout.regressors(levels.matrix, binary.matrix, codes(rows[unit]), pairs),
        continuous_names=layout.continuous_names,
        change_names=layout.change_names,
        group_names=("",) if layout.pooled else tuple(f"{time}[{label}]" for label in layout.periods),
        weights=sampling_weights(current, options.weights),
        clusters=cluster_codes(current, cluster, notices),
    )
    slopes = regressor_slopes([levels, binary], rows)
    return Specification(
        title=f"Zero-inflated first differences of {outcome}",
        sample=sample,
        index=data.index[current.index],
        cluster=cluster,
        tolerance=tolerance,
        directions={name: partial(layout.direction, slope, rows, pairs) for name, slope in slopes.items()},
        regressors_of=layout.regressors_of,
        period_effects=layout.period_effects,
    )


def _weighted_pairs(pairs: Differences, rows: pd.DataFrame, weights: str, notices: Notices) -> Differences:
    """The differences whose later row has a weight. A row without one is still the base of the next difference."""
    later = rows[[weights]].iloc[pairs.current].reset_index(drop=True)
    kept = usable_rows(later, notices, weights).index.to_numpy()
    present, period = np.unique(pairs.period[kept], return_inverse=True)
    labels = tuple(pairs.period_labels[code] for code in present)
    return Differences(pairs.current[kept], pairs.previous[kept], period, labels)


def _differences(design: FloatArray, pairs: Differences) -> FloatArray:
    """First differences, with rounding noise set to zero so that it identifies no coefficient."""
    now, before = design[pairs.current], design[pairs.previous]
    return np.where(np.isclose(now, before, rtol=_NOISE, atol=0), 0.0, now - before)


def _varies(design: FloatArray, pairs: Differences) -> np.ndarray:
    """Marks the columns that change between consecutive periods by more than rounding noise."""
    largest = np.abs(_differences(design, pairs)).max(axis=0)
    return largest > 1e-13 * np.abs(design).max(axis=0)


def _unit_means(columns: FloatArray, units: IntArray) -> FloatArray:
    return pd.DataFrame(columns).groupby(units).transform("mean").to_numpy(dtype=float)


def _mean_columns(binary: Design, units: IntArray, pairs: Differences, chosen: Sequence[str] | None) -> list[int]:
    """By default the continuous regressors that vary over time, and whose unit means vary across units."""
    if chosen is not None:
        names = [chosen] if isinstance(chosen, str) else list(chosen)
        for name in names:
            require_choice("term in `means`", name, dict.fromkeys([*binary.terms, *binary.names]))
        return [
            column for column, pair in enumerate(zip(binary.terms, binary.names, strict=True)) if {*pair} & {*names}
        ]
    means = _unit_means(binary.matrix, units)
    informative = _varies(binary.matrix, pairs) & (np.ptp(means, axis=0) > 1e-12 * np.abs(means).max(axis=0))
    return [int(column) for column in np.flatnonzero(informative) if len(np.unique(binary.matrix[:, column])) > 2]
