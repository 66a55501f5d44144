"""Families on the whole line."""

from typing import Any

import numpy as np
from scipy import special

from replic.core.arrays import FloatArray
from replic.core.jet import log_gamma_ratio
from replic.gamlss.families.base import REAL, Family, Parameters, spread


class Normal(Family):
    """Mean mu, standard deviation sigma."""

    name, links, support = "normal", {"mu": "identity", "sigma": "log"}, REAL

    def log_density(self, y: FloatArray, theta: Parameters) -> Any:
        z = (y - theta[0]) / theta[1]
        return -0.5 * (z * z + np.log(2 * np.pi)) - np.log(theta[1])

    def cdf(self, y: Any, theta: Parameters) -> FloatArray:
        return special.ndtr((y - theta[0]) / theta[1])

    def quantile(self, probability: Any, theta: Parameters) -> FloatArray:
        return theta[0] + theta[1] * special.ndtri(probability)

    def start(self, y: FloatArray) -> list[Any]:
        return [y, y.std()]

    def mean(self, theta: Parameters) -> FloatArray:
        return theta[0]

    def variance(self, theta: Parameters) -> FloatArray:
        return theta[1] ** 2


class StudentT(Family):
    """Location mu, scale sigma, nu degrees of freedom."""

    name, links, support = "student_t", {"mu": "identity", "sigma": "log", "nu": "log"}, REAL

    def log_density(self, y: FloatArray, theta: Parameters) -> Any:
        mu, sigma, nu = theta
        z = (y - mu) / sigma
        constant = log_gamma_ratio(nu / 2, 0.5) - 0.5 * (np.log(np.pi) + np.log(nu))
        return constant - np.log(sigma) - (nu + 1) / 2 * np.log1p(z * z / nu)

    def cdf(self, y: Any, theta: Parameters) -> FloatArray:
        return special.stdtr(theta[2], (y - theta[0]) / theta[1])

    def quantile(self, probability: Any, theta: Parameters) -> FloatArray:
        return theta[0] + theta[1] * special.stdtrit(theta[2], probability)

    def start(self, y: FloatArray) -> list[Any]:
        return [np.clip(y, np.quantile(y, 0.05), np.quantile(y, 0.95)), spread(y), 5.0]

    def mean(self, theta: Parameters) -> FloatArray:
        return np.where(theta[2] > 1, theta[0], np.nan)

    def variance(self, theta: Parameters) -> FloatArray:
        return np.where(theta[2] > 2, theta[1] ** 2 * theta[2] / (theta[2] - 2), np.nan)
