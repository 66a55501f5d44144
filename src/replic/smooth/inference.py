"""Effective degrees of freedom, and the approximate test that a smooth is zero."""

import numpy as np
from scipy import special

from replic.core.arrays import FloatArray, IntArray
from replic.smooth.reml import Solution


class Posterior:
    def __init__(self, solution: Solution) -> None:
        self.information, self.inverse = solution.model.information, solution.inverse()
        self.coefficients, self._hat = solution.coefficients, self.inverse @ self.information
        self.edf = np.diag(self._hat).copy()
        observations = solution.model.observations
        self.residual_freedom = np.inf if observations is None else max(observations - self.edf.sum(), 1e-9)
        self.scale = 1.0 if observations is None else max(solution.deviance, 0) / self.residual_freedom
        self.covariance: FloatArray = self.scale * self.inverse

    def bias_variance(self) -> FloatArray:
        """The part of the Bayesian covariance that stands for smoothing bias rather than for sampling noise."""
        return self.covariance - self._hat @ self.covariance

    def test(self, columns: IntArray) -> tuple[float, float, float]:
        """A Wald test in the smooth's best determined directions (Wood, 2013): statistic, rank and p-value.

        The rank is the bias-corrected degrees of freedom, rounded up unless they are within 0.05 of a whole number.
        """
        block = np.ix_(columns, columns)
        corrected = (2 * self.edf - np.einsum("ij,ji->i", self._hat, self._hat))[columns].sum()
        rank = int(np.clip(np.ceil(corrected - 0.05), 1, len(columns)))
        spreads, axes = np.linalg.eigh(self.information[block])
        root = np.sqrt(spreads.clip(0))[:, None] * axes.T
        variances, directions = np.linalg.eigh(root @ self.covariance[block] @ root.T)
        statistic = np.sum(
            (directions.T @ root @ self.coefficients[columns])[-rank:] ** 2 / variances[-rank:].clip(1e-300)
        )
        if np.isinf(self.residual_freedom):
            return statistic, rank, special.chdtrc(rank, statistic)
        return statistic, rank, special.fdtrc(rank, self.residual_freedom, statistic / rank)
