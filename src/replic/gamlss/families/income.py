"""The generalised beta of the second kind and its two three-parameter cases (Kleiber and Kotz, 2003, chapter 6)."""

from typing import Any

import numpy as np
from scipy import special
from scipy.special import gammaln

from replic.core.arrays import FloatArray
from replic.core.gamma import log_gamma_derivatives
from replic.core.jet import Jet, log_gamma_ratio, where
from replic.gamlss.families.base import MomentFamily, Parameters, spread

# Beyond this, differences of log gamma functions lose too many digits.
_LARGE_SHAPE = 1e6
_STEP = 0.08
_NODES = np.arange(-4.4, 4.41, _STEP)


def _kernel(y: FloatArray, predictors: FloatArray, nu: Any, tau: Any) -> tuple[Jet, dict[str, dict[Any, Any]]]:
    """The GB2 log density less its beta function, differentiated in log mu and log sigma.

    Also, for log nu and log tau, its derivative (key "first") and its cross derivatives with those two.
    """
    log_y, sigma = np.log(y), np.exp(predictors[1])
    z = sigma * (log_y - predictors[0])
    # The share and the rest each have their own logarithm, since a huge shape magnifies the rounding in 1 - share.
    tail = np.log1p(np.exp(-np.abs(z)))
    log_share, log_rest = np.minimum(z, 0) - tail, np.minimum(-z, 0) - tail
    share, rest = np.exp(log_share), np.exp(log_rest)
    lower, upper = nu * rest, tau * share
    slope, bend = lower - upper, lower * share + upper * rest
    by_nu, by_tau, turn = nu * log_share, tau * log_rest, slope - z * bend
    jet = Jet(
        predictors[1] - log_y + by_nu + by_tau,
        {0: -sigma * slope, 1: 1 + z * slope},
        {(0, 0): -sigma * sigma * bend, (0, 1): -sigma * turn, (1, 1): z * turn},
    )
    shapes: dict[str, dict[Any, Any]] = {
        "nu": {"first": by_nu, 0: -sigma * lower, 1: z * lower},
        "tau": {"first": by_tau, 0: sigma * upper, 1: -z * upper},
    }
    return jet, shapes


def _add_shape(jet: Jet, number: int, shape: dict[Any, Any], first: Any, second: Any) -> Jet:
    """Adds a shape parameter, given the derivatives of minus the log beta function in its logarithm."""
    jet.first[number] = shape["first"] + first
    jet.second |= {(0, number): shape[0], (1, number): shape[1], (number, number): shape["first"] + second}
    return jet


class GB2(MomentFamily):
    """(Y / mu)^sigma is a ratio of gamma variables with shapes nu and tau."""

    name, links = "gb2", {"mu": "log", "sigma": "log", "nu": "log", "tau": "log"}

    def _four(self, theta: Parameters) -> Parameters:
        return theta

    def log_density(self, y: FloatArray, theta: Parameters) -> Any:
        mu, sigma, nu, tau = self._four(theta)
        z = sigma * (np.log(y) - np.log(mu))
        nu_smaller = getattr(nu - tau, "value", nu - tau) < 0
        small, large = where(nu_smaller, nu, tau), where(nu_smaller, tau, nu)
        log_beta = gammaln(small) - log_gamma_ratio(large, small)
        return np.log(sigma) - np.log(y) - nu * np.logaddexp(0, -z) - tau * np.logaddexp(0, z) - log_beta

    def derivatives(self, y: FloatArray, predictors: FloatArray) -> Jet | None:
        values = np.exp(predictors[2:])
        if values.max() > _LARGE_SHAPE:
            return None
        jet, shapes = _kernel(y, predictors, *values)
        total, own = log_gamma_derivatives(values.sum(axis=0)), log_gamma_derivatives(values)
        first = values * (total[1] - own[1])
        second = first + values * values * (total[2] - own[2])
        for position, name in enumerate(("nu", "tau")):
            _add_shape(jet, 2 + position, shapes[name], first[position], second[position])
        jet.second[2, 3] = values[0] * values[1] * total[2]
        jet.value += total[0] - own[0].sum(axis=0)
        return jet

    def cdf(self, y: Any, theta: Parameters) -> FloatArray:
        mu, sigma, nu, tau = theta
        z = sigma * np.log(np.maximum(y, 0) / mu)
        return np.where(
            z < 0, special.betainc(nu, tau, special.expit(z)), 1 - special.betainc(tau, nu, special.expit(-z))
        )

    def quantile(self, probability: Any, theta: Parameters) -> FloatArray:
        mu, sigma, nu, tau = theta
        odds = special.betaincinv(nu, tau, probability) / special.betaincinv(tau, nu, 1 - probability)
        return mu * odds ** (1 / sigma)

    def start(self, y: FloatArray) -> list[Any]:
        return [y, np.pi / np.sqrt(3) / spread(np.log(y)), 1.0, 1.0][: len(self.links)]

    def log_moment(self, order: Any, theta: Parameters) -> Any:
        mu, sigma, nu, tau = self._four(theta)
        shift = order / sigma
        return order * np.log(mu) + log_gamma_ratio(nu, shift) + log_gamma_ratio(tau, -shift)

    def has_moment(self, order: float, theta: Parameters) -> Any:
        _, sigma, nu, tau = self._four(theta)
        return (-sigma * nu < order) & (order < sigma * tau)

    def gini(self, theta: Parameters) -> FloatArray:
        return np.where(self.has_moment(1, theta), self._gini(*self._four(theta)[1:]), np.nan)

    def _gini(self, sigma: FloatArray, nu: Any, tau: Any) -> FloatArray:
        """One less twice the mean of the Lorenz curve, by the trapezoid rule in a stretched log odds."""
        centre = special.digamma(nu) - special.digamma(tau)
        scale = np.sqrt(log_gamma_derivatives(nu)[2] + log_gamma_derivatives(tau)[2])
        a, b, log_beta = nu + 1 / sigma, tau - 1 / sigma, special.betaln(nu, tau)
        area = 0
        for node in _NODES:
            z = centre + scale * np.sinh(node)
            density = np.exp(-nu * np.logaddexp(0, -z) - tau * np.logaddexp(0, z) - log_beta)
            tail = special.betainc(np.where(z < 0, a, b), np.where(z < 0, b, a), special.expit(-np.abs(z)))
            area += density * np.where(z < 0, tail, 1 - tail) * scale * np.cosh(node) * _STEP
        return 1 - 2 * np.asarray(area)


class SinghMaddala(GB2):
    """F(y) = 1 - (1 + (y / mu)^sigma)^-tau."""

    name, links = "singh_maddala", {"mu": "log", "sigma": "log", "tau": "log"}

    def _four(self, theta: Parameters) -> Parameters:
        return theta[0], theta[1], 1.0, theta[2]

    def derivatives(self, y: FloatArray, predictors: FloatArray) -> Jet:
        jet, shapes = _kernel(y, predictors, 1.0, np.exp(predictors[2]))
        jet.value += predictors[2]
        return _add_shape(jet, 2, shapes["tau"], 1.0, 0.0)

    def cdf(self, y: Any, theta: Parameters) -> FloatArray:
        return -np.expm1(-theta[2] * np.log1p((np.maximum(y, 0) / theta[0]) ** theta[1]))

    def quantile(self, probability: Any, theta: Parameters) -> FloatArray:
        return theta[0] * np.expm1(-np.log1p(-probability) / theta[2]) ** (1 / theta[1])

    def _gini(self, sigma: FloatArray, nu: Any, tau: Any) -> FloatArray:
        return -np.expm1(log_gamma_ratio(2 * tau, -1 / sigma) - log_gamma_ratio(tau, -1 / sigma))


class Dagum(GB2):
    """F(y) = (1 + (y / mu)^-sigma)^-nu."""

    name, links = "dagum", {"mu": "log", "sigma": "log", "nu": "log"}

    def _four(self, theta: Parameters) -> Parameters:
        return *theta, 1.0

    def derivatives(self, y: FloatArray, predictors: FloatArray) -> Jet:
        jet, shapes = _kernel(y, predictors, np.exp(predictors[2]), 1.0)
        jet.value += predictors[2]
        return _add_shape(jet, 2, shapes["nu"], 1.0, 0.0)

    def cdf(self, y: Any, theta: Parameters) -> FloatArray:
        return np.exp(-theta[2] * np.log1p((np.maximum(y, 0) / theta[0]) ** -theta[1]))

    def quantile(self, probability: Any, theta: Parameters) -> FloatArray:
        return theta[0] * np.expm1(-np.log(probability) / theta[2]) ** (-1 / theta[1])

    def _gini(self, sigma: FloatArray, nu: Any, tau: Any) -> FloatArray:
        return np.expm1(log_gamma_ratio(2 * nu, 1 / sigma) - log_gamma_ratio(nu, 1 / sigma))
