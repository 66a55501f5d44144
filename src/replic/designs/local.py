"""Local polynomials at a cutoff of zero, as weights on the rows; and Imbens and Kalyanaraman's bandwidth."""

import numpy as np

from replic.core.arrays import FloatArray
from replic.core.errors import EstimationError, counted

KERNELS = {
    "triangular": (lambda u: 1 - u, 3.4375),
    "uniform": (lambda u: 1 + 0 * u, 2.70192),
    "epanechnikov": (lambda u: 1 - u * u, 3.1999),
}
"""Each kernel on [0, 1], with its constant in the optimal bandwidth."""


def kernel_weights(x: FloatArray, bandwidth: float, kernel: str) -> FloatArray:
    return np.where(np.abs(x) <= bandwidth, KERNELS[kernel][0](np.abs(x) / bandwidth), 0.0)


def side_lever(x: FloatArray, weights: FloatArray, above: bool, order: int, power: int = 0) -> FloatArray:
    """The weights whose sum with an outcome is its coefficient of x^power, in one side's polynomial."""
    rows = np.flatnonzero(((x >= 0) == above) & (weights > 0))
    if (distinct := len(np.unique(x[rows]))) <= order or len(rows) < order + 2:
        raise EstimationError(
            f"{counted(distinct, 'distinct value')} of the running variable just {'above' if above else 'below'} the "
            f"cutoff are too few for a polynomial of order {order}; widen the bandwidth, or use the method wald"
        )
    scale, lever = np.abs(x[rows]).max() or 1.0, np.zeros(len(x))
    powers = np.vander(x[rows] / scale, order + 1, increasing=True)
    weighted = powers.T * weights[rows]
    lever[rows] = np.linalg.solve(weighted @ powers, weighted)[power] / scale**power
    return lever


def jump_lever(x: FloatArray, weights: FloatArray, order: int) -> FloatArray:
    return side_lever(x, weights, True, order) - side_lever(x, weights, False, order)


def corrected_lever(x: FloatArray, weights: FloatArray, pilot: FloatArray, order: int) -> FloatArray:
    """Less the leading bias, which a polynomial of one more order estimates (Calonico, Cattaneo and Titiunik, 2014)."""
    sides = []
    for above in (True, False):
        plain = side_lever(x, weights, above, order)
        sides.append(plain - (plain @ x ** (order + 1)) * side_lever(x, pilot, above, order + 1, order + 1))
    return sides[0] - sides[1]


def wald_bandwidth(x: FloatArray, y: FloatArray, weights: FloatArray, widest: float) -> float:
    """For the difference in means: where its bias, which grows with the slopes, is half of its standard error."""
    inside, slopes, variance, narrowest = weights * (np.abs(x) <= widest), 0.0, 0.0, 0.0
    for above in (False, True):
        rows, slope = (inside > 0) & ((x >= 0) == above), float(side_lever(x, inside, above, 1, 1) @ y)
        slopes, variance = slopes + slope, variance + (y - slope * x)[rows].var(ddof=2)
        narrowest = max(narrowest, np.sort(np.abs(x[rows]))[:10].max())
    density = (inside > 0).sum() / (min(widest, x.max()) + min(widest, -x.min()))
    return float(np.clip(np.cbrt(variance / (density * max(slopes**2, 1e-100))), narrowest, widest))


def optimal_bandwidth(x: FloatArray, y: FloatArray, weights: FloatArray, kernel: str) -> float:
    """For the local linear estimate of the jump in y, from pilot estimates of its variance and curvature."""
    size, pilot = len(x), 1.84 * x.std(ddof=1) * len(x) ** -0.2
    sides = [x < 0, x >= 0]
    near = [side & (np.abs(x) <= pilot) for side in sides]
    if min(rows.sum() for rows in near) < 3 or min(len(np.unique(x[side])) for side in sides) < 5:
        raise EstimationError("too few distinct points near the cutoff to choose a bandwidth; give one")
    if not np.ptp(y):
        raise EstimationError("the outcome is constant, so there is no bandwidth to choose")
    density = sum(rows.sum() for rows in near) / (2 * size * pilot)
    variances = [max(y[rows].var(ddof=1), 1e-12 * y.var()) for rows in near]
    cubic = np.column_stack([x >= 0, np.vander(x / x.std(), 4, increasing=True)]) * np.sqrt(weights)[:, None]
    third = 6 * np.linalg.lstsq(cubic, y * np.sqrt(weights))[0][-1] / x.std() ** 3
    curvatures, penalty = [], 0.0
    for above, (side, variance) in enumerate(zip(sides, variances, strict=True)):
        width = 3.56 * (variance / (density * max(third**2, 1e-300) * side.sum())) ** (1 / 7)
        width = np.clip(width, np.unique(np.abs(x[side]))[3], np.abs(x[side]).max())
        inside = side & (np.abs(x) <= width)
        curvatures.append(2 * side_lever(x, weights * inside, bool(above), 2, 2) @ y)
        penalty += 2160 * variance / (inside.sum() * width**4)
    ratio = sum(variances) / (density * ((curvatures[1] - curvatures[0]) ** 2 + penalty))
    return float(KERNELS[kernel][1] * (ratio / size) ** 0.2)
