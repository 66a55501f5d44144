"""Weighted least squares for a batch of weight vectors."""

import numpy as np

from replic.core.arrays import FloatArray
from replic.core.linalg import Basis, solve_positive


class LeastSquares:
    """Regression on a full-rank design of one outcome (n,) or of several (n, m)."""

    def __init__(self, design: FloatArray, outcome: FloatArray) -> None:
        self.design, self.outcome = design, outcome
        self.basis = Basis(design)
        outcomes = outcome.reshape(len(outcome), -1)
        self._moments = (self.basis.columns[:, :, None] * outcomes[:, None, :]).reshape(len(outcome), -1)

    def fit(self, weights: FloatArray) -> FloatArray:
        """Coefficients per row of weights: (B, k), or (B, m, k). NaN where the weighted design loses rank."""
        moments = (weights @ self._moments).reshape(len(weights), self.basis.size, -1)
        solved = self.basis.to_coefficients(solve_positive(self.basis.gram(weights), moments).swapaxes(1, 2))
        return solved[:, 0] if self.outcome.ndim == 1 else solved

    def influence(self, coefficients: FloatArray, weights: FloatArray) -> FloatArray:
        """Each row's first-order contribution to the error of the estimate."""
        residuals = self.outcome - self.design @ coefficients
        return (self.design * (weights * residuals)[:, None]) @ self.basis.inverse_gram(weights)

    def classical_covariance(self, coefficients: FloatArray, weights: FloatArray) -> FloatArray:
        residuals = self.outcome - self.design @ coefficients
        variance = np.sum(weights * residuals**2) / (self.basis.rows - self.basis.size)
        return variance * self.basis.inverse_gram(weights)
