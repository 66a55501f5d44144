"""Penalised Gaussian and binary regression, with smoothness selected by REML."""

from dataclasses import dataclass, replace

import numpy as np

from replic.core.arrays import FloatArray
from replic.core.links import Link
from replic.smooth.design import BlockDesign
from replic.smooth.reml import Quadratic, Solution, balanced, select

_MAX_STEPS = 100
# Squared lengths of a step in standard errors: to stop at, and below which the working weights no longer change.
_DECREMENT, _SETTLED = 1e-5, 1e-2
# A start this far above the balance point leaves a straight smooth just enough freedom to feel the data's pull.
_WARM_CEILING = 1.0


@dataclass(frozen=True)
class Fit:
    solution: Solution
    deviance: float
    converged: bool


class PenalisedRegression:
    """Weights count as frequencies. ``link`` is None for a Gaussian outcome.

    A binary fit reselects the smoothness on the working model of each Newton step, as mgcv's ``bam`` does.
    """

    def __init__(
        self, design: BlockDesign, outcome: FloatArray, penalties: FloatArray, link: Link | None, weights: FloatArray
    ) -> None:
        self.design, self.penalties, self._outcome, self._link = design, penalties, outcome, link
        self.full = self._fit(weights, np.zeros(design.size), None, True)
        solution = self.full.solution
        ceiling = balanced(solution.model.information, penalties, 1.0) + _WARM_CEILING
        self._warm = np.minimum(solution.log_smoothing, ceiling)

    def refit(self, weights: FloatArray, reselect: bool) -> Fit:
        """Starts from the full-sample fit; without ``reselect``, keeps its smoothing parameters."""
        solution = self.full.solution
        return self._fit(weights, solution.coefficients, self._warm if reselect else solution.log_smoothing, reselect)

    def scores(self, weights: FloatArray) -> FloatArray:
        """Each row's derivative of the log-likelihood in its predictor, in the design's order of rows."""
        rows, predictor = self.design.rows, self.design.times(self.full.solution.coefficients)
        if self._link is None:
            return weights[rows] * (self._outcome[rows] - predictor)
        signs = 2 * self._outcome[rows] - 1
        return weights[rows] * signs * self._link.derivatives(signs * predictor)[0]

    def _fit(self, weights: FloatArray, start: FloatArray, smoothing: FloatArray | None, reselect: bool) -> Fit:
        design = self.design.weighted_rows(weights)
        outcome, weights = self._outcome[design.rows], weights[design.rows]
        if self._link is not None:
            return self._binary(self._link, design, 2 * outcome - 1, weights, start, smoothing, reselect)
        information = design.gram(weights)
        if smoothing is None:
            # Cross-products of residuals, unlike those of an outcome with a large mean, lose no digits.
            rough = Quadratic(start, 0.0, design.transposed_times(weights * outcome), information, None)
            start = Solution(rough, self.penalties, balanced(information, self.penalties)).coefficients
        residuals = outcome - design.times(start)
        gradient = design.transposed_times(weights * residuals)
        model = Quadratic(start, float(weights @ residuals**2), gradient, information, weights.sum())
        solution, converged = self._solve(model, smoothing, reselect)
        return Fit(solution, solution.deviance, converged)

    def _binary(
        self,
        link: Link,
        design: BlockDesign,
        signs: FloatArray,
        weights: FloatArray,
        point: FloatArray,
        smoothing: FloatArray | None,
        reselect: bool,
    ) -> Fit:
        index, decrement = signs * design.times(point), np.inf
        deviance = -2 * float(weights @ link.log_cdf(index))
        for count in range(_MAX_STEPS):
            slope, curvature = link.derivatives(index)
            gradient = design.transposed_times(weights * signs * slope)
            if decrement > _SETTLED or count > 12:
                model = Quadratic(point, deviance, gradient, design.gram(weights * curvature), None)
            else:
                model = replace(model, centre=point, value=deviance, gradient=gradient)
            # The working model at the cold start is too rough to choose the smoothness from.
            solution, selected = self._solve(model, smoothing, reselect and bool(point.any()))
            smoothing, step, penalty = solution.log_smoothing, solution.step, solution.penalty
            decrement = step @ (gradient - penalty * point)
            if decrement < _DECREMENT:
                return Fit(solution, solution.deviance, selected)
            move, before = signs * design.times(step), deviance + penalty @ point**2
            for share in 0.5 ** np.arange(20):
                deviance = -2 * float(weights @ link.log_cdf(index + share * move))
                if deviance + penalty @ (point + share * step) ** 2 <= before:
                    break
            point, index = point + share * step, index + share * move
        return Fit(solution, deviance, False)

    def _solve(self, model: Quadratic, smoothing: FloatArray | None, reselect: bool) -> tuple[Solution, bool]:
        start = balanced(model.information, self.penalties) if smoothing is None else smoothing
        return select(model, self.penalties, start) if reselect else (Solution(model, self.penalties, start), True)
