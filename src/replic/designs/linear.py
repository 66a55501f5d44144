"""Least squares and two-stage least squares for any weights, and a probit or logit that can be refitted."""

import numpy as np

from replic.core.arrays import FloatArray, IntArray
from replic.core.binary import BinaryRegression
from replic.core.errors import EstimationError, counted, require_choice
from replic.core.linalg import solve_positive
from replic.core.links import LINKS
from replic.core.sandwich import cluster_sums


class Linear:
    """Without instruments, least squares. The weights may be negative only then."""

    def __init__(self, design: FloatArray, outcome: FloatArray, instruments: FloatArray | None = None) -> None:
        if len(design) <= design.shape[1]:
            raise EstimationError(f"there are {counted(len(design), 'row')} for {design.shape[1]} coefficients")
        self._basis, self._triangle = np.linalg.qr(design)
        self._outcome, self._instruments = outcome, None if instruments is None else np.linalg.qr(instruments)[0]

    def _projected(self, weights: FloatArray) -> FloatArray:
        if self._instruments is None:
            return self._basis
        weighted = self._instruments.T * weights
        return self._instruments @ _solve(weighted @ self._instruments, weighted @ self._basis)

    def fit(self, weights: FloatArray) -> FloatArray:
        weighted = self._projected(weights).T * weights
        solution = _solve(weighted @ self._basis, (weighted @ self._outcome)[:, None])[:, 0]
        return np.linalg.solve(self._triangle, solution)

    def residuals(self, weights: FloatArray) -> FloatArray:
        return self._outcome - self._basis @ (self._triangle @ self.fit(weights))

    def lever(self, weights: FloatArray) -> FloatArray:
        """L (rows, k) such that the estimate is L'(w y)."""
        projected = self._projected(weights)
        return np.linalg.solve(self._triangle, _solve((projected.T * weights) @ self._basis, projected.T)).T

    def covariance(self, weights: FloatArray, clusters: IntArray, kind: str = "robust") -> FloatArray:
        """``moulton`` takes the errors to have one variance, and one correlation within clusters."""
        require_choice("covariance", kind, ("robust", "classical", "moulton"))
        lever, residuals = self.lever(weights) * weights[:, None], self.residuals(weights)
        count, (rows, size) = int(clusters.max()) + 1, lever.shape
        if kind == "robust":
            sums = cluster_sums(lever * residuals[:, None], clusters, count)
            return sums.T @ sums
        variance, sizes = residuals @ residuals / (rows - size), np.bincount(clusters)
        pairs, shared = sizes @ (sizes - 1), 0.0
        if kind == "moulton" and pairs:
            shared = (np.square(np.bincount(clusters, residuals)).sum() - residuals @ residuals) / pairs
        totals = np.column_stack([np.bincount(clusters, column) for column in lever.T])
        return (variance - shared) * lever.T @ lever + shared * totals.T @ totals

    def errors(self, weights: FloatArray, clusters: IntArray, kind: str = "robust") -> FloatArray:
        return np.sqrt(np.diag(self.covariance(weights, clusters, kind)))


def _solve(matrix: FloatArray, right: FloatArray) -> FloatArray:
    solution = solve_positive(matrix[None], right[None])[0]
    if np.isnan(solution).any():
        raise EstimationError("the regressors are collinear in the rows that have weight")
    return solution


class Score:
    """The probability of a binary variable given covariates, for any weights."""

    def __init__(self, design: FloatArray, success: FloatArray, weights: FloatArray, link: str = "logit") -> None:
        self.design, self.link, self._weights = design, LINKS[link], weights
        self.regression = BinaryRegression(design, success == 1, self.link, weights)

    def coefficients(self, weights: FloatArray) -> FloatArray:
        found = self.regression.coefficients if weights is self._weights else self.regression.fit(weights[None])[0][0]
        if not np.isfinite(found).all():
            raise EstimationError("the probit or logit did not converge; drop a covariate")
        return found

    def index(self, weights: FloatArray) -> FloatArray:
        return self.design @ self.coefficients(weights)

    def __call__(self, weights: FloatArray) -> FloatArray:
        return self.link.cdf(self.index(weights))
