"""Smoothing parameters by restricted maximum likelihood, from cross-products alone (Wood, 2011; Wood et al., 2017)."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from replic.core.arrays import FloatArray

_GRADIENT = 1e-3
_MAX_STEP, _MAX_STEPS = 4.0, 100


class SingularError(Exception):
    """The data and the penalties do not identify the coefficients."""


@dataclass(frozen=True)
class Quadratic:
    """A deviance near ``centre``: value - 2 d'gradient + d'information d, at a distance d."""

    centre: FloatArray
    value: float
    gradient: FloatArray
    information: FloatArray
    observations: float | None
    """Their number if the scale is to be estimated; None if it is one."""


class Solution:
    """The penalised minimum at given log smoothing parameters. ``penalties`` has a diagonal penalty in each row."""

    def __init__(self, model: Quadratic, penalties: FloatArray, log_smoothing: FloatArray) -> None:
        self.model, self.log_smoothing = model, log_smoothing
        self._scaled = np.exp(log_smoothing)[:, None] * penalties
        self.penalty = self._scaled.sum(axis=0)
        matrix, diagonal = model.information.copy().T, model.information.diagonal() + self.penalty
        np.fill_diagonal(matrix, diagonal)
        self._factor, failed = lapack.dpotrf(matrix, lower=1, overwrite_a=1)
        pivots = self._factor.diagonal()
        if failed or not (pivots**2 > 1e-12 * diagonal).all():
            raise SingularError
        self.step = lapack.dpotrs(self._factor, model.gradient - self.penalty * model.centre, lower=1)[0]
        self.coefficients = model.centre + self.step
        self.deviance = model.value - self.step @ (2 * model.gradient - model.information @ self.step)
        penalised = self.penalty > 0
        fit = self.deviance + self.penalty @ self.coefficients**2
        # A sum of squares is below zero only by rounding, but minus twice a log density can be anything.
        fit = fit if model.observations is None else max(fit, 1e-300)
        self._freedom = None if model.observations is None else max(model.observations - (~penalised).sum(), 1.0)
        self._scale = 1.0 if self._freedom is None else fit / self._freedom
        self.criterion = (fit if self._freedom is None else self._freedom * np.log(fit)) / 2
        self.criterion += np.log(pivots).sum() - np.log(self.penalty[penalised]).sum() / 2

    def inverse(self) -> FloatArray:
        """Of the penalised information: the Bayesian covariance, but for the scale."""
        root = lapack.dtrtri(self._factor, lower=1)[0]
        return root.T @ root

    def derivatives(self) -> tuple[FloatArray, FloatArray]:
        """The criterion's gradient and Hessian in the log smoothing parameters."""
        inverse, scaled = self.inverse(), self._scaled
        pulls, shares = scaled * self.coefficients, scaled / np.where(self.penalty > 0, self.penalty, 1)
        roughness = pulls @ self.coefficients / self._scale
        gradient = (roughness + scaled @ np.diag(inverse) - shares.sum(axis=1)) / 2
        hessian = np.diag(gradient) - pulls @ inverse @ pulls.T / self._scale
        hessian += (shares @ shares.T - scaled @ (inverse * inverse) @ scaled.T) / 2
        if self._freedom is not None:
            hessian -= np.outer(roughness, roughness) / (2 * self._freedom)
        return gradient, hessian


def balanced(information: FloatArray, penalties: FloatArray) -> FloatArray:
    """Log smoothing parameters at which a penalty matches the data in half of its directions."""
    diagonal = np.maximum(np.diag(information), 1e-10 * np.diag(information).mean())
    return np.array([np.median(np.log(diagonal[row > 0] / row[row > 0])) for row in penalties])


def nearly_straight(information: FloatArray, penalties: FloatArray) -> FloatArray:
    """Log smoothing parameters that leave each smooth just enough freedom to feel the data's pull."""
    ratios = np.diag(information) / np.where(penalties > 0, penalties, np.inf)
    return np.log(ratios.max(axis=1, initial=1e-300)) + 1


def _off_the_plateau(current: Solution, penalties: FloatArray, gradient: FloatArray) -> Solution | None:
    """Near a straight line the criterion is flat, so a slope back towards a curve passes for convergence."""
    edge = nearly_straight(current.model.information, penalties)
    stuck = (current.log_smoothing > edge + 1) & (gradient > 0)
    for shift in (0, 2) if stuck.any() else ():
        with suppress(SingularError):
            trial = Solution(current.model, penalties, np.where(stuck, edge + shift, current.log_smoothing))
            if trial.criterion < current.criterion - _GRADIENT:
                return trial
    return None


def select(model: Quadratic, penalties: FloatArray, start: FloatArray) -> tuple[Solution, bool]:
    """Newton's method on the criterion. Returns the solution, and whether it is a minimum."""
    current = Solution(model, penalties, start)
    for _ in range(_MAX_STEPS if len(penalties) else 0):
        gradient, hessian = current.derivatives()
        if np.abs(gradient).max() < _GRADIENT:
            if (released := _off_the_plateau(current, penalties, gradient)) is None:
                return current, True
            current = released
            continue
        step, active = np.zeros(len(start)), np.abs(gradient) > _GRADIENT / 10
        curvatures, axes = np.linalg.eigh(hessian[np.ix_(active, active)])
        step[active] = -axes @ (axes.T @ gradient[active] / np.maximum(np.abs(curvatures), 1e-7))
        # On the way to a straight line the criterion flattens exponentially, and Newton would take unit steps.
        bold = np.where((step > 0.8) & (np.abs(gradient) < 0.05), _MAX_STEP, step).clip(-_MAX_STEP, _MAX_STEP)
        plain = step * min(1, _MAX_STEP / np.abs(step).max())
        for move in (bold, *(plain / 2**halvings for halvings in range(12))):
            try:
                trial = Solution(model, penalties, current.log_smoothing + move)
            except SingularError:
                continue
            if trial.criterion < current.criterion:
                current = trial
                break
        else:
            return current, bool(np.abs(gradient).max() < 50 * _GRADIENT)
    return current, not len(penalties)
