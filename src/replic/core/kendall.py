"""Kendall's tau-b for any weights, in n log n time once the pairs are sorted."""

import numpy as np

from replic.core.arrays import FloatArray


class Kendall:
    def __init__(self, x: FloatArray, y: FloatArray) -> None:
        x_ranks, y_ranks = (np.unique(values, return_inverse=True)[1] for values in (x, y))
        self._ties = [x_ranks, y_ranks, np.unique(x_ranks * len(x) + y_ranks, return_inverse=True)[1]]
        order = np.lexsort((y_ranks, x_ranks))
        # A merge sort's levels: within a block, a row of the left half that sorts after one of the right is discordant.
        self._levels = []
        for level in range(max(len(x) - 1, 1).bit_length()):
            block = np.arange(len(x)) >> (level + 1)
            merged = np.lexsort((y_ranks[order], block))
            is_right = (merged >> level) & 1 == 1
            self._levels.append((order[merged], is_right, block << (level + 1)))

    def __call__(self, weights: FloatArray) -> float:
        discordant = 0.0
        for rows, is_right, block_start in self._levels:
            own = weights.take(rows)
            right = own * is_right
            earlier = right.cumsum() - right
            discordant += (own - right) @ (earlier - earlier.take(block_start))
        pairs = weights.sum() ** 2
        tied_x, tied_y, tied_both = (np.square(np.bincount(ranks, weights)).sum() for ranks in self._ties)
        scale = (pairs - tied_x) * (pairs - tied_y)
        return float((pairs - tied_x - tied_y + tied_both - 4 * discordant) / np.sqrt(scale)) if scale > 0 else np.nan
