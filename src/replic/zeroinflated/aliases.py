"""Which combinations of coefficients a design determines when some of its columns are collinear."""

import numpy as np

from replic.core.arrays import BoolArray, FloatArray
from replic.core.linalg import combination_of


def null_space(design: FloatArray, kept: BoolArray) -> FloatArray:
    """Per column left out, a change in the coefficients that moves no fitted value: (columns, left out)."""
    vectors = np.eye(len(kept))[:, ~kept]
    for vector, column in zip(vectors.T, design.T[~kept], strict=True):
        partners = np.flatnonzero(kept)[combination_of(column, design[:, kept])]
        lengths = np.linalg.norm(design[:, partners], axis=0)
        vector[partners] = -np.linalg.lstsq(design[:, partners] / lengths, column)[0] / lengths
    return vectors


def determines(slopes: FloatArray, identified: BoolArray, null: FloatArray) -> bool:
    """True if the slopes use only coefficients that have an estimate, or the others cancel, as in a spline basis."""
    if not slopes[:, ~identified].any():
        return True
    return bool((np.abs(slopes @ null) <= 1e-5 * (np.abs(slopes) @ np.abs(null)).max(axis=0)).all())
