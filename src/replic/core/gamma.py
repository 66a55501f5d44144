"""The log gamma function with its first two derivatives, in one vectorised pass."""

import numpy as np

from replic.core.arrays import FloatArray

_SHIFT = 8
_BERNOULLI = (1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730)


def log_gamma_derivatives(x: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Log gamma, digamma and trigamma of positive x, to about 1e-13. SciPy's trigamma alone is far slower.

    The recurrence Gamma(x + 1) = x Gamma(x) moves x up to where Stirling's series is accurate.
    """
    shifted = np.array(x, dtype=float, ndmin=1)
    top = shifted + _SHIFT
    product, first, second = np.ones_like(top), np.zeros_like(top), np.zeros_like(top)
    for _ in range(_SHIFT):
        inverse = 1 / shifted
        first += inverse
        second += inverse * inverse
        product *= inverse * top
        shifted += 1
    inverse, log = 1 / top, np.log(top)
    square = inverse * inverse
    series = [np.zeros_like(top) for _ in range(3)]
    for order, number in reversed(list(enumerate(_BERNOULLI, 1))):
        for total, divisor in zip(series, (2 * order * (2 * order - 1), 2 * order, 1), strict=True):
            total += number / divisor
            total *= square
    value = (top - 0.5 - _SHIFT) * log - top + 0.5 * np.log(2 * np.pi) + series[0] * top + np.log(product)
    digamma = log - 0.5 * inverse - series[1] - first
    trigamma = inverse * (1 + 0.5 * inverse + series[2]) + second
    return value.reshape(np.shape(x)), digamma.reshape(np.shape(x)), trigamma.reshape(np.shape(x))
