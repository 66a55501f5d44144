"""Gaussian kernel densities, with the biased cross-validation bandwidth of Scott and Terrell (1987)."""

import numpy as np
from scipy.optimize import minimize_scalar

from replic.core.arrays import FloatArray

_BINS = 4096


def bcv_bandwidth(values: FloatArray) -> float:
    """The minimiser of the criterion between a tenth of the oversmoothed bandwidth and that bandwidth."""
    size = len(values)
    oversmoothed = 1.144 * values.std(ddof=1) * size**-0.2
    counts, edges = np.histogram(values, _BINS)
    pairs = np.correlate(counts, counts, "full")[_BINS - 1 :].astype(float)
    pairs[0] = (pairs[0] - size) / 2
    distances = edges[:-1] - edges[0]

    def criterion(bandwidth: float) -> float:
        squared = (distances / bandwidth) ** 2
        roughness = pairs @ (np.exp(-squared / 4) * (squared**2 - 12 * squared + 12))
        return (1 + roughness / (32 * size)) / (2 * size * bandwidth * np.sqrt(np.pi))

    bounds = (0.1 * oversmoothed, oversmoothed)
    return float(minimize_scalar(criterion, bounds=bounds, options={"xatol": 1e-5 * oversmoothed}).x)


def kernel_density(values: FloatArray, grid: FloatArray, bandwidth: float) -> FloatArray:
    heights = [np.exp(-0.5 * ((values - point) / bandwidth) ** 2).mean() for point in grid]
    return np.array(heights) / (bandwidth * np.sqrt(2 * np.pi))
