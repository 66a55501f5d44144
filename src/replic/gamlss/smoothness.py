"""Smoothness selection for a general likelihood, and its corrected degrees of freedom (Wood, Pya and Säfken, 2016)."""

from dataclasses import replace

import numpy as np

from replic.core.arrays import FloatArray
from replic.core.newton import Optimum
from replic.gamlss.likelihood import Likelihood
from replic.smooth.reml import Quadratic, SingularError, Solution, balanced, nearly_straight, select

_MAX_ROUNDS = 50
_SETTLED = 1e-4


def fit_smooth(
    likelihood: Likelihood,
    penalties: FloatArray,
    y: FloatArray,
    weights: FloatArray,
    start: FloatArray,
    warm: Solution | None,
    max_steps: int,
) -> tuple[Optimum, Solution | None]:
    """Alternates the penalised fit with REML on the likelihood's quadratic approximation there, until both settle."""

    def quadratic(point: FloatArray) -> Quadratic:
        value, gradient, information = likelihood.evaluate(point, y, weights)
        if not np.isfinite([value, information.sum()]).all():
            raise SingularError
        # The observed information can be negative in a direction that only the penalty holds.
        scale = np.sqrt(np.abs(np.diag(information))) + 1e-150
        curvatures, axes = np.linalg.eigh(information / np.outer(scale, scale))
        return Quadratic(
            point, -2 * value, gradient, (axes * np.abs(curvatures)) @ axes.T * np.outer(scale, scale), None
        )

    found = Optimum(start, False, 0, 0 * start)
    try:
        if warm is None:
            smoothing = balanced(quadratic(start).information, penalties)
        else:
            smoothing = np.minimum(warm.log_smoothing, nearly_straight(warm.model.information, penalties))
        for count in range(_MAX_ROUNDS):
            found = likelihood.fit(y, weights, found.point, max_steps, np.exp(smoothing) @ penalties)
            solution, selected = select(quadratic(found.point), penalties, smoothing)
            if (
                solution.step @ (solution.model.information @ solution.step + solution.penalty * solution.step)
                < _SETTLED
            ):
                return replace(found, converged=found.converged and selected), solution
            # Half steps stop a slow oscillation between the fit and its smoothness.
            smoothing = solution.log_smoothing if count < 8 else (smoothing + solution.log_smoothing) / 2
    except SingularError:
        return replace(found, converged=False), None
    return replace(found, converged=False), solution


def corrected_freedom(solution: Solution, penalties: FloatArray) -> float:
    """The effective degrees of freedom, plus a first-order allowance for having estimated the smoothness."""
    inverse, information = solution.inverse(), solution.model.information
    hat, moves = (
        inverse @ information,
        inverse @ (np.exp(solution.log_smoothing)[:, None] * penalties * solution.coefficients).T,
    )
    curvatures, axes = np.linalg.eigh(solution.derivatives()[1])
    # As in mgcv, a weak prior keeps a flat criterion from giving a log smoothing parameter an infinite variance.
    spread = moves @ (axes / (np.abs(curvatures) + 0.1)) @ axes.T @ moves.T
    return float(min(np.trace(hat) + np.sum(spread * information), 2 * np.trace(hat) - np.sum(hat * hat.T)))
