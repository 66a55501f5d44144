"""A distributional regression tied to its data: formulas, designs, and the fit."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from replic.bootstrap.engine import Bootstrap, Statistic
from replic.bootstrap.schemes import Cluster, Multiplier, Parametric
from replic.core.arrays import BoolArray, FloatArray
from replic.core.errors import (
    ConvergenceWarning,
    DroppedTermWarning,
    EstimationError,
    InputError,
    Notices,
    counted,
    listing,
    require_choice,
)
from replic.data.columns import cluster_codes, sampling_weights, select, usable_rows
from replic.data.formula import Design, parse_model, parse_terms
from replic.data.identification import identified_columns
from replic.gamlss.families.base import NON_NEGATIVE, Family
from replic.gamlss.families.registry import FAMILIES
from replic.gamlss.likelihood import Likelihood
from replic.gamlss.links import LINKS

_DRIFT = 0.05


@dataclass(frozen=True)
class Predictor:
    design: Design
    kept: BoolArray
    matrix: FloatArray
    """The identified columns."""

    def on(self, data: pd.DataFrame) -> FloatArray:
        """Those columns for other rows. A row that breaks the sample's collinearity needs the missing coefficient."""
        full = self.design.on(data)
        if not self.kept.all():
            dropped, scale = self.design.matrix[:, ~self.kept], np.linalg.norm(self.matrix, axis=0)
            relation = np.linalg.lstsq(self.matrix / scale, dropped)[0] / scale[:, None]
            gap, size = full[:, ~self.kept] - full[:, self.kept] @ relation, np.abs(full[:, ~self.kept])
            broken = (np.abs(gap) > 1e-4 * (size + np.abs(dropped).max(axis=0))).any(axis=0)
            if names := listing(np.array(self.design.names)[~self.kept][broken]):
                Notices().add(
                    f"this result is not identified: it depends on {names}, which has no estimate and counts as 0",
                    DroppedTermWarning,
                )
        return full[:, self.kept]


class Model:
    def __init__(
        self,
        data: pd.DataFrame,
        formula: str,
        family: Family,
        formulas: Mapping[str, str],
        links: Mapping[str, str],
        cluster: str | None,
        weights: str | None,
        max_steps: int,
        notices: Notices,
    ) -> None:
        for name in [*formulas, *links]:
            require_choice(f"parameter of the {family.name} family", name, family.links)
        for link in links.values():
            require_choice("link", link, LINKS)
        outcome, shared = parse_model(formula)
        terms = {name: parse_terms(formulas[name]) if name in formulas else shared for name in family.links}
        self.columns = list(dict.fromkeys(column for side in terms.values() for column in side.columns))
        self.rows = usable_rows(select(data, [*outcome.columns, *self.columns, cluster, weights]), notices, weights)
        self.index, self.family, self.outcome_name = data.index[self.rows.index], family, str(outcome)
        self.y, self.weights = outcome.values(self.rows), sampling_weights(self.rows, weights)
        self.cluster, self.weighted, self.max_steps = cluster, weights is not None, max_steps
        self.clusters = cluster_codes(self.rows, cluster, notices)
        self._check_outcome()

        by_formula: dict[str, Predictor] = {}
        for side in terms.values():
            if str(side) not in by_formula:
                users = listing(name for name, other in terms.items() if str(other) == str(side))
                by_formula[str(side)] = _predictor(side.design(self.rows), users, notices)
        self.predictors = [by_formula[str(side)] for side in terms.values()]
        self.links = family.links | dict(links)
        self.likelihood = Likelihood(family, list(self.links.values()), [each.matrix for each in self.predictors])
        self.size = len(self.likelihood.to_coefficients)
        if len(self.y) <= self.size:
            raise EstimationError(f"there are {counted(len(self.y), 'row')} for {counted(self.size, 'coefficient')}")
        self.refits_at_edge = 0
        self._maximise(notices)

    def _check_outcome(self) -> None:
        y, name, family = self.y, self.outcome_name, self.family
        outside = ~family.support.holds(y)
        if outside.any():
            others = [other.name for other in FAMILIES.values() if other.support.holds(y).all()]
            raise InputError(
                f"the {family.name} family needs {family.support.description}, but {name} is "
                f"{listing(f'{value:g}' for value in np.unique(y[outside])[:4])} in "
                f"{counted(int(outside.sum()), 'row')}; drop them, or use one of "
                f"{listing(sorted(others, key=lambda other: family.name not in other), 3)}"
            )
        if np.ptp(y) == 0:
            raise EstimationError(f"{name} is {y[0]:g} in every row, so it has no distribution to model")
        if family.support is NON_NEGATIVE and y.all():
            raise InputError(f"{name} has no zeros; use the family {family.name.removeprefix('zero_adjusted_')}")

    def _maximise(self, notices: Notices) -> None:
        likelihood = self.likelihood
        found = likelihood.fit(self.y, self.weights, likelihood.start(self.y), self.max_steps)
        self.point, self.converged, self.steps = found.point, found.converged, found.steps
        self.log_likelihood, _, self._information = likelihood.evaluate(self.point, self.y, self.weights)
        if not np.isfinite([self.log_likelihood, self._information.sum()]).all():
            raise EstimationError(
                f"the {self.family.name} likelihood of {self.outcome_name} is not finite; check that the links suit "
                "the parameters, and that no regressor fits the outcome exactly"
            )
        self.coefficients = likelihood.to_coefficients @ self.point
        self._report_overflow(notices)
        moves = likelihood.largest_moves(found.last_step)
        drifting = listing(name for name, move in zip(self.links, moves, strict=True) if move > _DRIFT)
        if not found.converged:
            still = f", and {drifting} still moved" if drifting else ""
            advice = "give the shape parameters fewer regressors, or try a family with fewer parameters"
            if self.links != self.family.links:
                advice = f"use the default links, which keep each parameter in its range, or {advice}"
            notices.add(
                f"the fit did not converge in {counted(found.steps, 'step')}{still}; {advice}", ConvergenceWarning
            )
        elif drifting:
            self.converged = False
            notices.add(
                f"the likelihood has no maximum: {drifting} runs to the edge of its range for some rows. The fitted "
                "distributions are at their limit, but those coefficients and their errors mean nothing",
                ConvergenceWarning,
            )

    def _report_overflow(self, notices: Notices) -> None:
        infinite = np.isinf(self.parameters(self.coefficients, self.matrices()))
        if names := listing(name for name, rows in zip(self.links, infinite, strict=True) if rows.any()):
            notices.add(
                f"the fitted {names} exceeds 1e308 for {counted(int(infinite.any(axis=0).sum()), 'row')}, whose "
                "measures and residuals are unusable; take the logarithm of a skewed regressor"
            )

    def matrices(self, data: pd.DataFrame | None = None) -> list[FloatArray]:
        """Each parameter's design, for the estimation sample or for new rows."""
        if data is None:
            return [each.matrix for each in self.predictors]
        distinct = {id(each): each for each in self.predictors}
        built = {key: each.on(data) for key, each in distinct.items()}
        return [built[id(each)] for each in self.predictors]

    def parameters(self, coefficients: FloatArray, matrices: list[FloatArray]) -> list[FloatArray]:
        """The distribution parameters, each (..., rows), from coefficients (..., size); NaN if out of range."""
        parts = zip(self.likelihood.links, self.likelihood.blocks, matrices, strict=True)
        with np.errstate(all="ignore"):
            theta = [link.parameter(coefficients[..., block] @ matrix.T) for link, block, matrix in parts]
        invalid = self.likelihood.out_of_range(theta)
        return [np.where(invalid, np.nan, value) for value in theta] if invalid.any() else theta

    def covariance(self, robust: bool) -> FloatArray:
        bread = self.likelihood.to_coefficients @ self._inverse_information
        if not robust:
            return bread @ self.likelihood.to_coefficients.T
        sums = self.likelihood.score_sums(self.point, self.y, self.weights, self.clusters)
        return self.small_sample_factor * bread @ (sums.T @ sums) @ bread.T

    @property
    def small_sample_factor(self) -> float:
        """G/(G-1) (N-1)/(N-K), as in equation 43 of Hohberg, Pütz and Kneib."""
        groups, rows = int(self.clusters.max()) + 1, len(self.y)
        return groups / (groups - 1) * (rows - 1) / (rows - self.size)

    @cached_property
    def _inverse_information(self) -> FloatArray:
        scale = np.sqrt(np.abs(np.diag(self._information))) + 1e-300
        curvatures, axes = np.linalg.eigh(self._information / np.outer(scale, scale))
        if curvatures[0] <= 0:
            return np.full_like(axes, np.nan)
        return (axes / curvatures) @ axes.T / np.outer(scale, scale)

    def bootstrap(self, kind: str, seed: int, task: str) -> tuple[Bootstrap, Statistic]:
        """The replicates of a pairs, parametric or score bootstrap, and the map from them to coefficients."""
        if kind == "score":
            # Kline and Santos (2012): one Newton step on perturbed scores, so nothing is refitted.
            sums = self.likelihood.score_sums(self.point, self.y, self.weights, self.clusters)
            influence = sums @ self._inverse_information @ self.likelihood.to_coefficients.T
            signs = Bootstrap(Multiplier(len(sums), "rademacher"), seed, task)
            return signs, lambda weights: self.coefficients + (weights - 1) @ influence
        if kind == "parametric":
            theta = self.parameters(self.coefficients, self.matrices())
            # An outcome that overflows fails its draw, which is reported.
            quantile = np.errstate(all="ignore")(lambda u: self.family.quantile(u, theta))
            outcomes = Bootstrap(Parametric(len(self.y), quantile), seed, task, 1)
            return outcomes, lambda drawn: np.array([self._refit(y, self.weights) for y in drawn])
        pairs = Bootstrap(Cluster(self.clusters), seed, task, 1)
        return pairs, lambda counts: np.array([self._refit(self.y, row * self.weights) for row in counts])

    def _refit(self, y: FloatArray, weights: FloatArray) -> FloatArray:
        found = self.likelihood.fit(y, weights, self.point, self.max_steps)
        usable = found.converged and self.likelihood.spans(weights)
        self.refits_at_edge += usable and max(self.likelihood.largest_moves(found.last_step)) > _DRIFT
        return self.likelihood.to_coefficients @ found.point if usable else np.full(self.size, np.nan)


def _predictor(design: Design, parameters: str, notices: Notices) -> Predictor:
    kept = identified_columns(design.matrix, design.names, f"formula for {parameters}", notices)
    if not kept.any():
        raise InputError(f"the formula for {parameters} has no terms; write '1' for a constant")
    return Predictor(design, kept, design.matrix if kept.all() else design.matrix[:, kept])
