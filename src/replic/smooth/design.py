"""A design matrix stored by groups of rows, each with only the columns that are not zero in it."""

from dataclasses import dataclass

import numpy as np

from replic.core.arrays import FloatArray, IntArray

_ROWS_AT_ONCE = 512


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

    @property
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

    def times(self, coefficients: FloatArray) -> FloatArray:
        return np.concatenate([part.matrix @ coefficients[part.columns] for part in self.parts])

    def transposed_times(self, values: FloatArray) -> FloatArray:
        total = np.zeros(self.size)
        for part, own in self.split(values):
            total[part.columns] += own @ part.matrix
        return total

    def gram(self, weights: FloatArray, single: bool = False) -> FloatArray:
        """X'WX, in slices of rows that stay in the processor's cache. ``single`` precision is twice as fast."""
        total, kind = np.zeros((self.size, self.size)), "float32" if single else "float64"
        for part, roots in self.split(np.sqrt(weights)):
            own, roots = np.zeros((len(part.columns), len(part.columns))), roots.astype(kind)[:, None]
            for start in range(0, len(roots), _ROWS_AT_ONCE):
                scaled = part.matrix[start : start + _ROWS_AT_ONCE].astype(kind)
                scaled *= roots[start : start + _ROWS_AT_ONCE]
                own += scaled.T @ scaled
            total[np.ix_(part.columns, part.columns)] += own
        return total

    def split(self, values: FloatArray) -> list[tuple[Part, FloatArray]]:
        ends = np.cumsum([len(part.rows) for part in self.parts])
        return list(zip(self.parts, np.split(values, ends[:-1]), strict=True))
