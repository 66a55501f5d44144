"""The result of a zero-inflated difference-in-differences."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtr

from replic.additive.structure import Structure
from replic.bootstrap.engine import Bootstrap
from replic.bootstrap.intervals import normal_intervals, percentile_intervals
from replic.core.arrays import FloatArray
from replic.core.empirical import Distribution
from replic.core.errors import InputError, Notices, listing, require_choice
from replic.data.columns import select
from replic.data.periods import period_label
from replic.display.result import Result
from replic.zeroinflated.did.changes import period_labels
from replic.zeroinflated.did.context import propensity_scores
from replic.zeroinflated.did.horizon import EXPOSURE, Evaluated, Horizon, Setting

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Contrasts = Sequence[tuple[Any, Any]] | None
Figures = tuple[dict[str, Any], FloatArray, FloatArray]
_DRAWS_AT_ONCE = 50
_OUTSIDE_SHARE = 0.05


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ZeroInflatedDidResult(Result):
    """Effects by period, from the ``mixture`` model and from the ``naive`` one that ignores the zeros.

    ``contrasts`` are pairs (treatment, versus); by default each treatment against the control. With ``versus``
    None the figure is the expected change itself. Intervals are bootstrap percentiles, or without draws normal.
    """

    units: int
    _setting: Setting
    _horizons: dict[Any, Horizon]
    _uncertainty: dict[Any, FloatArray]
    """Per period, the parameters' draws; or without draws their covariance."""
    _bootstrap: Bootstrap
    _propensity: str
    _description: tuple[str, ...]

    def tidy(self) -> pd.DataFrame:
        """Each treatment's effect against the control, averaged over all units."""
        return self.average_effects()

    def average_effects(self, contrasts: Contrasts = None, *, among: Any = None) -> pd.DataFrame:
        """Effects averaged over all units, or ``among`` those that had one treatment."""
        return self._table(self._averages(contrasts, among)).drop(columns="row")

    def _averages(self, contrasts: Contrasts, among: Any = None) -> Iterator[Figures]:
        setting = self._setting
        weights = setting.weights * (
            1 if among is None else setting.units[setting.treatment].cat.codes.to_numpy() == self._arm(among)
        )
        setting.warn_of_extrapolation(setting.units[weights > 0], self._arms(contrasts), _OUTSIDE_SHARE)
        return self._figures(self._sample, contrasts, weights[None])

    def conditional_effects(self, at: pd.DataFrame, contrasts: Contrasts = None) -> pd.DataFrame:
        """Effects given the covariates in each row of ``at``."""
        table = self._table(self._conditionals(at, contrasts))
        return table.assign(row=at.index[table["row"]])

    def _conditionals(self, at: pd.DataFrame, contrasts: Contrasts) -> list[Figures]:
        if self._setting.spillovers and EXPOSURE not in getattr(at, "columns", [EXPOSURE]):
            kinds = listing(self._setting.units[EXPOSURE].cat.categories)
            raise InputError(f"with spillovers, the rows need a column {EXPOSURE!r} that holds one of {kinds}")
        select(at, [])
        figures = list(self._figures(self._setting.under_each(self._setting.treatment, at), contrasts, None))
        self._setting.warn_of_extrapolation(at, self._arms(contrasts), 0)
        self._setting.warn_of_new_values(at)
        return figures

    def unit_effects(self, contrasts: Contrasts = None) -> pd.DataFrame:
        """Every unit's conditional effect: a row per unit, and a column per period, model, treatment and versus."""
        columns = {
            (period, model, *names): self._difference(horizon, horizon.estimate, self._sample, pair, model)
            for period, horizon in self._horizons.items()
            for model in self._models
            for names, pair in self._pairs(contrasts)
        }
        return pd.DataFrame(columns, self._setting.units.index).rename_axis(
            columns=["period", "model", "treatment", "versus"]
        )

    def effect_distribution(
        self, contrasts: Contrasts = None, *, quantiles: Sequence[float] = (0.01, 0.25, 0.5, 0.75, 0.99)
    ) -> pd.DataFrame:
        """Quantiles of the conditional effects over the units."""
        effects, levels = self.unit_effects(contrasts), np.atleast_1d(np.asarray(quantiles, dtype=float))
        if not len(levels) or not ((levels >= 0) & (levels <= 1)).all():
            raise InputError(f"quantiles must lie between 0 and 1, such as 0.5 for the median, not {quantiles!r}")
        values = [Distribution.of(column, self._setting.weights).quantile(levels) for column in effects.to_numpy().T]
        return (
            pd.DataFrame(values, effects.columns, pd.Index(levels, name="quantile"))
            .stack()
            .reset_index(name="estimate")
        )

    def placebo_test(self, periods: Sequence[Any], contrasts: Contrasts = None) -> pd.DataFrame:
        """The mixture's average effects in periods before a programme or after it, with tests that they are zero."""
        fitted, labels = {period_label(period): period for period in self._horizons}, period_labels(periods)
        for label in labels:
            require_choice("period", label, fitted)
        periods = [fitted[label] for label in labels]
        table = self.average_effects(contrasts)
        table = table[(table["model"] == "mixture") & table["period"].isin(periods)].reset_index(drop=True)
        return table.assign(p_value=2 * ndtr(-(table["estimate"] / table["std_error"]).abs()))

    def coefficients(self) -> pd.DataFrame:
        """The subset, change and naive models' coefficients and smooths, with model-based errors as in mgcv."""
        table = pd.concat(
            {period: horizon.coefficients for period, horizon in self._horizons.items()}, names=["period"]
        )
        columns = ["period", "model", "term", "estimate", "std_error", "edf", "p_value"]
        return table.reset_index("period").reindex(columns=columns).reset_index(drop=True)

    def spillovers(self) -> pd.DataFrame:
        """The effect on the expected change of having neighbours of each kind, against untreated ones."""
        setting = self._setting
        if not setting.spillovers:
            raise InputError("spillovers need a fit with `neighbours`")
        unexposed, *others = setting.under_each(EXPOSURE)
        arm_of, rows = setting.units[setting.treatment].cat.codes.to_numpy(), []
        for period, horizon in self._horizons.items():
            for kind, exposed in zip(setting.units[EXPOSURE].cat.categories[1:], others, strict=True):
                groups = [
                    (arm, setting.weights * (arm_of == arm) / setting.weights.sum()) for arm in range(len(setting.arms))
                ]
                terms = [(sign * w, each, arm) for arm, w in groups for sign, each in ((1, exposed), (-1, unexposed))]
                estimate, error = self._linear(period, horizon, terms)
                rows.append(
                    {"period": period, EXPOSURE: kind, **normal_intervals(estimate, error, self.level).columns()}
                )
        table = pd.DataFrame(rows)
        return table.assign(p_value=chdtrc(1, (table["estimate"] / table["std_error"]) ** 2))

    def overlap(self) -> pd.DataFrame:
        """Per treatment, its generalised propensity score over all units, from a multinomial logit on splines."""
        setting, notices = self._setting, Notices()
        rows = Structure(self._propensity, setting.units, notices).rows(setting.units, notices)
        arm_of = setting.units[setting.treatment].cat.codes.to_numpy(dtype=np.intp)
        scores = propensity_scores(np.hstack([rows.parametric, *rows.bases]), arm_of, setting.weights)
        lowest = [scores[arm_of == arm, arm].min() for arm in range(len(setting.arms))]
        columns = {"treatment": setting.arms, "units": np.bincount(arm_of), "minimum": scores.min(axis=0)}
        columns |= {"median": np.median(scores, axis=0), "maximum": scores.max(axis=0)}
        return pd.DataFrame(
            columns
            | {"share_under_0.01": (scores < 0.01).mean(axis=0), "share_off_support": (scores < lowest).mean(axis=0)}
        )

    def plot(self, contrasts: Contrasts = None) -> Figure:
        """Average effects over time, mixture beside naive."""
        from replic.zeroinflated.plots import effects_over_time

        return effects_over_time(self.average_effects(contrasts), self.level)

    def _heading(self) -> list[str]:
        return list(self._description)

    @property
    def _models(self) -> tuple[str, ...]:
        return ("mixture", "naive") if self._setting.naive else ("mixture",)

    @cached_property
    def _sample(self) -> list[Evaluated]:
        return self._setting.under_each(self._setting.treatment)

    def _arm(self, treatment: Any) -> int:
        return self._setting.arm_number(treatment)

    def _arms(self, contrasts: Contrasts) -> set[int]:
        return {arm for _, signs in self._pairs(contrasts) for arm in signs}

    def _pairs(self, contrasts: Contrasts) -> list[tuple[tuple[Any, Any], dict[int, int]]]:
        """Each contrast's names, and the sign of each treatment in it."""
        arms, pairs = self._setting.arms, []
        wanted: list[Any] = [(arm, arms[0]) for arm in arms[1:]] if contrasts is None else list(contrasts)
        for contrast in wanted or [None]:
            names = list(contrast) if pd.api.types.is_list_like(contrast) else []
            if len(names) != 2 or names[0] is None or (names[1] is not None and len(set(map(self._arm, names))) < 2):
                raise InputError(
                    f"contrasts are pairs of different treatments, such as [{(arms[1], arms[0])}], not {contrasts!r}"
                )
            signs = {self._arm(name): sign for name, sign in zip(names, (1, -1), strict=True) if name is not None}
            first, second = [*(arms[arm] for arm in signs), None][:2]
            pairs.append(((first, second), signs))
        return pairs

    @staticmethod
    def _difference(
        horizon: Horizon, parameters: FloatArray, rows: list[Evaluated], signs: dict[int, int], model: str
    ) -> FloatArray:
        return np.sum(
            [sign * horizon.expected(parameters, rows[arm], arm, model) for arm, sign in signs.items()], axis=0
        )

    def _linear(self, period: Any, horizon: Horizon, terms: list[tuple[FloatArray, Evaluated, int]]) -> tuple[Any, Any]:
        """A weighted sum of the mixture's expected changes, and its standard error."""

        def value(parameters: FloatArray) -> Any:
            return sum(horizon.expected(parameters, rows, arm, "mixture") @ weights for weights, rows, arm in terms)

        uncertainty = self._uncertainty[period]
        if self.draws:
            return value(horizon.estimate), np.nanstd([value(draw) for draw in uncertainty], ddof=1)
        gradient = np.sum([horizon.gradient(rows, arm, "mixture", weights) for weights, rows, arm in terms], axis=0)
        return value(horizon.estimate), np.sqrt(gradient @ uncertainty @ gradient)

    def _figures(self, rows: list[Evaluated], contrasts: Contrasts, weights: FloatArray | None) -> Iterator[Figures]:
        """Labels, estimates and ``_spread``. With ``weights`` (1, rows), of a weighted mean; without, of each row."""
        pairs = self._pairs(contrasts)
        arms = self._arms(contrasts)
        for period, horizon in self._horizons.items():
            for model in self._models:
                point = {
                    arm: _mean(horizon.expected(horizon.estimate[None], rows[arm], arm, model), weights) for arm in arms
                }
                spread = {arm: self._spread(period, rows[arm], arm, model, weights) for arm in arms}
                for (treatment, versus), signs in pairs:
                    estimate, varied = (
                        np.sum([sign * part[arm] for arm, sign in signs.items()], axis=0) for part in (point, spread)
                    )
                    yield (
                        {"period": period, "model": model, "treatment": treatment, "versus": versus},
                        estimate[0],
                        varied,
                    )

    def _table(self, figures: Iterable[Figures]) -> pd.DataFrame:
        tables = []
        for keys, estimate, spread in figures:
            if self.draws:
                found = percentile_intervals(estimate, spread, self.level)
            else:
                variance = np.sum(spread @ self._uncertainty[keys["period"]] * spread, axis=1)
                found = normal_intervals(estimate, np.sqrt(variance.clip(0)), self.level)
            tables.append(pd.DataFrame({**keys, "row": range(len(estimate)), **found.columns()}))
        return pd.concat(tables, ignore_index=True)

    def _spread(self, period: Any, rows: Evaluated, arm: int, model: str, weights: FloatArray | None) -> FloatArray:
        """The figure's bootstrap draws (B, figures); or without draws its gradient (figures, parameters)."""
        horizon = self._horizons[period]
        if not self.draws:
            size = len(rows["continuous"].parametric)
            picks = (
                (1.0 * (np.arange(size) == row) for row in range(size)) if weights is None else weights / weights.sum()
            )
            return np.array([horizon.gradient(rows, arm, model, pick) for pick in picks])
        parts = []
        for start in range(0, self.draws, _DRAWS_AT_ONCE):
            chunk = range(start, min(start + _DRAWS_AT_ONCE, self.draws))
            own = None if weights is None else weights * self._bootstrap.replicates(chunk)
            parts.append(_mean(horizon.expected(self._uncertainty[period][chunk], rows, arm, model), own))
        return np.vstack(parts)


def _mean(values: FloatArray, weights: FloatArray | None) -> FloatArray:
    if weights is None:
        return values
    totals = weights.sum(axis=1, keepdims=True)
    return (values * weights).sum(axis=1, keepdims=True) / np.where(totals > 0, totals, np.nan)
