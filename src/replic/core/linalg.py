"""Weighted cross-products and solves, for a batch of weight vectors at once."""

from functools import cached_property

import numpy as np

from replic.core.arrays import BoolArray, FloatArray

# Loose enough to catch a column that was computed from others and then stored in single precision.
_COLLINEAR = 1e-7
_SINGULAR = 1e-13
_MAX_STORED_PRODUCTS, _PRODUCTS_AT_ONCE = 4_000_000, 60_000


def independent_columns(design: FloatArray) -> BoolArray:
    """Marks each column that is not a linear combination of those before it."""
    triangle = np.asarray(np.linalg.qr(design, mode="r")) if len(design) > design.shape[1] else design
    basis = np.zeros((len(triangle), 0))
    keep = np.zeros(design.shape[1], dtype=bool)
    for position, column in enumerate(triangle.T):
        residual = column - basis @ (basis.T @ column)
        residual -= basis @ (basis.T @ residual)
        length = np.linalg.norm(residual)
        if length > _COLLINEAR * np.linalg.norm(column):
            keep[position] = True
            basis = np.column_stack([basis, residual / length])
    return keep


def combination_of(column: FloatArray, others: FloatArray) -> BoolArray:
    """Marks the columns of ``others`` that take part in writing ``column`` as their linear combination."""
    if not others.size or not column.any():
        return np.zeros(others.shape[1], dtype=bool)
    shares = np.linalg.lstsq(others / np.linalg.norm(others, axis=0), column / np.linalg.norm(column))[0]
    return np.abs(shares) > 1e-7


class Basis:
    """An orthonormal basis of a full-rank design.

    Normal equations in this basis are well conditioned however the user's columns are scaled.
    ``to_coefficients`` takes a solution back to those columns.
    """

    def __init__(self, design: FloatArray) -> None:
        columns, triangle = np.linalg.qr(design)
        self.columns: FloatArray = np.ascontiguousarray(columns)
        self.rows, self.size = self.columns.shape
        self._inverse = np.linalg.inv(triangle)
        left, right = self._pairs = np.triu_indices(self.size)
        self._unpack = np.zeros((self.size, self.size), dtype=np.intp)
        self._unpack[left, right] = self._unpack[right, left] = np.arange(len(left))
        # With the pairwise products stored, a batch of cross-products is a single matrix product.
        fits = self.rows * len(left) <= _MAX_STORED_PRODUCTS
        self._products = self.columns[:, left] * self.columns[:, right] if fits else None

    def gram(self, weights: FloatArray) -> FloatArray:
        """Q' diag(w) Q for each row w of ``weights``."""
        if self._products is not None:
            return (weights @ self._products)[:, self._unpack]
        return self._unstored_gram(weights)

    def rough_gram(self, weights: FloatArray) -> FloatArray:
        """``gram`` in single precision where that is faster: enough to steer a well-conditioned Newton step."""
        if self.size < 8:
            return self.gram(weights)
        if self._products is None:
            return self._unstored_gram(weights.astype("f4"))
        return (weights.astype("f4") @ self._single_products).astype(float)[:, self._unpack]

    @cached_property
    def _single_products(self) -> FloatArray:
        return np.asarray(self._products, dtype="f4")

    def _unstored_gram(self, weights: FloatArray) -> FloatArray:
        """A batch shares the products of each slice of rows, while they are in the processor's cache."""
        if len(weights) < self.size / 4 + 1:
            return np.stack([(self.columns.T * row) @ self.columns for row in weights])
        left, right = self._pairs
        packed, length = np.zeros((len(weights), len(left))), max(_PRODUCTS_AT_ONCE // len(left), 64)
        for start in range(0, self.rows, length):
            columns = np.ascontiguousarray(self.columns[start : start + length].T, dtype=weights.dtype)
            products = columns[left]
            products *= columns[right]
            packed += weights[:, start : start + length] @ products.T
        return packed[:, self._unpack]

    def to_coefficients(self, coordinates: FloatArray) -> FloatArray:
        return coordinates @ self._inverse.T

    def inverse_gram(self, weights: FloatArray) -> FloatArray:
        """(X' diag(w) X)^-1 for the original columns X."""
        return self._inverse @ np.linalg.inv(self.gram(weights[None])[0]) @ self._inverse.T


def solve_positive(matrices: FloatArray, right: FloatArray) -> FloatArray:
    """Solves a stack of positive definite systems, (B, k, k) by (B, k, m). A singular one gives NaN."""
    if len(matrices) >= 3 * matrices.shape[1] ** 2 > 0:
        return _eliminate(matrices, right)
    regular = _is_regular(matrices)
    if regular.all():
        return np.linalg.solve(matrices, right).astype(np.float64, copy=False)
    solution = np.full(right.shape, np.nan)
    solution[regular] = np.linalg.solve(matrices[regular], right[regular])
    return solution


def _eliminate(matrices: FloatArray, right: FloatArray) -> FloatArray:
    """Gauss-Jordan across the whole stack at once, which for tiny systems beats a LAPACK call on each."""
    size = matrices.shape[1]
    rows, smallest = np.concatenate([matrices, right], axis=2).transpose(1, 2, 0).copy(), np.inf
    with np.errstate(all="ignore"):
        for k in range(size):
            smallest, pivot_row = np.minimum(smallest, rows[k, k]), rows[k, k:] / rows[k, k]
            rows[:, k:] -= rows[:, k, None] * pivot_row
            rows[k, k:] = pivot_row
    return np.where(smallest > _SINGULAR * np.einsum("bii->b", matrices), rows[:, size:], np.nan).transpose(2, 0, 1)


def _is_regular(matrices: FloatArray) -> BoolArray:
    try:
        pivots = np.einsum("bii->bi", np.linalg.cholesky(matrices)) ** 2
    except np.linalg.LinAlgError:
        if len(matrices) == 1:
            return np.zeros(1, dtype=bool)
        return np.concatenate([_is_regular(half) for half in np.array_split(matrices, 2)])
    return pivots.min(axis=1, initial=np.inf) > _SINGULAR * np.einsum("bii->b", matrices)
