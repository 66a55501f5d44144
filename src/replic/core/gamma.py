"""The log gamma function with its first two derivatives, in one vectorised pass."""

import numpy as np

from replic.core.arrays import FloatArray

_SHIFT = 8
_PAIRS = np.array([[k * (_SHIFT - 1.0 - k)] for k in range(_SHIFT // 2)])
_BERNOULLI = np.array([1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730])
_ORDERS = 2 * np.arange(1, len(_BERNOULLI) + 1)
_SERIES = np.array([_BERNOULLI / (_ORDERS * (_ORDERS - 1)), _BERNOULLI / _ORDERS, _BERNOULLI])


def log_gamma_derivatives(x: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Log gamma, digamma and trigamma of positive x, to about 1e-13. SciPy's trigamma alone is far slower.

    The recurrence Gamma(x + 1) = x Gamma(x) moves x up to where Stirling's series is accurate.
    """
    flat = np.asarray(x, dtype=float).ravel()
    top = flat + _SHIFT
    inverse, log = 1 / top, np.log(top)
    square = inverse * inverse
    # The factors pair up, (x + k)(x + 7 - k) = x (x + 7) + k (7 - k), and are divided by top so as not to overflow.
    pairs = _PAIRS * square + flat * inverse * (1 - inverse)
    product = pairs[0] * pairs[1] * pairs[2] * pairs[3]
    reciprocals, slope = np.reciprocal(pairs, out=pairs), 2 - (_SHIFT + 1) * inverse
    total, squares = reciprocals.sum(axis=0), np.einsum("ij,ij->j", reciprocals, reciprocals)
    powers = np.empty((len(_ORDERS), len(top)))
    powers[0] = square
    for order in range(1, len(powers)):
        np.multiply(powers[order - 1], square, out=powers[order])
    series = _SERIES @ powers
    value = (flat - 0.5) * log + (series[0] - 1) * top + 0.5 * np.log(2 * np.pi) - np.log(product)
    digamma = log - series[1] - (0.5 + slope * total) * inverse
    trigamma = inverse * (1 + series[2]) + square * (0.5 + slope * slope * squares - 2 * total)
    return value.reshape(np.shape(x)), digamma.reshape(np.shape(x)), trigamma.reshape(np.shape(x))
