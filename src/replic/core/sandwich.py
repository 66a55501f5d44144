"""Cluster-robust covariances and the delta method."""

from collections.abc import Callable

import numpy as np

from replic.core.arrays import FloatArray, IntArray


def cluster_sums(influence: FloatArray, clusters: IntArray, count: int, correct_rows: bool = True) -> FloatArray:
    """Sums S of one model's influence by cluster, scaled so that S'S is its covariance.

    The scale is the usual small-sample factor G/(G-1) (N-1)/(N-K), which with a cluster per row is HC1.
    Without ``correct_rows`` it is G/(G-1) alone, as in Stata's likelihood models.
    Side by side, the sums of several models give their joint covariance.
    """
    rows, size = influence.shape
    present = np.count_nonzero(np.bincount(clusters))
    if present < 2 or rows <= size:
        return np.full((count, size), np.nan)
    sums = np.zeros((count, size))
    for position, column in enumerate(influence.T):
        sums[:, position] = np.bincount(clusters, column, minlength=count)
    return sums * np.sqrt(present / (present - 1) * ((rows - 1) / (rows - size) if correct_rows else 1))


def delta_method(
    function: Callable[[FloatArray], FloatArray], estimate: FloatArray, covariance: FloatArray
) -> FloatArray:
    """Standard errors of a function from parameters (B, p) to statistics (B, q), by central differences."""
    steps = 1e-4 * np.sqrt(np.diag(covariance))
    jacobian = np.zeros((function(estimate[None]).shape[1], len(estimate)))
    for position in np.flatnonzero(steps > 0):
        shift = np.zeros(len(estimate))
        shift[position] = steps[position]
        above, below = function(np.stack([estimate + shift, estimate - shift]))
        jacobian[:, position] = (above - below) / (2 * steps[position])
    return np.sqrt(np.maximum(np.sum((jacobian @ covariance) * jacobian, axis=1), 0))
