"""Spline bases, rotated so that their penalties are diagonal (Wood, 2017, chapter 5).

In every basis the first function is the constant, so dropping it and subtracting means centres a smooth.
"""

from collections.abc import Sequence
from functools import reduce

import numpy as np
import scipy

from replic.core.arrays import FloatArray

KINDS = ("cr", "ps")


class Spline:
    """``cr`` is a natural cubic spline with knots at quantiles of the distinct values, penalised by its squared
    second derivative. ``ps`` is a cubic B-spline on even knots, penalised by second differences.
    Both go on as straight lines past the ends of the data.
    """

    def __init__(self, values: FloatArray, size: int, kind: str) -> None:
        self._origin, self._width = values.min(), np.ptp(values)
        distinct = np.unique((values - self._origin) / self._width)
        if kind == "cr":
            knots = np.quantile(distinct, np.linspace(0, 1, size))
            curvatures = scipy.interpolate.CubicSpline(knots, np.eye(size), bc_type="natural")(knots, 2)
            # The second derivative is linear between knots, so its square integrates exactly.
            left, right, root = curvatures[:-1], curvatures[1:], np.sqrt(np.diff(knots))[:, None]
            self.penalty, rotation = _diagonalised(
                np.vstack([root * (left + right) / 2, root * (right - left) / 12**0.5]), knots
            )
            self._functions = scipy.interpolate.CubicSpline(knots, rotation, bc_type="natural")
        else:
            even = -0.001 + 1.002 / (size - 3) * np.arange(-3, size + 1)
            self.penalty, rotation = _diagonalised(np.diff(np.eye(size), 2, axis=0), np.arange(size, dtype=float))
            self._functions = scipy.interpolate.BSpline(even, rotation, 3)

    def __call__(self, values: FloatArray) -> FloatArray:
        scaled = (values - self._origin) / self._width
        inside = scaled.clip(0, 1)
        basis, outside = self._functions(inside), scaled != inside
        basis[outside] += (scaled - inside)[outside, None] * self._functions(inside[outside], 1)
        return basis

    def outside(self, values: FloatArray) -> int:
        return int(np.count_nonzero(np.abs((values - self._origin) / self._width - 0.5) > 0.5 + 1e-9))


def _diagonalised(root: FloatArray, line: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The eigenvalues and eigenvectors of root'root: first the constant and the straight line, which are free."""
    _, singular, directions = np.linalg.svd(root)
    rank = len(line) - 2
    free = np.linalg.qr(np.column_stack([np.ones(len(line)), line]))[0] * [-1, 1]
    return np.append([0, 0], (singular[:rank] / singular[0])[::-1] ** 2), np.column_stack(
        [free, directions[:rank][::-1].T]
    )


def tensor_basis(margins: Sequence[FloatArray]) -> FloatArray:
    """Each row's Kronecker product."""
    return reduce(lambda left, right: (left[:, :, None] * right[:, None, :]).reshape(len(left), -1), margins)


def tensor_penalties(splines: Sequence[Spline]) -> FloatArray:
    """A diagonal penalty per margin, as rows."""
    return np.stack([grid.ravel() for grid in np.meshgrid(*(each.penalty for each in splines), indexing="ij")])
