"""A design matrix stored by groups of rows, each with only the columns that are not zero in it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from replic.core.arrays import FloatArray, IntArray

_ROWS_AT_ONCE = 1536


@dataclass(frozen=True)
class Part:
    rows: IntArray
    columns: IntArray
    matrix: FloatArray


@dataclass(frozen=True)
class BlockDesign:
    """Vectors over the rows are in the order of ``rows``."""

    parts: list[Part]
    size: int

    @cached_property
    def rows(self) -> IntArray:
        return np.concatenate([part.rows for part in self.parts])

    def weighted_rows(self, weights: FloatArray) -> "BlockDesign":
        """Without the rows of zero weight, about a third of a bootstrap draw."""
        if weights.all():
            return self
        kept = [np.flatnonzero(weights[part.rows]) for part in self.parts]
        pairs = zip(self.parts, kept, strict=True)
        return BlockDesign(
            [Part(part.rows[k], part.columns, part.matrix.take(k, axis=0)) for part, k in pairs], self.size
        )

    def in_single_precision(self) -> "BlockDesign":
        """Half the memory to read in each pass, and twice the speed in a product."""
        return BlockDesign([Part(part.rows, part.columns, part.matrix.astype("f4")) for part in self.parts], self.size)

    def times(self, coefficients: FloatArray) -> FloatArray:
        products = [part.matrix @ coefficients[part.columns].astype(part.matrix.dtype) for part in self.parts]
        return np.concatenate(products, dtype=float)

    def transposed_times(self, values: FloatArray) -> FloatArray:
        total = np.zeros(self.size)
        for part, own in self.split(values):
            total[part.columns] += own.astype(part.matrix.dtype, copy=False) @ part.matrix
        return total

    def cross_products(
        self, weights: FloatArray, values: FloatArray | None = None, single: bool = False
    ) -> tuple[FloatArray, FloatArray]:
        """X'WX and X'Wv, in slices of the rows with weight that stay in the processor's cache."""
        gram, moments, end = np.zeros((self.size, self.size)), np.zeros(self.size), 0
        for part, roots in self.split(np.sqrt(weights)):
            own, kept = np.zeros((len(part.columns), len(part.columns))), np.flatnonzero(roots)
            kind = "f4" if single else part.matrix.dtype
            for start in range(0, len(kept), _ROWS_AT_ONCE):
                rows = kept[start : start + _ROWS_AT_ONCE]
                if len(kept) == len(roots):
                    scaled = np.multiply(part.matrix[rows[0] : rows[-1] + 1], roots[rows, None], dtype=kind)
                else:
                    scaled = part.matrix.take(rows, axis=0).astype(kind, copy=False)
                    scaled *= roots[rows, None].astype(kind)
                own += scaled.T @ scaled
                if values is not None:
                    moments[part.columns] += (roots[rows] * values[end + rows]) @ scaled
            gram[np.ix_(part.columns, part.columns)] += own
            end += len(roots)
        return gram, moments

    def gram(self, weights: FloatArray, single: bool = False) -> FloatArray:
        return self.cross_products(weights, single=single)[0]

    def split(self, values: FloatArray) -> list[tuple[Part, FloatArray]]:
        ends = np.cumsum([len(part.rows) for part in self.parts])
        return list(zip(self.parts, np.split(values, ends[:-1]), strict=True))
