"""A distributional regression tied to its data: formulas, designs, and the fit."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.linalg import block_diag
from scipy.special import ndtri

from replic.additive.structure import formula_columns, split_formula
from replic.bootstrap.engine import Bootstrap, Statistic
from replic.bootstrap.schemes import Cluster, Multiplier, Parametric
from replic.core.arrays import FloatArray, IntArray
from replic.core.errors import (
    ConvergenceWarning,
    EstimationError,
    InputError,
    Notices,
    counted,
    listing,
    require_choice,
)
from replic.core.jet import Jet
from replic.core.newton import Optimum
from replic.data.columns import cluster_codes, sampling_weights, select, usable_rows
from replic.gamlss.families.base import NON_NEGATIVE, Family
from replic.gamlss.families.registry import FAMILIES
from replic.gamlss.likelihood import Likelihood
from replic.gamlss.links import LINKS
from replic.gamlss.predictors import Predictor
from replic.gamlss.smoothness import corrected_freedom, fit_smooth
from replic.smooth.reml import Solution

_DRIFT = 0.05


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
        graph: pd.DataFrame | None = None,
    ) -> None:
        for name in [*formulas, *links]:
            require_choice(f"parameter of the {family.name} family", name, family.links)
        for link in links.values():
            require_choice("link", link, LINKS)
        outcome, shared = split_formula(formula)
        terms = {name: formulas.get(name, shared).strip().removeprefix("~") for name in family.links}
        self.columns = list(dict.fromkeys(column for side in terms.values() for column in formula_columns(side)))
        self.rows = usable_rows(select(data, [*outcome.columns, *self.columns, cluster, weights]), notices, weights)
        self.index, self.family, self.outcome_name = data.index[self.rows.index], family, str(outcome)
        self.y, self.weights = outcome.values(self.rows), sampling_weights(self.rows, weights)
        self.cluster, self.weighted, self.max_steps = cluster, weights is not None, max_steps
        self.clusters = cluster_codes(self.rows, cluster, notices)
        self._check_outcome()

        by_formula: dict[str, Predictor] = {}
        for side in terms.values():
            if side not in by_formula:
                users = listing(name for name, other in terms.items() if other == side)
                by_formula[side] = Predictor(side, self.rows, self.weights, graph, users, notices)
        self.predictors = [by_formula[side] for side in terms.values()]
        self.links = family.links | dict(links)
        free = [each.penalties.sum(axis=0) == 0 for each in self.predictors]
        self.likelihood = Likelihood(family, list(self.links.values()), [each.matrix for each in self.predictors], free)
        self.penalties: FloatArray = block_diag(*(each.penalties for each in self.predictors))
        self.smoothing: Solution | None = None
        self.size = len(self.likelihood.to_coefficients)
        if len(self.y) <= sum(map(np.sum, free)):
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
        found, self.smoothing = self._fit(self.y, self.weights, likelihood.start(self.y))
        self.point, self.converged, self.steps = found.point, found.converged, found.steps
        self.log_likelihood, _, self._information = likelihood.evaluate(self.point, self.y, self.weights)
        if not np.isfinite([self.log_likelihood, self._information.sum()]).all():
            raise EstimationError(
                f"the {self.family.name} likelihood of {self.outcome_name} is not finite; check that the links suit "
                "the parameters, and that no regressor fits the outcome exactly"
            )
        self.coefficients = likelihood.to_coefficients @ self.point
        self.freedom = float(self.size)
        if self.smoothing:
            self._information = self.smoothing.model.information + np.diag(self.smoothing.penalty)
            self.freedom = corrected_freedom(self.smoothing, self.penalties)
        elif len(self.penalties):
            raise EstimationError("the smooth terms have no unique estimate; drop one, or lower k")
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

    def _fit(self, y: FloatArray, weights: FloatArray, start: FloatArray) -> tuple[Optimum, Solution | None]:
        if len(self.penalties):
            return fit_smooth(self.likelihood, self.penalties, y, weights, start, self.smoothing, self.max_steps)
        return self.likelihood.fit(y, weights, start, self.max_steps), None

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
        # The penalty stands for smoothing bias, as in the Bayesian covariance.
        prior = np.diag(self.smoothing.penalty) if self.smoothing else 0
        return bread @ (self.small_sample_factor * sums.T @ sums + prior) @ bread.T

    @property
    def small_sample_factor(self) -> float:
        """G/(G-1) (N-1)/(N-K), as in equation 43 of Hohberg, Pütz and Kneib."""
        groups, rows = int(self.clusters.max()) + 1, len(self.y)
        return groups / (groups - 1) * (rows - 1) / (rows - self.freedom)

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
        if kind != "pairs":
            columns, spreads = self._random_effects() if kind == "random_effects" else ([], [])

            # An outcome that overflows fails its draw, which is reported.
            @np.errstate(all="ignore")
            def simulate(uniforms: FloatArray) -> FloatArray:
                coefficients = np.tile(self.coefficients, (len(uniforms), 1))
                coefficients[:, columns] = ndtri(uniforms[:, len(self.y) :]) * spreads
                return self.family.quantile(uniforms[:, : len(self.y)], self.parameters(coefficients, self.matrices()))

            outcomes = Bootstrap(Parametric(len(self.y) + len(columns), simulate), seed, task, 1)
            return outcomes, lambda drawn: np.array([self.refit(y, self.weights) for y in drawn])
        pairs = Bootstrap(Cluster(self.clusters), seed, task, 1)
        return pairs, lambda counts: np.array([self.refit(self.y, row * self.weights) for row in counts])

    def smooths(self) -> Iterator[tuple[str, str, str, IntArray]]:
        """Each smooth's parameter, label, kind, and positions among the coefficients."""
        for name, each, span in zip(self.links, self.predictors, self.likelihood.blocks, strict=True):
            for block in each.structure.blocks:
                yield (
                    name,
                    block.label,
                    each.structure.smooths[block.smooth].term.kind,
                    span.start + each.columns_of(block.columns),
                )

    def _random_effects(self) -> tuple[list[int], list[float]]:
        """Their positions, and their estimated standard deviations."""
        columns = [int(column) for _, _, kind, own in self.smooths() if kind == "re" for column in own]
        if not columns or self.smoothing is None:
            raise InputError("the random-effects bootstrap needs a term such as s(unit, bs='re')")
        return columns, list(self.smoothing.penalty[columns] ** -0.5)

    @cached_property
    def _derivatives(self) -> Jet:
        return self.likelihood.derivatives(self.point, self.y)

    def refit(self, y: FloatArray, weights: FloatArray) -> FloatArray:
        if y is self.y and not len(self.penalties):
            found = self.likelihood.fit(y, weights, self.point, self.max_steps, at_start=self._derivatives)
        else:
            found, _ = self._fit(y, weights, self.point)
        usable = found.converged and self.likelihood.spans(weights)
        self.refits_at_edge += usable and max(self.likelihood.largest_moves(found.last_step)) > _DRIFT
        return self.likelihood.to_coefficients @ found.point if usable else np.full(self.size, np.nan)
