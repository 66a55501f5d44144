"""The result of a staggered quantile treatment effect estimate."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from replic.core.arrays import FloatArray
from replic.core.empirical import Distribution
from replic.core.errors import InputError, Notices, require_choice
from replic.display.result import Result
from replic.qtt.aggregation import Grouping
from replic.qtt.analysis import Analysis
from replic.qtt.dominance import dominance_tests
from replic.qtt.pretrends import pre_treatment_checks
from replic.qtt.samples import InestimableError, Weighting
from replic.qtt.tables import curve_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class QttResult(Result):
    """Observed and counterfactual distributions for each cohort and period.

    ``by`` is None for those cells, or ``"event_time"``, ``"cohort"``, ``"calendar"`` or ``"overall"``, weighted by
    cohort size; ``"event_time_average"``, ``"cohort_average"`` and ``"calendar_average"`` average the first three.
    ``conf_low`` and ``conf_high`` are pointwise; ``band_low`` and ``band_high`` hold for all tau at once.
    """

    units: int
    _analysis: Analysis
    _draws: FloatArray
    _description: tuple[str, str]

    def tidy(self) -> pd.DataFrame:
        """A row per cohort, period and tau. A cell with no estimate is NaN, and its ``note`` says why."""
        return self._quantile_effects(None).assign(
            note=self._analysis.table["note"].repeat(len(self._analysis.taus)).array
        )

    def aggregate(self, by: str = "overall", *, pooling: str = "average") -> pd.DataFrame:
        """The ``"average"`` of the cells' effects, or the quantile effects of their distributions' ``"mixture"``."""
        require_choice("pooling", pooling, ("average", "mixture"))
        if pooling == "average":
            return self._quantile_effects(by)
        analysis, grouping = self._analysis, self._grouping(by)
        found = analysis.contrast(grouping, lambda _, each: each.quantile(analysis.taus), len(analysis.taus))
        return self._differences(grouping, {"tau": analysis.taus}, *found)

    def mean_effects(self, by: str | None = None) -> pd.DataFrame:
        """Callaway and Sant'Anna's average effects on the treated; doubly robust if the fit has covariates."""
        grouping = self._grouping(by)
        estimate, draws = (
            grouping.average(v[..., 1:2], v[..., 0]) for v in (self._analysis.estimates[None], self._draws)
        )
        return curve_table(grouping.labels, {}, estimate[0], draws, self.level)

    def conditional_effects(self, at: pd.DataFrame, by: str | None = None) -> pd.DataFrame:
        """Quantile effects given the covariates in each row of ``at``, after conditioning by cells or regression."""
        analysis, grouping = self._analysis, self._grouping(by)
        if analysis.data.design is None or analysis.planner.options.conditioning == "propensity":
            raise InputError("conditional effects need covariates, with conditioning='cells' or 'regression'")
        points, taus = analysis.data.design.on(at), analysis.taus

        def statistic(draw: Weighting) -> FloatArray:
            values, sizes = np.full((len(analysis.cells), len(at) * len(taus)), np.nan), np.zeros(len(analysis.cells))
            for position, cell in enumerate(analysis.cells):
                if cell.conditional and not cell.note:
                    sizes[position] = draw.weights[cell.pair.treated_after.units].sum()
                    with suppress(InestimableError):
                        values[position] = cell.conditional.effects_at(draw, points, taus).ravel()
            return grouping.average(values, sizes).reshape(-1, len(taus))

        labels = grouping.labels.merge(pd.DataFrame({"row": at.index}), how="cross")
        return curve_table(labels, {"tau": taus}, *analysis.with_draws(statistic), self.level)

    def distributions(self, by: str | None = None) -> pd.DataFrame:
        """The whole observed and counterfactual CDFs, at every point where either jumps."""
        grouping, tables = self._grouping(by), {}
        for number, pair in enumerate(self._analysis.mixtures(Weighting(self._analysis.data.weights), grouping)):
            if pair:
                points = np.union1d(pair[0].values, pair[1].values)
                tables[number] = pd.DataFrame(
                    {"outcome": points, "treated": pair[0].cdf(points), "counterfactual": pair[1].cdf(points)}
                )
        return grouping.labels.join(pd.concat(tables).droplevel(1), how="inner").reset_index(drop=True)

    def dominance(self, by: str | None = None) -> pd.DataFrame:
        """First- and second-order dominance tests. ``p_value`` is for the hypothesis that one side dominates."""
        return dominance_tests(self._analysis, self._grouping(by))

    def inequality(self, by: str | None = None, *, exponentiate: bool = False) -> pd.DataFrame:
        """Effects on the Gini coefficient, and on the Lorenz curve at each tau. ``exponentiate`` undoes a log."""
        analysis, grouping = self._analysis, self._grouping(by)

        def measures(_: int, each: Distribution) -> FloatArray:
            levels = Distribution(np.exp(each.values - each.values[-1]), each.weights) if exponentiate else each
            return np.append(levels.gini(), levels.lorenz(analysis.taus))

        estimate, draws = analysis.contrast(grouping, measures, 1 + len(analysis.taus))
        if np.isnan(estimate[np.isfinite(grouping.shares(analysis.estimates[:, 0])).all(axis=1)]).any():
            Notices().add("some observed or counterfactual outcomes are negative, so they have no Gini or Lorenz curve")
        gini = self._differences(grouping, {"term": ["gini"], "tau": [np.nan]}, estimate[..., :1], draws[..., :1])
        points = {"term": ["lorenz"] * len(analysis.taus), "tau": analysis.taus}
        return pd.concat(
            [gini, self._differences(grouping, points, estimate[..., 1:], draws[..., 1:])], ignore_index=True
        )

    def pre_treatment_checks(self) -> pd.DataFrame:
        """Per cohort and untreated step, tests of equal distributions of changes and of equal Kendall's taus."""
        return pre_treatment_checks(self._analysis)

    def plot(self, by: str | None = "overall") -> Figure:
        """Effect curves with their intervals and bands, and the mean effect."""
        from replic.qtt.plots import effect_curves

        return effect_curves(
            self._quantile_effects(by), self.mean_effects(by), self._analysis.data.outcome_name, self.level
        )

    def plot_event_study(self, taus: tuple[float, ...] | None = None) -> Figure:
        """Effects by time since adoption, at some quantiles; by default those nearest 0.1, 0.5 and 0.9."""
        from replic.qtt.plots import event_study

        known = self._analysis.taus
        for tau in taus or ():
            require_choice("tau", round(tau, 9), known.round(9).tolist())
        chosen = np.unique([known[np.abs(known - tau).argmin()] for tau in taus or (0.1, 0.5, 0.9)])
        table = self._quantile_effects("event_time")
        return event_study(table[table["tau"].isin(chosen)], self._analysis.data.outcome_name, self.level)

    def plot_distributions(self, by: str | None = "overall") -> Figure:
        """Observed against counterfactual CDFs."""
        from replic.qtt.plots import distribution_curves

        return distribution_curves(self.distributions(by), self._analysis.data.outcome_name)

    def _heading(self) -> list[str]:
        return [f"Quantile treatment effects on {self._analysis.data.outcome_name}", *self._description]

    def _grouping(self, by: str | None) -> Grouping:
        return Grouping(self._analysis.table, by)

    def _quantile_effects(self, by: str | None) -> pd.DataFrame:
        grouping, taus = self._grouping(by), self._analysis.taus
        estimate, draws = (
            grouping.average(values[..., 2:], values[..., 0]).reshape(len(values), len(grouping.labels), 2, len(taus))
            for values in (self._analysis.estimates[None], self._draws)
        )
        return self._differences(grouping, {"tau": taus}, estimate[0], draws)

    def _differences(
        self, grouping: Grouping, points: dict[str, object], estimate: FloatArray, draws: FloatArray
    ) -> pd.DataFrame:
        table = curve_table(
            grouping.labels, points, estimate[:, 0] - estimate[:, 1], draws[:, :, 0] - draws[:, :, 1], self.level
        )
        return table.assign(treated=estimate[:, 0].ravel(), counterfactual=estimate[:, 1].ravel())
