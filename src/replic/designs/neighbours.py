"""Nearest neighbours by a k-d tree over the distinct points. All rows that tie for a place are matched."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from replic.core.arrays import FloatArray, IntArray


class Pool:
    """Rows grouped by their point."""

    def __init__(self, points: FloatArray) -> None:
        self.of_row: IntArray = pd.DataFrame(points).groupby(list(range(points.shape[1]))).ngroup().to_numpy()
        self.counts = np.bincount(self.of_row)
        self.points = np.empty((len(self.counts), points.shape[1]))
        self.points[self.of_row] = points
        self._tree = KDTree(self.points)

    def total(self, values: FloatArray) -> FloatArray:
        return np.bincount(self.of_row, values).astype(np.float64)

    def nearest(self, queries: FloatArray, rows: int) -> csr_array:
        """(queries, points), with ones at the nearest points that together hold at least that many rows."""
        pending, found, width = np.arange(len(queries)), [], rows + 1
        while len(pending):
            width = min(width, len(self.points))
            distances, points = self._tree.query(queries[pending], range(1, width + 1))
            enough = (self.counts[points].cumsum(axis=1) < rows).sum(axis=1).clip(max=width - 1)
            within = distances <= np.take_along_axis(distances, enough[:, None], axis=1) * (1 + 1e-9) + 1e-14
            done = ~within[:, -1] | (width == len(self.points))
            query, place = np.nonzero(within & done[:, None])
            found.append(np.stack([pending[query], points[query, place]]))
            pending, width = pending[~done], 2 * width
        pairs = np.hstack(found)
        return csr_array((np.ones(pairs.shape[1]), tuple(pairs)), shape=(len(queries), len(self.points)))

    def residuals(self, values: FloatArray, neighbours: int) -> FloatArray:
        """Each row's gap to its neighbours' mean, scaled so that its square estimates the conditional variance."""
        matched = self.nearest(self.points, neighbours + 1)
        others = np.maximum((matched @ self.counts)[self.of_row] - 1, 1)
        mean = ((matched @ self.total(values))[self.of_row] - values) / others
        return np.sqrt(others / (others + 1)) * (values - mean)
