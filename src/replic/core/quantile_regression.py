"""Exact weighted quantile regression, by descending along the edges of the criterion from vertex to vertex."""

import numpy as np
from scipy.linalg import qr

from replic.core.arrays import FloatArray, IntArray
from replic.core.linalg import independent_columns

_NEAREST = 48
# A subsample pays only on many rows, and only if the vertex of the level before is far away.
_MANY_ROWS, _MANY_ROWS_PER_LEVEL = 5_000, 400


def quantile_regression(design: FloatArray, outcome: FloatArray, weights: FloatArray, taus: FloatArray) -> FloatArray:
    """Coefficients (taus, k); NaN if the rows with weight do not identify them.

    A vertex fits k rows exactly. Each tau starts from the vertex of the one before, which is a few steps away.
    """
    coefficients = np.full((len(taus), design.shape[1]), np.nan)
    design, outcome, weights = design[weights > 0], outcome[weights > 0], weights[weights > 0]
    if len(outcome) < design.shape[1] or not independent_columns(design).all():
        return coefficients
    columns = np.ascontiguousarray(np.linalg.qr(design)[0].T)
    residuals = outcome - (columns @ outcome) @ columns
    # Noise far below the data's precision breaks ties, so that no vertex fits more than k rows and the descent
    # cannot cycle. It only picks the vertex: the coefficients come from the true outcomes.
    size = np.median(np.abs(residuals)) + 1e-4 * np.abs(residuals).max() or 1.0
    shaken = residuals + 1e-9 * size * np.random.default_rng(0).random(len(outcome))
    nearness = 1 / (np.abs(shaken - np.quantile(shaken, taus[0])) + 1e-2 * size)
    vertex = qr(columns * nearness, mode="r", pivoting=True)[1][: len(columns)].astype(np.intp)
    for position, tau in enumerate(taus):
        # Where several vertices are optimal, the limit from below picks one, as it does for a sample quantile.
        just_below = tau - 1e-6 / len(outcome)
        if len(outcome) > max(_MANY_ROWS, _MANY_ROWS_PER_LEVEL * len(taus)):
            _approach(columns, shaken, weights, just_below, vertex)
        if _descend(columns, shaken, weights, just_below, vertex):
            coefficients[position] = np.linalg.solve(design[vertex], outcome[vertex])
    return coefficients


def _approach(columns: FloatArray, outcome: FloatArray, weights: FloatArray, tau: float, vertex: IntArray) -> None:
    """Moves ``vertex`` to the optimum or close to it, in a few passes over the rows (Portnoy and Koenker, 1997).

    After a fit to a subsample, the rows far from the fit will keep their sides, so each side can count as one row.
    """
    size = int(min(columns.size ** (2 / 3), len(outcome) / 4))
    rows = np.union1d(vertex, np.arange(0, len(outcome), len(outcome) // size))
    own = rows.searchsorted(vertex)
    _descend(columns.take(rows, axis=1), outcome[rows], weights[rows], tau, own)
    vertex[:] = rows[own]
    residuals = outcome - np.linalg.solve(columns[:, vertex].T, outcome[vertex]) @ columns
    distances = np.abs(residuals) / (np.sqrt(np.einsum("kn,kn->n", columns, columns)) + 1e-100)
    for band in (size, 2 * size):
        rows = np.union1d(vertex, np.argpartition(distances, band)[:band])
        sides, own = np.stack([residuals < 0, residuals >= 0]) * weights, rows.searchsorted(vertex)
        sides[:, rows] = 0
        merged = np.hstack([columns.take(rows, axis=1), columns @ sides.T])
        found = _descend(merged, np.append(outcome[rows], sides @ outcome), np.append(weights[rows], [1, 1]), tau, own)
        if found and own.max() < len(rows):
            vertex[:] = rows[own]
            return


def _descend(columns: FloatArray, outcome: FloatArray, weights: FloatArray, tau: float, vertex: IntArray) -> bool:
    """Moves ``vertex`` to the optimum, in place."""
    for _ in range(200 + len(outcome)):
        inverse = np.linalg.inv(columns[:, vertex])
        residuals = outcome - (outcome[vertex] @ inverse) @ columns
        signs = weights * (tau - (residuals < 0))
        signs[vertex] = 0
        pull, own = inverse @ (columns @ signs), weights[vertex]
        # The criterion's slope when one fitted row is let go, below the fit or above it.
        slopes = np.stack([(1 - tau) * own - pull, tau * own + pull])
        side, leaving = divmod(int((slopes / np.linalg.norm(inverse, axis=1)).argmin()), len(vertex))
        if slopes[side, leaving] > -1e-10 * own[leaving]:
            return True
        speed = (inverse[leaving] * (1 - 2 * side)) @ columns
        speed[vertex] = 0
        closeness = speed / np.where(residuals == 0, 1e-300, residuals)
        vertex[leaving] = _entering(closeness, weights * np.abs(speed), -slopes[side, leaving])
    return False


def _entering(closeness: FloatArray, gains: FloatArray, needed: float) -> int:
    """The row at which the slope along the edge turns positive. It is nearly always among the nearest."""
    if len(closeness) > _NEAREST:
        rows = np.argpartition(closeness, -_NEAREST)[-_NEAREST:]
        rows = rows[np.argsort(-closeness[rows])]
        if (stop := gains[rows].cumsum().searchsorted(needed)) < _NEAREST:
            return int(rows[stop])
    rows = np.argsort(-closeness)
    return int(rows[min(int(gains[rows].cumsum().searchsorted(needed)), len(rows) - 1)])
