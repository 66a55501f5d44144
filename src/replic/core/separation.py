"""Finds the rows of a binary regression that some combination of the regressors predicts perfectly."""

import numpy as np

from replic.core.arrays import BoolArray, FloatArray

_MARGIN = 1e-7


def separating_direction(design: FloatArray, success: BoolArray) -> tuple[FloatArray, BoolArray]:
    """A direction along which the likelihood never falls, and the rows whose probability it takes to 0 or 1.

    Each round asks a linear programme for the smallest direction (in the L1 norm, so it names few columns) that
    misclassifies no row and separates at least one new row. The sum of such directions is again one.
    """
    from scipy.optimize import linprog

    scale = np.abs(design).max(axis=0)
    signed = design / scale * np.where(success, 1.0, -1.0)[:, None]
    distinct, row_of = np.unique(signed, axis=0, return_inverse=True)
    size = design.shape[1]
    direction = np.zeros(size)
    separated = np.zeros(len(distinct), dtype=bool)
    while not separated.all():
        constraints = -np.vstack([distinct, distinct[~separated].sum(axis=0)])
        limits = np.append(np.zeros(len(distinct)), -1.0)
        found = linprog(np.ones(2 * size), A_ub=np.hstack([constraints, -constraints]), b_ub=limits)
        if not found.success:
            break
        step = found.x[:size] - found.x[size:]
        step /= np.abs(step).max()
        fresh = (distinct @ step > _MARGIN) & ~separated
        if not fresh.any():
            break
        direction += step
        separated |= fresh
    direction[np.abs(direction) < 1e-9] = 0
    return direction / scale, separated[row_of.ravel()]


def limit_of_index(design: FloatArray, direction: FloatArray) -> FloatArray:
    """Plus or minus infinity on the rows that the direction separates, and zero on the others."""
    position = design @ direction
    on_boundary = np.abs(position) <= _MARGIN / 10 * (np.abs(design) @ np.abs(direction))
    return np.where(on_boundary, 0.0, np.copysign(np.inf, position))
