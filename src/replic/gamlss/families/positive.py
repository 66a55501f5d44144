"""Light-tailed families on the positive numbers, and the beta on the unit interval."""

from typing import Any

import numpy as np
from scipy import special
from scipy.special import gammaln

from replic.core.arrays import FloatArray
from replic.core.gamma import log_gamma_derivatives
from replic.core.jet import Jet
from replic.gamlss.families.base import UNIT_INTERVAL, MomentFamily, Parameters


class LogNormal(MomentFamily):
    """log Y has mean mu and standard deviation sigma."""

    name, links = "lognormal", {"mu": "identity", "sigma": "log"}

    def log_density(self, y: FloatArray, theta: Parameters) -> Any:
        z = (np.log(y) - theta[0]) / theta[1]
        return -0.5 * (z * z + np.log(2 * np.pi)) - np.log(theta[1]) - np.log(y)

    def cdf(self, y: Any, theta: Parameters) -> FloatArray:
        return special.ndtr((np.log(np.maximum(y, 0)) - theta[0]) / theta[1])

    def quantile(self, probability: Any, theta: Parameters) -> FloatArray:
        return np.exp(theta[0] + theta[1] * special.ndtri(probability))

    def start(self, y: FloatArray) -> list[Any]:
        return [np.log(y), np.log(y).std()]

    def log_moment(self, order: Any, theta: Parameters) -> Any:
        return order * theta[0] + order * order * theta[1] ** 2 / 2

    def gini(self, theta: Parameters) -> FloatArray:
        return special.erf(theta[1] / 2)


class Gamma(MomentFamily):
    """Mean mu, coefficient of variation sigma."""

    name, links = "gamma", {"mu": "log", "sigma": "log"}

    def log_density(self, y: FloatArray, theta: Parameters) -> Any:
        shape, ratio = theta[1] ** -2.0, y / theta[0]
        return shape * (np.log(shape * ratio) - ratio) - np.log(y) - gammaln(shape)

    def derivatives(self, y: FloatArray, predictors: FloatArray) -> Jet:
        log_y, log_shape = np.log(y), -2 * predictors[1]
        shape, log_ratio = np.exp(log_shape), log_y - predictors[0]
        ratio = np.exp(log_ratio)
        log_gamma, digamma, trigamma = log_gamma_derivatives(shape)
        kernel = log_shape + log_ratio - ratio
        by_mean, by_shape = shape * (ratio - 1), shape * (kernel + 1 - digamma)
        second = {(0, 0): -shape * ratio, (0, 1): -2 * by_mean, (1, 1): 4 * (by_shape + shape * (1 - shape * trigamma))}
        return Jet(shape * kernel - log_y - log_gamma, {0: by_mean, 1: -2 * by_shape}, second)

    def cdf(self, y: Any, theta: Parameters) -> FloatArray:
        return special.gammainc(theta[1] ** -2.0, np.maximum(y, 0) / (theta[0] * theta[1] ** 2))

    def quantile(self, probability: Any, theta: Parameters) -> FloatArray:
        return theta[0] * theta[1] ** 2 * special.gammaincinv(theta[1] ** -2.0, probability)

    def start(self, y: FloatArray) -> list[Any]:
        return [(y + y.mean()) / 2, min(np.log(y).std(), 2.0)]

    def log_moment(self, order: Any, theta: Parameters) -> Any:
        shape = theta[1] ** -2.0
        return order * np.log(theta[0] / shape) + gammaln(shape + order) - gammaln(shape)

    def has_moment(self, order: float, theta: Parameters) -> Any:
        return theta[1] ** -2.0 + order > 0

    def gini(self, theta: Parameters) -> FloatArray:
        shape = theta[1] ** -2.0
        return np.exp(gammaln(shape + 0.5) - gammaln(shape + 1)) / np.sqrt(np.pi)


class Weibull(MomentFamily):
    """Scale mu, shape sigma."""

    name, links = "weibull", {"mu": "log", "sigma": "log"}

    def log_density(self, y: FloatArray, theta: Parameters) -> Any:
        z = theta[1] * (np.log(y) - np.log(theta[0]))
        return np.log(theta[1]) - np.log(y) + z - np.exp(z)

    def cdf(self, y: Any, theta: Parameters) -> FloatArray:
        return -np.expm1(-((np.maximum(y, 0) / theta[0]) ** theta[1]))

    def quantile(self, probability: Any, theta: Parameters) -> FloatArray:
        return theta[0] * (-np.log1p(-probability)) ** (1 / theta[1])

    def start(self, y: FloatArray) -> list[Any]:
        return [(y + y.mean()) / 2, 1 / np.log(y).std()]

    def log_moment(self, order: Any, theta: Parameters) -> Any:
        return order * np.log(theta[0]) + gammaln(1 + order / theta[1])

    def has_moment(self, order: float, theta: Parameters) -> Any:
        return theta[1] + order > 0

    def gini(self, theta: Parameters) -> FloatArray:
        return 1 - 2 ** (-1 / theta[1])


class Beta(MomentFamily):
    """Mean mu, variance sigma^2 mu (1 - mu)."""

    name, links, support = "beta", {"mu": "logit", "sigma": "logit"}, UNIT_INTERVAL

    def _shapes(self, theta: Parameters) -> tuple[Any, Any]:
        total = theta[1] ** -2.0 - 1
        return theta[0] * total, (1 - theta[0]) * total

    def log_density(self, y: FloatArray, theta: Parameters) -> Any:
        a, b = self._shapes(theta)
        return (a - 1) * np.log(y) + (b - 1) * np.log1p(-y) + gammaln(a + b) - gammaln(a) - gammaln(b)

    def cdf(self, y: Any, theta: Parameters) -> FloatArray:
        return special.betainc(*self._shapes(theta), np.clip(y, 0, 1))

    def quantile(self, probability: Any, theta: Parameters) -> FloatArray:
        return special.betaincinv(*self._shapes(theta), probability)

    def start(self, y: FloatArray) -> list[Any]:
        return [(y + y.mean()) / 2, y.std() / np.sqrt(y.mean() * (1 - y.mean()))]

    def log_moment(self, order: Any, theta: Parameters) -> Any:
        a, b = self._shapes(theta)
        return gammaln(a + order) - gammaln(a) + gammaln(a + b) - gammaln(a + b + order)

    def has_moment(self, order: float, theta: Parameters) -> Any:
        return self._shapes(theta)[0] + order > 0

    def gini(self, theta: Parameters) -> FloatArray:
        a, b = self._shapes(theta)
        return 2 / a * np.exp(special.betaln(a + b, a + b) - special.betaln(a, a) - special.betaln(b, b))
