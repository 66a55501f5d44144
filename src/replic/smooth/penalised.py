"""Penalised Gaussian and binary regression, with smoothness selected by REML."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from replic.core.arrays import FloatArray
from replic.core.links import Link
from replic.smooth.design import BlockDesign
from replic.smooth.reml import Quadratic, SingularError, Solution, balanced, nearly_straight, select

_MAX_STEPS, _MAX_SINGLE_STEPS = 100, 16
# Squared lengths of a step in standard errors: to stop at, and below which the information is not computed again.
_DECREMENT, _SETTLED = 1e-5, 0.1


@dataclass(frozen=True)
class Fit:
    solution: Solution
    converged: bool


class PenalisedRegression:
    """Weights count as frequencies. ``link`` is None for a Gaussian outcome.

    A binary fit selects the smoothness on the working model of each Newton step, as mgcv's ``bam`` does.
    """

    def __init__(
        self, design: BlockDesign, outcome: FloatArray, penalties: FloatArray, link: Link | None, weights: FloatArray
    ) -> None:
        self.design, self.penalties, self._outcome, self._link = design, penalties, outcome, link
        self.full = self._fit(weights, None, True)

    def refit(self, weights: FloatArray, reselect: bool) -> Fit:
        """Starts from the full-sample fit; without ``reselect``, keeps its smoothing parameters."""
        return self._fit(weights, self.full.solution, reselect)

    def scores(self, weights: FloatArray) -> FloatArray:
        """Each row's derivative of the log-likelihood in its predictor, in the design's order of rows."""
        rows, predictor = self.design.rows, self.design.times(self.full.solution.coefficients)
        if self._link is None:
            return weights[rows] * (self._outcome[rows] - predictor)
        signs = 2 * self._outcome[rows] - 1
        return weights[rows] * signs * self._link.derivatives(signs * predictor)[0]

    @cached_property
    def _warm_smoothing(self) -> FloatArray:
        solution = self.full.solution
        return np.minimum(solution.log_smoothing, nearly_straight(solution.model.information, self.penalties))

    @cached_property
    def _warm_predictor(self) -> FloatArray:
        """By the rows' own numbers."""
        predictor = np.zeros(len(self._outcome))
        predictor[self.design.rows] = self.design.times(self.full.solution.coefficients)
        return predictor

    @cached_property
    def _single(self) -> BlockDesign:
        return self.design.in_single_precision()

    def _fit(self, weights: FloatArray, warm: Solution | None, reselect: bool) -> Fit:
        if self._link is None:
            return self._gaussian(weights[self.design.rows], warm, reselect)
        # A replicate is a small move from the full-sample fit, and single precision gets that move right to far less
        # than the stopping rule asks, unless the smooths are nearly collinear. Then it does not converge.
        if warm and len(self.penalties):
            with suppress(SingularError):
                fit = self._binary(self._link, self._single, weights, warm, reselect, _MAX_SINGLE_STEPS)
                if fit.converged:
                    return fit
        return self._binary(self._link, self.design, weights, warm, reselect, _MAX_STEPS)

    def _gaussian(self, weights: FloatArray, warm: Solution | None, reselect: bool) -> Fit:
        # Cross-products of residuals from a rough fit, unlike those of an outcome with a large mean, lose no digits.
        design, outcome = self.design, self._outcome[self.design.rows]
        if warm:
            rough, residuals = warm, outcome - self._warm_predictor[design.rows]
            information, gradient = design.cross_products(weights, residuals)
        else:
            information, moments = design.cross_products(weights, outcome)
            at_zero = Quadratic(np.zeros(design.size), 0.0, moments, information, None)
            rough = Solution(at_zero, self.penalties, balanced(information, self.penalties))
            residuals = outcome - design.times(rough.coefficients)
            gradient = design.transposed_times(weights * residuals)
        model = Quadratic(rough.coefficients, float(weights @ residuals**2), gradient, information, weights.sum())
        if not reselect:
            return Fit(Solution(model, self.penalties, rough.log_smoothing), True)
        return Fit(*select(model, self.penalties, self._warm_smoothing if warm else rough.log_smoothing))

    def _binary(
        self, link: Link, whole: BlockDesign, weights: FloatArray, warm: Solution | None, reselect: bool, max_steps: int
    ) -> Fit:
        design = whole.weighted_rows(weights)
        signs, weights = 2 * self._outcome[design.rows] - 1, weights[design.rows]
        point = warm.coefficients if warm else np.zeros(design.size)
        index, decrement = signs * (self._warm_predictor[design.rows] if warm else 0.0), np.inf
        deviance = -2 * float(weights @ link.log_cdf(index))
        for count in range(max_steps):
            slope, curvature = link.derivatives(index)
            gradient = design.transposed_times(weights * signs * slope)
            if not count:
                # The first step only gets near: it borrows the full sample's information, and selects nothing.
                information = warm.model.information if warm else design.gram(weights * curvature)
                smoothing = warm.log_smoothing if warm else balanced(information, self.penalties)
            elif count == 1 or count > 12 or decrement > (_SETTLED if warm else 0):
                # Without penalties the information only steers, and the columns are orthonormal.
                steers = warm is not None and not len(self.penalties) and count < 3
                information = design.gram(weights * curvature, single=steers)
            model = Quadratic(point, deviance, gradient, information, None)
            if count and reselect:
                start = self._warm_smoothing if warm and count == 1 else smoothing
                solution, selected = select(model, self.penalties, start)
            else:
                solution, selected = Solution(model, self.penalties, smoothing), True
            smoothing, step, penalty = solution.log_smoothing, solution.step, solution.penalty
            decrement = step @ (gradient - penalty * point)
            if count and decrement < _DECREMENT:
                return Fit(solution, selected)
            move, before = signs * design.times(step), deviance + penalty @ point**2
            for share in 0.5 ** np.arange(20):
                deviance = -2 * float(weights @ link.log_cdf(index + share * move))
                if deviance + penalty @ (point + share * step) ** 2 <= before:
                    break
            point, index = point + share * step, index + share * move
        return Fit(solution, False)
