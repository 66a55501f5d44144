"""The result of a distributional regression."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import special

from replic.bootstrap.engine import Bootstrap
from replic.bootstrap.intervals import Intervals, failures, normal_intervals, percentile_intervals
from replic.core.arrays import FloatArray
from replic.core.errors import EstimationError, FailedDrawsWarning, Notices, listing
from replic.core.sandwich import delta_method
from replic.display.result import Result
from replic.gamlss import diagnostics
from replic.gamlss.effects import At, Contrast
from replic.gamlss.families.base import NON_NEGATIVE, REAL, Family, Parameters
from replic.gamlss.measures import Measures
from replic.gamlss.model import Model
from replic.smooth.inference import Posterior

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A density this many times higher at its first point than elsewhere would flatten the rest of the plot.
_POLE = 5


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class GamlssResult(Result):
    """A fitted conditional distribution.

    Methods that take ``measures`` accept ``mean``, ``variance``, ``median``, ``quantile_<p>``, ``gini``, ``theil``,
    ``atkinson_<e>``, ``vulnerability`` (the probability of falling below the poverty line) and the parameters' names.
    A measure that does not exist, such as the variance of a heavy tail, is NaN and raises a warning.
    """

    family: str
    converged: bool
    deviance: float
    """Minus twice the log-likelihood."""
    degrees_of_freedom: float
    """With smooths, the effective ones, corrected for the estimated smoothness; ``aic`` uses them."""
    aic: float
    bic: float
    poverty_line: float
    _model: Model
    _covariance: FloatArray
    _draws: FloatArray
    _resamples: Bootstrap | None
    """Set for the pairs bootstrap, whose draws also resample the regressors."""
    _description: str

    def tidy(self) -> pd.DataFrame:
        """The coefficients, on the scale of each parameter's link. A collinear term is NaN."""
        model = self._model
        pairs = zip(model.links, model.predictors, strict=True)
        labels = pd.DataFrame(
            [(name, t) for name, each in pairs for t in each.design.names], columns=["parameter", "term"]
        )
        found = self._intervals(model.coefficients, self._draws, np.sqrt(np.diag(self._covariance)))
        kept, linear = (
            np.concatenate(parts)
            for parts in zip(
                *((each.kept, np.arange(len(each.kept)) < len(each.design.names)) for each in model.predictors),
                strict=True,
            )
        )
        table = pd.DataFrame(found.columns(), np.flatnonzero(kept)).reindex(np.flatnonzero(linear))
        return labels.join(table.reset_index(drop=True))

    def smooth_terms(self) -> pd.DataFrame:
        """Each smooth's effective degrees of freedom and approximate test; for a random effect, its ``std_dev``."""
        solution, rows = self._model.smoothing, []
        for parameter, label, kind, columns in self._model.smooths():
            posterior = Posterior(solution) if solution else None
            spread = solution.penalty[columns[0]] ** -0.5 if solution and kind == "re" else np.nan
            edf, p_value = (
                (posterior.edf[columns].sum(), posterior.test(columns)[2]) if posterior else (len(columns), np.nan)
            )
            rows.append((parameter, label, edf, np.nan if kind == "re" else p_value, spread))
        return pd.DataFrame(rows, columns=["parameter", "term", "edf", "p_value", "std_dev"])

    def covariance(self) -> pd.DataFrame:
        """The analytic covariance of the coefficients."""
        labels = pd.MultiIndex.from_frame(self.tidy().dropna(subset="estimate")[["parameter", "term"]])
        linear = np.delete(np.arange(self._model.size), [k for *_, columns in self._model.smooths() for k in columns])
        return pd.DataFrame(self._covariance[np.ix_(linear, linear)], labels, labels)

    def predict(self, data: pd.DataFrame | None = None, *, measures: Sequence[str] | None = None) -> pd.DataFrame:
        """Each row's distribution parameters, or the given measures; for the estimation sample or new rows."""
        model = self._model
        chosen = self._measures(list(model.links) if measures is None else measures)
        theta = model.parameters(model.coefficients, model.matrices(data))
        values = chosen(theta)
        self._report_missing(chosen, values, theta)
        return pd.DataFrame(values, model.index if data is None else data.index, chosen.names)

    def treatment_effects(
        self, treatment: str, *, at: At = "means", measures: Sequence[str] | None = None
    ) -> pd.DataFrame:
        """The change in each measure when a two-valued regressor goes from its lower to its higher value.

        ``at`` is ``"means"`` (factors and dummies at their modes); a dict of values that replace some of those;
        ``"average"`` for the mean of all rows' effects; or a data frame of rows to average over.
        ``statistic`` and ``p_value`` test a zero effect, and ``failed_draws`` counts draws without the measure.
        """
        model = self._model
        contrast = Contrast(model, treatment, at, self._measures(measures))
        untreated, treated = contrast.means(model.coefficients)
        estimate = treated - untreated
        self._report_missing(contrast.measures, estimate[None], contrast.parameters(model.coefficients))
        draws = self._effect_draws(contrast)
        errors = None if self.draws else delta_method(contrast.effects, model.coefficients, self._covariance)
        if errors is not None and (stepped := contrast.measures.stepped):
            errors[np.isin(contrast.measures.names, stepped)] = np.nan
            Notices().add(f"a quantile of counts has no analytic error; use bootstrap draws for {listing(stepped)}")
        found = self._intervals(estimate, draws, errors)
        if lost := [
            f"{n} in {c:,}"
            for n, c in zip(contrast.measures.names, failures(draws), strict=True)
            if c > self.failed_draws
        ]:
            message = f"some bootstrap draws have no finite measure and are left out of its interval: {listing(lost)}"
            Notices().add(message, FailedDrawsWarning)
        statistic = estimate / np.where(found.std_error > 0, found.std_error, np.nan)
        freedom = model.clusters.max() if self.draws else np.inf
        columns = {"statistic": statistic, "p_value": 2 * special.stdtr(freedom, -np.abs(statistic))}
        columns |= {"untreated": untreated, "treated": treated}
        return pd.DataFrame(
            {"term": contrast.measures.names, **found.columns(), **columns, "failed_draws": failures(draws)}
        )

    def unit_effects(self, treatment: str, *, measures: Sequence[str] | None = None) -> pd.DataFrame:
        """The treatment's effect on each measure (a column) for each row of the sample."""
        contrast = Contrast(self._model, treatment, "average", self._measures(measures))
        untreated, treated = contrast.by_row(self._model.coefficients)
        self._report_missing(contrast.measures, treated - untreated, contrast.parameters(self._model.coefficients))
        return pd.DataFrame(treated - untreated, self._model.index, contrast.measures.names)

    def residuals(self, *, seed: int = 0) -> pd.Series:
        """Normalised quantile residuals, randomised where the distribution has a mass point."""
        return pd.Series(diagnostics.quantile_residuals(self._model, seed), self._model.index, name="residual")

    def residual_summary(self, *, seed: int = 0) -> pd.Series:
        """Their mean, variance, skewness, kurtosis and Filliben correlation: 0, 1, 0, 3 and 1 for a good fit."""
        return diagnostics.residual_summary(self.residuals(seed=seed).to_numpy())

    def cluster_test(self, *, seed: int = 0) -> pd.Series:
        """Whether the residuals differ between the fit's clusters: adjusted R squared, F statistic and p-value."""
        return diagnostics.cluster_effects(self.residuals(seed=seed).to_numpy(), self._model.clusters)

    def plot(self) -> Figure:
        """Q-Q and worm plots of the quantile residuals."""
        from replic.gamlss.plots import residual_plots

        return residual_plots(self.residuals().to_numpy())

    def plot_distributions(self, treatment: str, *, at: At = "means") -> Figure:
        """The untreated and the treated distribution."""
        from replic.gamlss.plots import distributions

        return distributions(self._curves(treatment, at), self._model.outcome_name, self._model.family.discrete)

    def _curves(self, treatment: str, at: At) -> pd.DataFrame:
        model, family = self._model, self._model.family
        contrast = Contrast(model, treatment, at, self._measures("mean"))
        arms = dict(zip(("untreated", "treated"), contrast.parameters(model.coefficients), strict=True))
        weights = model.weights if contrast.is_average else None
        if not np.isfinite(list(arms.values())).all():
            raise EstimationError("there is no distribution to plot: a parameter is outside its range")
        with np.errstate(all="ignore"):
            tails = (0.01 if family.support is REAL else 1e-4, 0.99)
            ends = np.array([_pooled_quantile(family, p, theta) for theta in arms.values() for p in tails])
            grid = np.linspace(ends.min(), ends.max(), 300)
            grid = np.unique(grid.round()) if family.discrete else grid
            curves = {"outcome": grid}
            for arm, theta in arms.items():
                density = np.array([np.average(np.exp(family.log_density(y, theta)), weights=weights) for y in grid])
                if not family.discrete and density[0] > _POLE * density[1:].max():
                    density[0] = np.nan
                curves[f"{arm}_density"] = np.where((grid == 0) & (family.support is NON_NEGATIVE), np.nan, density)
                curves[f"{arm}_cdf"] = np.array([np.average(family.cdf(y, theta), weights=weights) for y in grid])
        return pd.DataFrame(curves)

    def _heading(self) -> list[str]:
        links = ", ".join(f"{name} ({link})" for name, link in self._model.links.items())
        fit = f"deviance {self.deviance:,.2f}, AIC {self.aic:,.2f}, BIC {self.bic:,.2f}"
        return [
            f"Distributional regression of {self._model.outcome_name}: {self.family}, with {links}",
            f"{self.observations:,} observations; {fit}{'' if self.converged else '; NOT CONVERGED'}",
            self._description,
        ]

    def _measures(self, names: Sequence[str] | None) -> Measures:
        return Measures(self._model.family, names, self.poverty_line)

    def _effect_draws(self, contrast: Contrast) -> FloatArray:
        if not self.draws:
            return np.empty((0, len(contrast.measures.names)))
        if not (contrast.is_average and self._resamples):
            return contrast.effects(self._draws)
        counts = (self._resamples.replicates(range(draw, draw + 1))[0] for draw in range(self.draws))
        return np.vstack([np.diff(contrast.means(*draw), axis=0) for draw in zip(self._draws, counts, strict=True)])

    def _intervals(self, estimate: FloatArray, draws: FloatArray, errors: FloatArray | None) -> Intervals:
        if errors is not None and not self.draws:
            return normal_intervals(estimate, errors, self.level)
        found = percentile_intervals(estimate, draws, self.level)
        factor = self._model.small_sample_factor if self._model.cluster else 1
        return replace(found, std_error=found.std_error * np.sqrt(factor))

    def _report_missing(self, measures: Measures, values: FloatArray, theta: Parameters) -> None:
        if missing := [name for name, count in zip(measures.names, failures(values), strict=True) if count]:
            where = "" if len(values) == 1 else f" for {np.isnan(values).any(axis=1).sum():,} of {len(values):,} rows"
            cause = "its tail is too heavy" if np.isfinite(theta).all() else "a parameter is outside its range"
            Notices().add(f"the fitted {self.family} distribution has no {listing(missing)}{where}: {cause}")


def _pooled_quantile(family: Family, probability: float, theta: Parameters) -> float:
    """The quantile of the rows' distributions taken together, by bisection between the rows' own."""
    own = family.quantile(probability, theta)
    low, high = own.min(), own.max()
    for _ in range(40 if low < high else 0):
        middle = np.sinh(np.arcsinh([low, high]).mean())
        low, high = (middle, high) if np.mean(family.cdf(middle, theta)) < probability else (low, middle)
    return float(high)
