"""Probit and logit by Newton's method, for a batch of weight vectors."""

from functools import cached_property

import numpy as np

from replic.core.arrays import BoolArray, FloatArray
from replic.core.linalg import Basis, solve_positive
from replic.core.links import Link

# Newton stops after a step shorter than 1e-4 standard errors; what is left is about the square of that.
_DECREMENT = 1e-8
# A step that short which still moves an index this far is walking to infinity: the sample is separated.
_DRIFT = 0.02
_MAX_STEPS = 80


class BinaryRegression:
    """Maximum likelihood on a full-rank design. Weights should average about one."""

    def __init__(self, design: FloatArray, success: BoolArray, link: Link, weights: FloatArray) -> None:
        self.link, self._weights = link, weights
        # With the rows of failures negated, every row's likelihood is the CDF of its index.
        self._signed = design * np.where(success, 1.0, -1.0)[:, None]
        self.basis = Basis(self._signed)
        self._transposed = np.ascontiguousarray(self.basis.columns.T)
        self._settle(*self._damped_newton(weights))

    def persist(self) -> None:
        """For a sample known not to be separated: refits until even the index of an extreme row is at rest."""
        self._settle(*self._damped_newton(self._weights, until_still=True))

    def _settle(self, solution: FloatArray, last_step: FloatArray) -> None:
        weights = self._weights
        self.converged = bool(np.isfinite(solution).all() and not self._drifts(last_step[None], weights[None])[0])
        if self.converged:
            solution = solution + self._step(weights[None], solution[None])[0][0]
        self._start = solution
        self.coefficients = self.basis.to_coefficients(solution)

    def fit(self, weights: FloatArray) -> tuple[FloatArray, BoolArray]:
        """Coefficients per row of weights, starting from the full-sample fit, and whether each is separated.

        A separated fit has its probabilities at their limits and some arbitrarily large coefficients.
        A fit that fails is NaN.
        """
        with np.errstate(all="ignore"):
            last_step, decrement = self._first_step(weights)
            solution = self._start + last_step
            active = np.flatnonzero(~(decrement <= _DECREMENT))
            for count in range(_MAX_STEPS):
                if not active.size:
                    break
                step, length = self._step(weights[active], solution[active], count < self._rough_steps)
                # Full steps can overshoot and run away. Such a draw starts again with damped ones.
                sound = np.abs(length) <= 4 * decrement[active]
                solution[active] += np.where(sound[:, None], step, np.nan)
                last_step[active], decrement[active] = step, length
                active = active[sound & (length > _DECREMENT)]
        solution[active] = np.nan
        for draw in np.flatnonzero(~np.isfinite(solution).all(axis=1)):
            solution[draw], last_step[draw] = self._damped_newton(weights[draw])
        return self.basis.to_coefficients(solution), self._drifts(last_step, weights)

    def influence(self) -> FloatArray:
        """Each row's first-order contribution to the error of the full-sample estimate."""
        slope, _ = self.link.derivatives(self._start @ self._transposed)
        return (self._signed * (self._weights * slope)[:, None]) @ self.classical_covariance()

    def classical_covariance(self) -> FloatArray:
        """The inverse of the observed information."""
        _, curvature = self.link.derivatives(self._start @ self._transposed)
        return self.basis.inverse_gram(self._weights * curvature)

    @cached_property
    def _at_start(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        index = self._start @ self._transposed
        return (*self.link.derivatives(index), self.link.third_derivative(index) / 2)

    @cached_property
    def _rough_steps(self) -> int:
        """A fit that takes more steps than these may be separated, and its information then needs every digit."""
        information = self.basis.gram((self._weights * self._at_start[1])[None])[0]
        return 4 if self.converged and np.linalg.cond(information) < 1e3 else 0

    def _first_step(self, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Newton's step with Chebyshev's correction, which is cheap where the derivatives are already known."""
        slope, curvature, bend = self._at_start
        gradient, information = (weights * slope) @ self.basis.columns, self.basis.gram(weights * curvature)
        step = solve_positive(information, gradient[:, :, None])[:, :, 0]
        pull = (np.square(step @ self._transposed) * weights * bend) @ self.basis.columns
        correction = solve_positive(information, pull[:, :, None])[:, :, 0]
        decrement, size = np.einsum("bk,bk->b", step, gradient), np.einsum("bk,bk->b", correction, pull)
        return step + correction * (size < decrement / 4)[:, None], decrement

    def _step(self, weights: FloatArray, solution: FloatArray, rough: bool = False) -> tuple[FloatArray, FloatArray]:
        slope, curvature = self.link.derivatives(solution @ self._transposed)
        gradient = (weights * slope) @ self.basis.columns
        information = (self.basis.rough_gram if rough else self.basis.gram)(weights * curvature)
        step = solve_positive(information, gradient[:, :, None])[:, :, 0]
        return step, np.einsum("bk,bk->b", step, gradient)

    def _damped_newton(self, weights: FloatArray, until_still: bool = False) -> tuple[FloatArray, FloatArray]:
        """One fit from zero, halving any step that lowers the likelihood. Returns it with its last step."""

        def likelihood(point: FloatArray) -> float:
            return float(weights @ self.link.log_cdf(point @ self._transposed))

        solution = np.zeros(self.basis.size)
        for _ in range(_MAX_STEPS):
            steps, decrements = self._step(weights[None], solution[None])
            step = steps[0]
            if not (decrements[0] > _DECREMENT or (until_still and self._drifts(steps, weights[None])[0])):
                return solution + step, step
            floor = likelihood(solution) - 1e-12 * len(weights)
            while likelihood(solution + step) < floor:
                step = step / 2
            solution = solution + step
        return np.full_like(solution, np.nan), step

    def _drifts(self, steps: FloatArray, weights: FloatArray) -> BoolArray:
        # In an orthonormal basis no index moves by more than the length of the step.
        drifts = np.linalg.norm(steps, axis=1) > _DRIFT
        moves = np.abs(steps[drifts] @ self._transposed) * (weights[drifts] > 0)
        drifts[drifts] = moves.max(axis=1, initial=0) > _DRIFT
        return drifts
